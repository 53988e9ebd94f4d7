"""`fixedpage extract`."""

import os
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options


@click.command("extract", short_help="Save images, thumbnails, 3D models and attachments.")
@click.argument("name", type=options.FILE, metavar="IN")
@click.argument("folder", type=options.FILE, required=False, metavar="[DIR]")
@click.option(
    "-o",
    "--out-dir",
    "--output",
    "out_dir",
    type=options.FILE,
    metavar="DIR",
    help="Another way to give DIR.",
)
@options.pages
@options.reading_without_text
def command(name: str, folder: str | None, out_dir: str | None, **keywords: Any) -> int:
    """Save a document's images, thumbnails, 3D models and attachments, and list them.

    DIR is by default IN's name with "-files". Nothing is overwritten, and fonts are never saved.

    \b
    Example:
      fixedpage extract scan.oxps pictures
    """
    stem = "input" if name == "-" else os.path.splitext(os.path.normpath(name))[0]
    folder = options.one_of("DIR", folder, out_dir) or f"{stem}-files"
    report = fixedpage.extract(console.source(name), folder, **keywords)
    for path in () if console.is_quiet() else report.files:
        console.say(str(path))
    if not report.files:
        console.remark(f"{name} has nothing to extract.")
    return console.warn(name, report.warnings, report.notes)
