"""Opens an input with the reader of its format."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, cast

from fixedpage.api.inputs import Input, Source
from fixedpage.api.options import Reading
from fixedpage.errors import Log
from fixedpage.model import Document, ReadContext

if TYPE_CHECKING:
    from fixedpage.formats.xps.package import XpsPackage


class Origin(NamedTuple):
    """All that another process needs to read the same document."""

    source: Path | bytes
    context: ReadContext

    def read(self, log: Log) -> Document:
        return _read(Input(self.source), self.context._replace(log=log))


class Opened(NamedTuple):
    model: Document
    input: Input | None = None
    origin: Origin | None = None

    @property
    def package(self) -> XpsPackage | None:
        """The package, if the document is XPS."""
        return getattr(self.model, "package", None) if self.input and self.input.kind() == "xps" else None

    @property
    def name(self) -> str:
        return self.input.path.name if self.input and self.input.path else ""

    def close(self) -> None:
        if self.input:
            self.input.close()


def open_source(source: Source, log: Log, reading: Reading) -> Opened:
    opened = Input(source)
    try:
        folder = opened.path and opened.path.absolute().parent
        resources = Path(reading.resources).absolute() if reading.resources else None
        context = ReadContext(log, reading.limits, reading.password, folder, resources)
        model = _read(opened, context)
    except BaseException:
        opened.close()
        raise
    return Opened(model, opened, Origin(opened.again, context._replace(log=Log())) if opened.again else None)


def _read(source: Input, context: ReadContext) -> Document:
    reader = import_module(f"fixedpage.formats.{source.kind()}.read")
    if source.is_folder:
        return cast(Document, reader.read_folder(source.path, context))
    return cast(Document, reader.read(source.file, context))
