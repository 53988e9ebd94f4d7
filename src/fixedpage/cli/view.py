"""`fixedpage view`."""

import shutil
import tempfile
import webbrowser
from io import BytesIO
from pathlib import Path
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.cli.progress import progress
from fixedpage.errors import Diagnostic, FixedPageError
from fixedpage.pipeline.options import READ_OPTIONS


@click.command("view", short_help="Read and print a document in the browser.")
@click.argument("name", type=options.FILE, metavar="IN")
@options.pages
@click.option("--print-layout", is_flag=True, help="Show the sheets that the PrintTickets ask for.")
@options.some_writing("rotate")
@options.jobs
@options.reading
def command(name: str, **keywords: Any) -> int:
    """Open a document in the web browser, to read, search and print it, or save it as PDF.

    The viewer is one HTML file in a private temporary folder. To keep it, convert to .html instead.

    \b
    Example:
      fixedpage view scan.oxps
    """
    # The browser reads the file after this process has ended, so it has to stay.
    path = Path(tempfile.mkdtemp(prefix="fixedpage-")) / "document.html"
    reading = {option: keywords.pop(option) for option in READ_OPTIONS}
    try:
        with fixedpage.open(console.source(name), **reading) as document:
            with progress("pages") as update:
                report = document.save(path, progress=update, **keywords)
            warnings, notes = _offer_pdf(
                document, path, "document" if name == "-" else Path(name).stem, keywords
            )
    except BaseException:
        shutil.rmtree(path.parent)
        raise
    status = console.warn(name, dict.fromkeys([*report.warnings, *warnings]), [*report.notes, *notes])
    if not webbrowser.open(path.as_uri()):
        console.complain("No browser could be started. Open this file in one:")
        console.say(str(path))
    return status


def _offer_pdf(
    document: fixedpage.Document, viewer: Path, stem: str, keywords: dict[str, Any]
) -> tuple[list[Diagnostic], list[Diagnostic]]:
    """Put a PDF into the viewer. This gives its warnings, and a note if there can be none."""
    from fixedpage.formats.html.storage import attach_pdf

    pdf = BytesIO()
    try:
        with progress("pages of PDF") as update:
            report = document.save(pdf, to="pdf", progress=update, **keywords)
    except FixedPageError as error:
        return [], [Diagnostic(f"The viewer cannot offer a PDF. {error}")]
    attach_pdf(viewer, pdf.getvalue(), f"{stem}.pdf")
    return report.warnings, []
