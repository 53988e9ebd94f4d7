"""The writer of each output format. Each is imported when it is needed."""

from collections.abc import Callable, Sequence
from typing import BinaryIO, Literal, NamedTuple

from fixedpage.formats.xps.names import OPENXPS, XPS
from fixedpage.model import Document, WriteContext
from fixedpage.pipeline.options import Settings
from fixedpage.pipeline.reading import Opened

DIALECTS = {"xps": XPS, "oxps": OPENXPS}
MARS_VERSIONS: dict[str, Literal["0.8", "0.9"]] = {"mars": "0.8", "pdfxml": "0.9"}


class Task(NamedTuple):
    document: Document
    context: WriteContext
    settings: Settings
    sources: Sequence[Opened]


def _pdf(task: Task, out: BinaryIO) -> None:
    from fixedpage.formats.pdf.write import write

    write(task.document, out, task.context, pdfa=task.settings.pdfa)


def _tiff(task: Task, out: BinaryIO) -> None:
    from fixedpage.formats.raster import Look, write_tiff

    settings = task.settings
    write_tiff(task.document, out, task.context, Look(settings.dpi, settings.transparent, settings.gray))


def _xps(task: Task, out: BinaryIO) -> None:
    from fixedpage.formats.xps.write import write

    context, dialect = task.context, DIALECTS[task.settings.to]
    if not task.settings.interleave:
        write(task.document, out, context, dialect=dialect)
        return
    from tempfile import TemporaryFile

    from fixedpage.formats.xps.edit import Selection, rewrite
    from fixedpage.formats.xps.package import XpsPackage

    with TemporaryFile() as plain:
        write(task.document, plain, context, dialect=dialect)
        rewrite(
            [Selection(XpsPackage(plain, context.limits), None)],
            out,
            context.log,
            context.limits,
            interleave=True,
        )


def _mars(task: Task, out: BinaryIO) -> None:
    from fixedpage.formats.mars.write import write

    write(task.document, out, task.context, version=MARS_VERSIONS[task.settings.to])


def _svg(task: Task, out: BinaryIO) -> None:
    from fixedpage.formats.svg.write import write

    write(task.document, out, task.context)


def _html(task: Task, out: BinaryIO) -> None:
    from fixedpage.formats.html.write import write

    source = task.sources[0] if len(task.sources) == 1 else None
    signatures = []
    if source and source.package and source.input and source.model.facts()["signatures"]:
        from fixedpage.formats.xps.signing import verify

        for each in verify(source.input.file, task.context.limits).signatures:
            time = each.time.isoformat(" ", "seconds") if each.time else ""
            signatures.append(
                {"signer": each.signer, "time": time, "state": each.state, "reason": " ".join(each.reasons)}
            )
    write(task.document, out, task.context, signatures=signatures, name=source.name if source else "")


def _text(task: Task, out: BinaryIO) -> None:
    from fixedpage.formats.text import write_json, write_markdown, write_text

    write = {"txt": write_text, "md": write_markdown, "json": write_json}[task.settings.to]
    write(task.document, out, task.context)


WRITERS: dict[str, Callable[[Task, BinaryIO], None]] = {
    "pdf": _pdf,
    "tif": _tiff,
    "svg": _svg,
    "html": _html,
    **dict.fromkeys(DIALECTS, _xps),
    **dict.fromkeys(MARS_VERSIONS, _mars),
    **dict.fromkeys(["txt", "md", "json"], _text),
}
"""For one file with all pages, which PNG and JPEG cannot be."""
