"""`fixedpage convert`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

import fixedpage
from fixedpage.cli import console, options
from fixedpage.cli.progress import progress
from fixedpage.errors import UsageError
from fixedpage.pipeline.atomic_output import Outputs, names_folder
from fixedpage.pipeline.detection import folder_format
from fixedpage.pipeline.formats import EXTENSIONS, OUTPUT_FORMATS, format_name
from fixedpage.pipeline.options import READ_OPTIONS, WRITE_OPTIONS
from fixedpage.pipeline.page_ranges import Verbatim

_WITHOUT_EFFECT = ("dpi", "jobs", "language", "limits", "ocr", "password", "resources", "strict")
"""The options with which a conversion to the same format is still a copy, to look at."""
_FOR_BATCHES = ("skip_existing", "report", "timeout", "scheduler")


@click.command("convert", short_help="Convert a file, or whole folders, to another format.")
@click.argument("paths", nargs=-1, required=True, type=options.FILE, metavar="IN [OUT]")
@options.output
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
def command(paths: tuple[str, ...], output: str | None, out_dir: str | None, **keywords: Any) -> int:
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

        options.one_of("The output", output, out_dir)
        return run(paths, out_dir, **batch, **keywords)
    if given := [name for name, value in batch.items() if value not in (None, False)]:
        raise UsageError(f"--{given[0].replace('_', '-')} is for batches, and needs --out-dir.")
    name, *rest = *paths, *([] if output is None else [output])
    if len(rest) > 1:
        raise UsageError("To convert several files, give --out-dir. To join them, use 'fixedpage merge'.")
    if os.path.isdir(name) and not folder_format(Path(name)):
        raise UsageError(f"{name} is a folder. To convert all that is in it, give --out-dir.")
    out, to = rest[0] if rest else None, keywords.pop("to")
    is_unpacked = bool(to) and OUTPUT_FORMATS[format_name(to)].write_folder is not None
    is_named = out is not None and (is_unpacked or not names_folder(out))
    to = format_name(to, out) if is_named else format_name(to or "pdf")
    if is_named and output is None:
        _spare_second_input(name, rest[0], to, keywords)
    with Outputs() as folders, progress("pages") as update:
        if out is not None and not is_named:
            folders.make_folder(Path(out))
        out = rest[0] if is_named else _named_after(name, out, to)
        source, target = console.source(name), console.target(out, to)
        report = fixedpage.convert(source, target, to=to, overwrite=is_named, progress=update, **keywords)
    status = console.warn(name, report.warnings, report.notes)
    console.remark_on_svg_print(to, out)
    for path in () if is_named or console.is_quiet() else report.files:
        console.say(str(path))
    return status


def _named_after(name: str, folder: str | None, to: str) -> str:
    if name == "-":
        return "-" if folder is None else Verbatim(os.path.join(folder, f"document.{to}"))
    stem = os.path.splitext(os.path.abspath(name) if os.path.isdir(name) else name)[0]
    return Verbatim(f"{stem if folder is None else os.path.join(folder, os.path.basename(stem))}.{to}")


def _spare_second_input(name: str, out: str, to: str, keywords: Mapping[str, Any]) -> None:
    """Neither `convert *.xps` nor `convert *.xps --to pdf` may write over the second of two files."""
    extension, second_extension = (os.path.splitext(each)[1].lower() for each in (name, out))
    format = EXTENSIONS.get(extension)
    if not format or format != EXTENSIONS.get(second_extension) or not os.path.isfile(out):
        return
    is_misnamed = format != EXTENSIONS.get(f".{to}")
    is_mere_copy = f".{to}" == extension == second_extension and not _changes_document(keywords)
    is_lost = os.path.getsize(out) and not (os.path.exists(name) and os.path.samefile(name, out))
    if is_misnamed or (is_mere_copy and is_lost):
        raise UsageError(
            f"{out} looks like a second input. For several files, give --out-dir. To replace it, give -o."
        )


def _changes_document(keywords: Mapping[str, Any]) -> bool:
    rows = READ_OPTIONS | WRITE_OPTIONS
    return any(value != rows[name].default for name, value in keywords.items() if name not in _WITHOUT_EFFECT)
