"""`fixedpage text`."""

from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options


@click.command("text", short_help="Print the text, in reading order.")
@click.argument("name", type=options.FILE, metavar="IN")
@click.option(
    "--to", type=click.Choice(["txt", "md", "json"]), default="txt", help="Plain text, Markdown or JSON."
)
@click.option(
    "--json", "as_json", is_flag=True, help="The same as --to json: lines and words with their boxes."
)
@options.pages
@options.reading
def command(name: str, to: str, as_json: bool, **keywords: Any) -> int:
    """Print a document's text in UTF-8, with a form feed between pages.

    \b
    Examples:
      fixedpage text scan.oxps | grep -i invoice
      fixedpage text scan.oxps --to md --pages 2-5
    """
    to = "json" if as_json else to
    report = fixedpage.convert(console.source(name), console.target("-", to), to=to, **keywords)
    return console.warn(name, report.warnings)
