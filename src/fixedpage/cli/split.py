"""`fixedpage split`."""

import os
from pathlib import Path
from typing import Any

import click

import fixedpage
from fixedpage.api.options import FORMATS
from fixedpage.cli import console, options
from fixedpage.cli.progress import progress


@click.command("split", short_help="Cut a document into parts.")
@click.argument("name", type=options.FILE, metavar="IN")
@click.argument("pattern", type=options.FILE, required=False, metavar="[OUT]")
@click.option("--out-dir", type=options.FILE, metavar="DIR", help="The folder for the parts.")
@click.option("--every", type=int, default=1, metavar="N", help="The pages in each part (1).")
@click.option(
    "--pages", "parts", multiple=True, metavar="RANGES", help="The pages of one part. Repeat it for each."
)
@options.writing
@options.reading
def command(name: str, pattern: str | None, out_dir: str | None, **keywords: Any) -> int:
    """Cut a document into parts. {page} in OUT becomes the number of a part's first page.

    Without OUT the parts are named after IN, and overwrite nothing.

    \b
    Examples:
      fixedpage split job.xps 'page-{page}.xps'
      fixedpage split job.xps 'part-{page:03}.pdf' --every 10
      fixedpage split job.xps 'from-{page}.oxps' --pages 1-3 --pages 4-
    """
    overwrite = pattern is not None
    if pattern is None:
        stem, extension = os.path.splitext("page" if name == "-" else os.path.normpath(name))
        extension = extension[1:].lower()
        to = keywords["to"] or (
            extension if extension in FORMATS else "xps" if extension == "dwfx" else "pdf"
        )
        pattern = f"{os.path.basename(stem) if out_dir else stem}-{{page}}.{to}"
    with progress("pages") as update:
        report = fixedpage.split(
            console.source(name),
            Path(out_dir or "", pattern),
            overwrite=overwrite,
            progress=update,
            **keywords,
        )
    return console.warn(name, report.warnings)
