"""`fixedpage text`."""

import os
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.errors import UsageError


@click.command("text", short_help="Print the text, in reading order.")
@click.argument("name", type=options.FILE, metavar="IN")
@click.argument("out", type=options.FILE, required=False, metavar="[OUT]")
@options.output
@click.option("--to", type=click.Choice(["txt", "md", "json"]), help="Plain text, Markdown or JSON.")
@click.option(
    "--json", "as_json", is_flag=True, help="The same as --to json: lines and words with their boxes."
)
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
      fixedpage text scan.oxps --to md --pages 2-5
    """
    if out and os.path.splitext(out)[1].lower() not in (".txt", ".md", ".json") and out != "-":
        raise UsageError(
            f"To write to {out}, give -o. For several inputs: fixedpage convert IN... --to txt --out-dir DIR"
        )
    out = options.one_of("OUT", out, output) or "-"
    to = (
        "json"
        if as_json
        else to or {".md": "md", ".json": "json"}.get(os.path.splitext(out)[1].lower(), "txt")
    )
    report = fixedpage.convert(console.source(name), console.target(out, to), to=to, **keywords)
    return console.warn(name, report.warnings)
