"""`fixedpage merge`."""

import os
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.cli.progress import progress
from fixedpage.errors import UsageError
from fixedpage.pipeline.formats import format_name


@click.command("merge", short_help="Join documents into one.")
@click.argument("names", nargs=-1, required=True, type=options.FILE, metavar="IN...")
@click.option("-o", "--output", type=options.FILE, metavar="OUT", help="The file to write.")
@options.pages
@options.writing
@options.reading
def command(names: tuple[str, ...], output: str | None, **keywords: Any) -> int:
    """Join documents of any formats, with their links, bookmarks and structure.

    Without -o, the last name is the output, and must not exist.

    \b
    Examples:
      fixedpage merge a.xps b.oxps -o both.xps
      fixedpage merge cover.svg report.pdf scan.oxps -o all.pdf
    """
    if output is None:
        names, output = names[:-1], names[-1]
        if not names:
            raise UsageError("Name the output too: fixedpage merge IN... -o OUT")
        if output != "-" and os.path.isfile(output) and os.path.getsize(output):
            raise UsageError(f"Name the output with -o. The last name, {output}, exists and may be an input.")
    sources = [console.opened(name) for name in names]
    with progress("pages") as update:
        report = fixedpage.merge(sources, console.target(output, keywords["to"]), progress=update, **keywords)
    console.remark_on_svg_print(format_name(keywords["to"], output), output)
    return console.warn(None, report.warnings, report.notes)
