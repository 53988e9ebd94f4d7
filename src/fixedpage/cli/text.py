"""`fixedpage text`."""

import os
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.errors import UsageError

_FORMATS = ("txt", "md", "json", "csv")


@click.command("text", short_help="Print the text, in reading order.")
@click.argument("name", type=options.FILE, metavar="IN")
@click.argument("out", type=options.FILE, required=False, metavar="[OUT]")
@options.output
@click.option("--to", type=click.Choice(_FORMATS), help="Plain text, Markdown, JSON, or the tables as CSV.")
@click.option(
    "--json", "as_json", is_flag=True, help="The same as --to json: lines, words and tables with their boxes."
)
@options.some_writing("layout", "images")
@options.pages
@options.jobs
@options.reading
def command(
    name: str, out: str | None, output: str | None, to: str | None, as_json: bool, **keywords: Any
) -> int:
    """Print a document's text in UTF-8, with a form feed between pages.

    \b
    Examples:
      fixedpage text scan.oxps | grep -i invoice
      fixedpage text statement.xps --layout
      fixedpage text scan.oxps --to md --pages 2-5
    """
    if out and _extension(out) not in _FORMATS and out != "-":
        raise UsageError(
            f"To write to {out}, give -o. For several inputs: fixedpage convert IN... --to txt --out-dir DIR"
        )
    out = options.one_of("OUT", out, output) or "-"
    if as_json:
        to = "json"
    elif to is None:
        to = _extension(out) if _extension(out) in _FORMATS else "txt"
    report = fixedpage.convert(console.source(name), console.target(out, to), to=to, **keywords)
    return console.warn(name, report.warnings, report.notes)


def _extension(path: str) -> str:
    return os.path.splitext(path)[1].lower().removeprefix(".")
