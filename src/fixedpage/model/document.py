"""Documents and their pages."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from fixedpage.geometry import Matrix, Point, Rect
from fixedpage.model.printing import PrintSettings

if TYPE_CHECKING:
    from datetime import datetime

    from fixedpage.color import ColorSpace
    from fixedpage.model.navigation import Bookmark, Destination, Link
    from fixedpage.model.nodes import Node
    from fixedpage.model.structure import StructureElement
    from fixedpage.model.values import Dictionary


class PageFrame(NamedTuple):
    """How a page lies in PDF user space, where the coordinates in its `extras` are."""

    media_box: Rect
    crop_box: Rect
    """What is shown, inside the media box."""
    rotate: int = 0
    user_unit: float = 1.0

    @property
    def size(self) -> tuple[float, float]:
        """The width and height of the page as shown, in points."""
        width, height = self.crop_box.width * self.user_unit, self.crop_box.height * self.user_unit
        return (height, width) if self.rotate % 180 else (width, height)

    @property
    def to_page(self) -> Matrix:
        """From PDF user space to page space."""
        return _transforms(self)[0]

    @property
    def from_page(self) -> Matrix:
        """From page space to PDF user space."""
        return _transforms(self)[1]


@lru_cache(maxsize=64)
def _transforms(frame: PageFrame) -> tuple[Matrix, Matrix]:
    turned = Matrix.scaling(frame.user_unit, -frame.user_unit).then(Matrix.rotation(frame.rotate))
    shown = frame.crop_box.transformed(turned)
    to_page = turned.then(Matrix.translation(-shown.x0, -shown.y0))
    return to_page, to_page.inverse() or Matrix()


@dataclass(slots=True)
class Page:
    """One page. Sizes and boxes are in page space."""

    width: float
    height: float
    children: Sequence[Node] = ()
    links: Sequence[Link] = ()
    language: str | None = None
    bleed_box: Rect | None = None
    content_box: Rect | None = None
    """XPS's ContentBox and PDF's ArtBox."""
    trim_box: Rect | None = None
    space: ColorSpace | None = None
    """The colour space in which the page is composited."""
    frame: PageFrame | None = None
    """Set for pages that come from PDF or Mars."""
    extras: Dictionary = field(default_factory=dict)
    """Entries of a PDF page that the fields above do not cover: Annots, AA, B, Trans, Thumb, PieceInfo..."""
    signature_spots: Mapping[str, Point] = field(default_factory=dict)
    """Where a viewer shows each request for a signature (XPS §17.2.2.3), by its id in the `facts`."""

    @property
    def rect(self) -> Rect:
        return Rect(0.0, 0.0, self.width, self.height)


class Properties(NamedTuple):
    """What a document says about itself."""

    title: str | None = None
    author: str | None = None
    subject: str | None = None
    keywords: str | None = None
    description: str | None = None
    language: str | None = None
    created: datetime | None = None
    modified: datetime | None = None
    application: str | None = None
    """What the document was made in: PDF's Creator."""
    producer: str | None = None
    other: Mapping[str, str] | None = None
    """Further OPC core properties by their local name (category, revision...), or keys of a PDF's Info."""
    xmp: bytes | None = None
    """The XMP packet that the document came with."""


class Attachment(NamedTuple):
    """A file that travels with the document and is not drawn."""

    kind: str
    """One of "thumbnail", "model" (3D), "file" (an embedded file) and "foreign" (an unknown Mars part)."""
    name: str
    """As the document gives it, so not safe to use as a path."""
    data: bytes
    media_type: str | None = None


class Document:
    """An empty document. A reader overrides what its format has, and works each part out when first asked."""

    format: str = ""
    """What it was read from, for people: "OpenXPS", "PDF 1.7"."""
    page_count: int = 0
    markup_bytes: int = 0
    """The bytes of all pages' markup, if the reader can tell without loading them."""
    is_plainly_composited: bool = False
    """A promise that all its groups are composited normally and in sRGB, which saves looking."""

    def page(self, index: int) -> Page:
        """Load a page afresh. Nothing keeps it, so memory stays flat."""
        raise IndexError(index)

    def pages(self) -> Iterator[Page]:
        return map(self.page, range(self.page_count))

    def page_size(self, index: int) -> tuple[float, float]:
        """The size of a page, more cheaply than by loading it where the format allows."""
        page = self.page(index)
        return page.width, page.height

    def print_settings(self, index: int | None = None) -> PrintSettings:
        """The settings of a page, or of the whole job."""
        return PrintSettings()

    def attachments(self) -> Iterator[Attachment]:
        """Everything that could be saved beside the pages. Embedded files are in `extras` as well."""
        return iter(())

    def facts(self) -> Mapping[str, object]:
        """What else a person may want to know, such as signatures and rights, as JSON values."""
        return {}

    @cached_property
    def page_records(self) -> dict[int, Any]:
        """By page index, what a reader remembers of a page that it has loaded, so as not to load it again.

        They are picklable, and those made in another process may be added.
        """
        return {}

    @cached_property
    def properties(self) -> Properties:
        return Properties()

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        return ()

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        """Best asked for after the pages, since finding the points may mean loading them."""
        return {}

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        return ()

    @cached_property
    def extras(self) -> Dictionary:
        """Entries of a PDF catalog that nothing above covers: AcroForm, OCProperties, PageLabels, Threads,
        ViewerPreferences, OutputIntents, OpenAction and so on.

        Names is here without Dests, each of its trees flattened to one node. StructTreeRoot holds only
        RoleMap and ClassMap.
        """
        return {}


class LoadedDocument(Document):
    """A document whose pages are all in memory. Its other parts are set by assignment."""

    def __init__(self, pages: Sequence[Page]) -> None:
        self._pages = pages
        self.page_count = len(pages)

    def page(self, index: int) -> Page:
        return self._pages[index]
