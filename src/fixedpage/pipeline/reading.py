"""Opens an input with the reader of its format."""

from __future__ import annotations

from collections.abc import Container, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from fixedpage.errors import InputError, Log
from fixedpage.limits import Limits
from fixedpage.model import Document, ReadContext
from fixedpage.ocr.languages import find_models
from fixedpage.pipeline.detection import detect
from fixedpage.pipeline.formats import INPUT_FORMATS, load
from fixedpage.pipeline.inputs import Input, Source
from fixedpage.pipeline.options import ReadOptions, key_data
from fixedpage.pipeline.rasterizer import rasterize, rasterize_for_reading

if TYPE_CHECKING:
    from fixedpage.containers.signatures.results import Signature
    from fixedpage.formats.xps.package import XpsPackage
    from fixedpage.formats.xps.read.document import XpsDocument
    from fixedpage.ocr.document import Recognizer


class Origin(NamedTuple):
    """All that another process needs to read the same document."""

    source: Path | bytes
    format: str
    folder: Path | None
    """Where the file lies."""
    options: ReadOptions

    def read(self, log: Log) -> Document:
        return _read(Input(self.source), self.format, self.folder, self.options, log)


class OpenDocument(NamedTuple):
    """A document, and where it came from. One that was drawn from Python has only its model."""

    model: Document
    input: Input | None = None
    origin: Origin | None = None
    package: XpsPackage | None = None
    """Set if the document is XPS."""
    format: str | None = None
    """A key of `INPUT_FORMATS`."""
    options: Mapping[str, Any] = {}
    """Those that it was read with."""
    recognizer: Recognizer | None = None
    """Set if the user wants text recognised."""

    @property
    def name(self) -> str:
        """The name of its file, or ""."""
        return self.input.path.name if self.input and self.input.path else ""

    def searchable(self, indices: Container[int] | None = None) -> Document:
        """The model, with recognised text on these pages, or on all, if the user wants it."""
        if not self.recognizer:
            return self.model
        from fixedpage.ocr.document import RecognizedDocument

        wanted = range(self.model.page_count) if indices is None else indices
        return RecognizedDocument(self.model, self.recognizer, wanted)

    def lasting_origin(self) -> Origin | None:
        """None once the file has been replaced, as by saving over it."""
        return None if self.input and self.input.is_replaced() else self.origin

    def signatures(self, limits: Limits) -> list[Mapping[str, str]]:
        """The signer, time, state and reason of each signature, for people to read."""
        rows: list[Mapping[str, str]] = []
        try:
            verified = self._verified(limits)
        except InputError:
            reason = "The package is damaged or unpacked, so its signatures cannot be verified."
            return [{"signer": "", "time": "", "state": "invalid", "reason": reason}]
        for signature in verified:
            time = signature.time.isoformat(" ", "seconds") if signature.time else ""
            reason = " ".join(signature.reasons)
            rows.append(
                {"signer": signature.signer, "time": time, "state": signature.state, "reason": reason}
            )
        return rows

    def _verified(self, limits: Limits) -> list[Signature]:
        if not self.input:
            return []
        if self.package and self.model.facts()["signatures"]:
            from fixedpage.formats.xps.signing import verify

            return verify(self.input.file, limits).signatures
        if self.model.format.startswith("Mars") and "signatures" in self.model.facts():
            from fixedpage.formats.mars import signing

            return signing.verify(
                self.input.file_or_folder, limits, key=_key(self.options), password=self.options["password"]
            ).signatures
        return []

    def close(self) -> None:
        if self.input:
            self.input.close()


def open_source(source: Source, log: Log, options: ReadOptions) -> OpenDocument:
    opened = Input(source)
    try:
        folder = opened.path and opened.path.absolute().parent
        format = detect(opened)
        model = _read(opened, format, folder, options, log)
        recognizer = new_recognizer(options, log) if options["ocr"] else None
    except BaseException:
        opened.close()
        raise
    origin = Origin(opened.reopenable, format, folder, options) if opened.reopenable else None
    package = cast("XpsDocument", model).package if format == "xps" else None
    return OpenDocument(model, opened, origin, package, format, options, recognizer)


def new_recognizer(options: ReadOptions, log: Log) -> Recognizer:
    from fixedpage.ocr.document import Recognizer

    limits = options["limits"]
    return Recognizer(
        find_models(options["language"]), partial(rasterize_for_reading, log, limits), log, limits
    )


def _key(options: Mapping[str, Any]) -> bytes | None:
    return None if options["key"] is None else key_data(options["key"])


def _read(source: Input, format: str, folder: Path | None, options: ReadOptions, log: Log) -> Document:
    resources = Path(options["resources"]) if options["resources"] else None
    limits = options["limits"]
    context = ReadContext(
        log, limits, options["password"], folder, resources, partial(rasterize, log, limits), _key(options)
    )
    row = INPUT_FORMATS[format]
    if source.is_folder:
        return cast(Document, load(row.read_folder)(source.path, context))
    return cast(Document, load(row.read)(source.file, context))
