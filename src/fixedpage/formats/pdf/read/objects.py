"""A document's PDF-shaped values, wherever they were read from, with its log and limits."""

from collections.abc import Sequence

from fixedpage.errors import InputError, LimitError, Log
from fixedpage.formats.pdf.read.filters import Decoded, decode
from fixedpage.limits import Limits
from fixedpage.model.values import Dictionary, Ref, Stream

_GREATEST_GROWTH = 100
_SHARE_FOR_ANY_FILE = 128


class Objects:
    def __init__(self, log: Log, limits: Limits, file_size: int | None = None) -> None:
        self.log = log
        self.limits = limits
        self.most_parsed = limits.xml_bytes
        """Parsing up to the limit takes minutes, so a small file is not allowed to come near it."""
        if file_size is not None:
            earned = max(limits.xml_bytes // _SHARE_FOR_ANY_FILE, _GREATEST_GROWTH * file_size)
            self.most_parsed = min(limits.xml_bytes, earned)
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

    def require_parsable(self, size: int, what: str) -> None:
        if size > self.most_parsed:
            raise self.overgrown(what)

    def overgrown(self, what: str) -> LimitError:
        if self.most_parsed == self.limits.xml_bytes:
            return self.limits.exceeded("xml_bytes", what)
        return LimitError(
            f"{what} inflates to more than {_GREATEST_GROWTH} times the size of the file, "
            f"and to more than 1/{_SHARE_FOR_ANY_FILE} of the limit 'xml_bytes'."
        )

    def decode(
        self, stream: Stream, what: str, limit: str = "part_bytes", keep_flate: bool = False
    ) -> Decoded:
        decoded = decode(stream, self.limits, limit, what, keep_flate=keep_flate)
        if limit == "xml_bytes":
            self.require_parsable(len(decoded.data), what)
        if not decoded.is_whole:
            self.damage(f"{what} is corrupt or cut short, and only its start was read.")
        return decoded

    def data(self, stream: Stream, what: str, limit: str = "part_bytes") -> bytes:
        """The decoded data of a stream that is no image."""
        decoded = self.decode(stream, what, limit)
        if decoded.rest:
            raise InputError(f"{what} has the filter {decoded.rest.name}, which is only for images.")
        return decoded.data
