"""Links, destinations and the outline."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.geometry import Rect

if TYPE_CHECKING:
    from fixedpage.model.values import Dictionary, Value

_NEARBY_DOCUMENT = (
    r"(?i)(?![/ ]|%2f|%20)(?:(?!%5c|%3a|%0)[^:\\?#\x00-\x1f])*\.(?:pdf|o?xps|html?|txt)(?:#.*)?"
)


class Uri(NamedTuple):
    """An address outside the document."""

    address: str

    @property
    def is_safe(self) -> bool:
        """Whether it is a web or mail address, which may become a live link in any format."""
        return re.match(r"(?i)https?:|mailto:", self.address) is not None

    @property
    def is_nearby_document(self) -> bool:
        """Whether it is the relative address of a document, which names no server and starts no program."""
        return re.fullmatch(_NEARBY_DOCUMENT, self.address) is not None


class Destination(NamedTuple):
    """A page, and the point in page space to bring to the top left."""

    page: int
    x: float | None = None
    y: float | None = None
    view: Sequence[Value] | None = None
    """The rest of the PDF destination that this came from, such as FitH 700, in PDF user space."""


class NamedDestination(NamedTuple):
    """A key of `Document.destinations`. Writers drop a link whose name is not there."""

    name: str


Target = Uri | Destination | NamedDestination


class Link(NamedTuple):
    """An area in page space that leads somewhere. Later links lie on top of earlier ones."""

    rect: Rect
    target: Target
    is_annotation: bool = False
    """It only mirrors one of the page's Annots, so a format that keeps those does not write it again."""


class Bookmark(NamedTuple):
    """An entry of the outline."""

    title: str
    target: Target | None = None
    children: Sequence[Bookmark] = ()
    is_open: bool = False
    extras: Dictionary | None = None
    """Further entries of a PDF outline item: C, F, and A, which then wins over `target`."""
