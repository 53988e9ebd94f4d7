"""Opens an input with the reader of its format."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

from fixedpage.errors import Log
from fixedpage.model import Document, ReadContext
from fixedpage.pipeline.inputs import Input, Kind, Source
from fixedpage.pipeline.options import Reading

if TYPE_CHECKING:
    from fixedpage.formats.xps.package import XpsPackage
    from fixedpage.formats.xps.read.document import XpsDocument


class Origin(NamedTuple):
    """All that another process needs to read the same document."""

    source: Path | bytes
    kind: Kind
    context: ReadContext

    def read(self, log: Log) -> Document:
        return _read(Input(self.source), self.kind, self.context._replace(log=log))


class Opened(NamedTuple):
    model: Document
    input: Input | None = None
    origin: Origin | None = None
    package: XpsPackage | None = None
    """Set if the document is XPS."""

    @property
    def name(self) -> str:
        return self.input.path.name if self.input and self.input.path else ""

    def lasting_origin(self) -> Origin | None:
        """None once the file has been replaced, as by saving over it."""
        return None if self.input and self.input.is_replaced() else self.origin

    def close(self) -> None:
        if self.input:
            self.input.close()


def open_source(source: Source, log: Log, reading: Reading) -> Opened:
    opened = Input(source)
    try:
        folder = opened.path and opened.path.absolute().parent
        resources = Path(reading.resources) if reading.resources else None
        context = ReadContext(log, reading.limits, reading.password, folder, resources)
        kind = opened.kind()
        model = _read(opened, kind, context)
    except BaseException:
        opened.close()
        raise
    origin = Origin(opened.again, kind, context._replace(log=Log())) if opened.again else None
    return Opened(model, opened, origin, cast("XpsDocument", model).package if kind == "xps" else None)


def _read(source: Input, kind: Kind, context: ReadContext) -> Document:
    reader = import_module(f"fixedpage.formats.{kind}.read")
    if source.is_folder:
        return cast(Document, reader.read_folder(source.path, context))
    return cast(Document, reader.read(source.file, context))
