"""`fixedpage split`."""

import os
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.cli.progress import progress
from fixedpage.errors import UsageError


@click.command("split", short_help="Cut a document into parts.")
@click.argument("name", type=options.FILE, metavar="IN")
@click.argument("pattern", type=options.FILE, required=False, metavar="[OUT]")
@options.output
@click.option("--out-dir", type=options.FILE, metavar="DIR", help="The folder for the parts.")
@click.option("--every", type=int, default=1, metavar="N", help="The pages in each part (1).")
@click.option(
    "--pages", "parts", multiple=True, metavar="RANGES", help="The pages of one part. Repeat it for each."
)
@options.writing
@options.reading
def command(name: str, pattern: str | None, output: str | None, out_dir: str | None, **keywords: Any) -> int:
    """Cut a document into parts. {page} in OUT becomes the number of a part's first page.

    If OUT is a folder, the parts in it are named after IN. Without OUT they go beside IN, and overwrite
    nothing.

    \b
    Examples:
      fixedpage split job.xps pages/
      fixedpage split job.xps 'page-{page}.xps'
      fixedpage split job.xps 'part-{page:03}.pdf' --every 10
      fixedpage split job.xps 'from-{page}.oxps' --pages 1-3 --pages 4-
    """
    pattern = options.one_of("OUT", pattern, output)
    if pattern == "-":
        raise UsageError("The parts cannot go to standard output. Give a folder, or 'part-{page}.xps'.")
    folder = out_dir or ("" if pattern else os.path.dirname(os.path.normpath(name)) or os.curdir)
    with progress("pages") as update:
        report = fixedpage.split(
            console.source(name),
            os.path.join(folder, pattern or ""),
            overwrite=bool(pattern or out_dir),
            progress=update,
            **keywords,
        )
    return console.warn(name, report.warnings, report.notes)
