"""`fixedpage view`."""

import shutil
import tempfile
import webbrowser
from pathlib import Path
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.cli.progress import progress


@click.command("view", short_help="Read and print a document in the browser.")
@click.argument("name", type=options.FILE, metavar="IN")
@options.pages
@click.option("--print-layout", is_flag=True, help="Show the sheets that the PrintTickets ask for.")
@options.reading
def command(name: str, **keywords: Any) -> int:
    """Open a document in the web browser, to read, search and print it.

    The viewer is one HTML file in a private temporary folder. To keep it, convert to .html instead.

    \b
    Example:
      fixedpage view scan.oxps
    """
    # The browser reads the file after this process has ended, so it has to stay.
    path = Path(tempfile.mkdtemp(prefix="fixedpage-")) / "document.html"
    try:
        with progress("pages") as update:
            report = fixedpage.convert(console.source(name), path, progress=update, **keywords)
    except BaseException:
        shutil.rmtree(path.parent)
        raise
    status = console.warn(name, report.warnings, report.notes)
    if not webbrowser.open(path.as_uri()):
        console.complain("No browser could be started. Open this file in one:")
        console.say(str(path))
    return status
