"""What reading a resource needs of its document, be that PDF or Mars: its streams, log and limits."""

from collections.abc import Sequence

from fixedpage.errors import InputError, Log
from fixedpage.formats.pdf.read.filters import Decoded, decode
from fixedpage.limits import Limits
from fixedpage.model.values import Dictionary, Ref, Stream


class Objects:
    """What reading a resource needs of its document, whether that is a PDF or a Mars package."""

    def __init__(self, log: Log, limits: Limits) -> None:
        self.log = log
        self.limits = limits
        self.part: str | None = None
        """Where in the document the reader is, for reports."""
        self.catalog: Dictionary = {}
        self.trailer: Dictionary = {}
        self.pages: Sequence[Ref] = []
        self.page_indices: dict[str, int] = {}
        """By the key of a page's `Ref`."""

    def warn(self, message: str) -> None:
        self.log.warn(message, self.part)

    def damage(self, message: object) -> None:
        self.log.damage(str(message), self.part)

    def decode(
        self, stream: Stream, what: str, limit: str = "part_bytes", keep_flate: bool = False
    ) -> Decoded:
        decoded = decode(stream, self.limits, limit, what, keep_flate=keep_flate)
        if decoded.fault:
            self.damage(f"{what} {decoded.fault}.")
        return decoded

    def data(self, stream: Stream, what: str, limit: str = "part_bytes") -> bytes:
        """The decoded data of a stream that is no image."""
        decoded = self.decode(stream, what, limit)
        if decoded.rest:
            raise InputError(f"{what} has the filter {decoded.rest.name}, which is only for images.")
        return decoded.data
