"""`fixedpage convert`."""

import os
from pathlib import Path
from typing import Any

import click

import fixedpage
from fixedpage.api.inputs import is_mars_folder
from fixedpage.api.options import format_name
from fixedpage.cli import console, options
from fixedpage.cli.progress import progress
from fixedpage.errors import UsageError

_FOR_BATCHES = ("skip_existing", "report", "timeout", "scheduler")


@click.command("convert", short_help="Convert a file, or whole folders, to another format.")
@click.argument("paths", nargs=-1, required=True, type=options.FILE, metavar="IN [OUT]")
@options.pages
@options.writing
@click.option(
    "--out-dir", type=options.FILE, metavar="DIR", help="Convert all files and folders given into DIR."
)
@click.option("--skip-existing", is_flag=True, help="With --out-dir: resume, leaving outputs that exist.")
@click.option(
    "--report", type=options.FILE, metavar="FILE", help="With --out-dir: write a JSON line per input."
)
@click.option(
    "--timeout", type=float, metavar="SECONDS", help="With --out-dir: give up on a file after this long."
)
@click.option("--scheduler", metavar="ADDRESS", help="With --out-dir: run on this Dask scheduler.")
@options.reading
def command(paths: tuple[str, ...], out_dir: str | None, **keywords: Any) -> int:
    """Convert a document. Its format is told from its content, and - is standard input or output.

    \b
    Examples:
      fixedpage convert scan.oxps                  writes scan.pdf, and overwrites nothing
      fixedpage convert scan.oxps out.pdf --pdfa
      fixedpage convert scan.oxps 'page-{page}.png' --dpi 300 --pages 1-3
      fixedpage convert report.pdf report.oxps
      fixedpage convert report.pdf folder/ --to mars
      fixedpage convert archive --to pdf --out-dir pdfs --skip-existing --report log.jsonl
    """
    batch = {name: keywords.pop(name) for name in _FOR_BATCHES}
    if out_dir is not None:
        from fixedpage.cli.batch import run

        return run(paths, out_dir, **batch, **keywords)
    if given := [name for name, value in batch.items() if value not in (None, False)]:
        raise UsageError(f"--{given[0].replace('_', '-')} is for batches, and needs --out-dir.")
    if len(paths) > 2:
        raise UsageError("To convert several files, give --out-dir. To join them, use 'fixedpage merge'.")
    name, out = paths[0], paths[-1]
    if os.path.isdir(name) and not is_mars_folder(Path(name)):
        raise UsageError(f"{name} is a folder. To convert all that is in it, give --out-dir.")
    if len(paths) == 1:
        keywords["to"] = format_name(keywords["to"] or "pdf", None)
        stem = os.path.splitext(os.path.abspath(name) if os.path.isdir(name) else name)[0]
        out = "-" if name == "-" else f"{stem}.{keywords['to']}"
    target = console.target(out, keywords["to"])
    with progress("pages") as update:
        report = fixedpage.convert(
            console.source(name), target, overwrite=len(paths) > 1, progress=update, **keywords
        )
    status = console.warn(name, report.warnings)
    for path in report.files if len(paths) == 1 and not console.is_quiet() else ():
        console.say(str(path))
    return status
