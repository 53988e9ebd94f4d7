"""A document of sheets, on which the pages of another are placed with their links and annotations."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import cycle
from typing import NamedTuple

from fixedpage.compose.renumbering import Renumbering
from fixedpage.compose.rewriting import NodeRewriter
from fixedpage.compose.view import DocumentView
from fixedpage.errors import Log
from fixedpage.geometry import Geometry, Matrix, Point, Rect
from fixedpage.model import (
    Bookmark,
    ContentRef,
    Destination,
    Dictionary,
    Document,
    Group,
    Link,
    Node,
    ObjectRef,
    Page,
    PageFrame,
    PageRef,
    PrintSettings,
    Ref,
    StructureElement,
    Value,
)
from fixedpage.model.traversal import bounds
from fixedpage.model.values import as_dictionary, as_list, as_numbers, as_text, direct

_LAYOUT_FEATURES = (
    "PageMediaSize",
    "PageOrientation",
    "PageScaling",
    "PageImageable",
    "JobNUp",
    "DocumentNUp",
)
_PLACED_ENTRIES = ("Annots", "B", "VP")
"""The entries of a PDF page that list things with a place on it."""
_POINT_LISTS = ("Rect", "R", "BBox", "QuadPoints", "Vertices", "L", "CL")
_VIEW_AXES = {"XYZ": "xy", "FitR": "xyxy", "FitH": "y", "FitBH": "y", "FitV": "x", "FitBV": "x"}
_CUT_TOLERANCE = 1.0
"""So many points may be cut off without a word, since paper sizes are rounded."""


class Placement(NamedTuple):
    page: int
    matrix: Matrix
    """From the page to the sheet. It only scales and moves."""
    clip: Rect
    """Where on the sheet the page may show."""


class Sheet(NamedTuple):
    width: float
    height: float
    placements: Sequence[Placement]


class Sheets(DocumentView):
    """`pages` lists the source's pages on each sheet, and `arrange` places those of one when it is needed."""

    def __init__(
        self,
        source: Document,
        pages: Sequence[range],
        arrange: Callable[[range], Sheet],
        log: Log | None = None,
    ) -> None:
        super().__init__(source)
        self.page_count = len(pages)
        self.sheet_of: list[int] = []
        """The index of the sheet that each page of the source is on."""
        for sheet, indices in enumerate(pages):
            self.sheet_of += [sheet] * len(indices)
        self._pages = pages
        self._arrange = arrange
        self._log = log
        self._sheets: dict[int, Sheet] = {}
        self._renumbering = _SheetRenumbering(self)

    def sheet(self, index: int) -> Sheet:
        if index not in self._sheets:
            self._sheets[index] = self._arrange(self._pages[index])
        return self._sheets[index]

    def placement(self, page: int) -> Placement:
        index = self.sheet_of[page]
        return self.sheet(index).placements[page - self._pages[index].start]

    def name_prefix(self, page: int) -> str:
        """Keeps apart the names of content from the pages of one sheet."""
        return f"page{page + 1}." if len(self._pages[self.sheet_of[page]]) > 1 else ""

    def page_size(self, index: int) -> tuple[float, float]:
        return self.sheet(index).width, self.sheet(index).height

    def page(self, index: int) -> Page:
        sheet = self.sheet(index)
        pages = [(self.source.page(placement.page), placement) for placement in sheet.placements]
        first, place = pages[0]
        links = []
        for page, placement in pages:
            links += self._links(page, placement)
        result = Page(
            sheet.width,
            sheet.height,
            [self._drawing(page, placement) for page, placement in pages],
            links,
            language=first.language,
            space=first.space,
            frame=first.frame and _frame(sheet, first.frame.rotate),
            extras=self._renumbering.page_extras([(page, placement.page) for page, placement in pages]),
        )
        result.signature_spots = _signature_spots(pages)
        if len(pages) == 1:
            result.bleed_box, result.content_box, result.trim_box = (
                box and box.transformed(place.matrix).intersection(result.rect)
                for box in (first.bleed_box, first.content_box, first.trim_box)
            )
        return result

    def _drawing(self, page: Page, placement: Placement) -> Node:
        index, matrix, clip = placement
        room = clip.padded(_CUT_TOLERANCE)
        if self._log and not room.contains(page.rect.transformed(matrix)):
            ink = page.rect.intersection(bounds(page.children))
            if ink and not room.contains(ink.transformed(matrix)):
                self._log.warn(f"Page {index + 1} does not fit the paper that it asks for, and is cut off.")
        prefix = self.name_prefix(index)
        children = NodeRewriter(self._renumbering, prefix).nodes(page.children) if prefix else page.children
        return Group([Group(children, matrix)], clip=Geometry.rectangle(clip))

    def _links(self, page: Page, placement: Placement) -> list[Link]:
        links = []
        for link in self._renumbering.links(page.links):
            if rect := link.rect.transformed(placement.matrix).intersection(placement.clip):
                links.append(link._replace(rect=rect))
        return links

    def print_settings(self, index: int | None = None) -> PrintSettings:
        """What has been applied is gone, so that no printer applies it again."""
        settings = self.source.print_settings(None if index is None else self._pages[index].start)
        features = settings.features or {}
        left = {name: value for name, value in features.items() if not name.startswith(_LAYOUT_FEATURES)}
        settings = settings._replace(
            media_size=None, orientation=None, scaling=None, pages_per_sheet=1, features=left or None
        )
        if index is None:
            return settings
        width, height = self.page_size(index)
        if width > height:
            return settings._replace(media_size=(height, width), orientation="landscape")
        return settings._replace(media_size=(width, height), orientation="portrait")

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        return self._renumbering.outline(self.source.outline)

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        return {
            name: self._renumbering.destination(place) for name, place in self.source.destinations.items()
        }

    @cached_property
    def structure(self) -> Sequence[StructureElement]:
        return self._renumbering.structure(self.source.structure)

    @cached_property
    def extras(self) -> Dictionary:
        extras = self._renumbering.dictionary(self.source.extras)
        if self.page_count != self.source.page_count:
            extras.pop("PageLabels", None)
        return extras


def _signature_spots(pages: Sequence[tuple[Page, Placement]]) -> dict[str, Point]:
    spots = {}
    for page, placement in pages:
        for id, point in page.signature_spots.items():
            spots[id] = placement.matrix.apply(*point)
    return spots


def _frame(sheet: Sheet, rotate: int) -> PageFrame:
    """A sheet is turned as its page was, so that the appearances of annotations stay upright."""
    box = Rect(0.0, 0.0, *((sheet.height, sheet.width) if rotate % 180 else (sheet.width, sheet.height)))
    return PageFrame(box, box, rotate)


class _SheetRenumbering(Renumbering):
    """Moves every place on a page to where it is on its sheet."""

    def __init__(self, sheets: Sheets) -> None:
        self._sheets = sheets
        self._matrices: dict[int, Matrix] = {}

    def page(self, index: int) -> int:
        return self._sheets.sheet_of[index]

    def destination(self, destination: Destination) -> Destination:
        page, x, y, view = destination
        sheet = self.page(page)
        new_x, new_y = self._sheets.placement(page).matrix.apply(x or 0.0, y or 0.0)
        if self._sheets.name_prefix(page):
            return Destination(sheet, new_x, new_y)
        view = view and self._view(page, view)
        return Destination(sheet, None if x is None else new_x, None if y is None else new_y, view)

    def view(self, destination: list[Value]) -> Value:
        page, *view = map(direct, destination)
        return [self.value(page), *self._view(page.page, view)] if isinstance(page, PageRef) else None

    def _view(self, page: int, view: Sequence[Value]) -> list[Value]:
        moved = list(view)
        a, _, _, d, e, f = self._matrix(page)
        for at, axis in enumerate(_VIEW_AXES.get(as_text(view[0]), "")[: len(view) - 1], 1):
            if isinstance(number := direct(view[at]), int | float):
                moved[at] = a * number + e if axis == "x" else d * number + f
        return moved

    def reference(self, reference: ContentRef | ObjectRef) -> ContentRef | ObjectRef | None:
        if isinstance(reference, ContentRef):
            reference = reference._replace(name=self._sheets.name_prefix(reference.page) + reference.name)
        return super().reference(reference)

    def content(self, ref: Ref) -> Value:
        entries = as_dictionary(ref)
        is_placed = "Rect" in entries or ("R" in entries and "N" in entries and "V" in entries)
        if is_placed and ref in self._owners:
            return self._placed(entries, self._owners[ref])
        return super().content(ref)

    def page_extras(self, pages: Sequence[tuple[Page, int]]) -> Dictionary:
        own = {
            key: value for key, value in pages[0][0].extras.items() if key not in (*_PLACED_ENTRIES, "Thumb")
        }
        extras = self.dictionary(own)
        for key in _PLACED_ENTRIES:
            items: list[Value] = []
            for page, index in pages:
                for item in as_list(page.extras.get(key)):
                    if isinstance(item, Ref) and key != "VP":
                        items.append(self.ref(item))
                    else:
                        items.append(self._placed(as_dictionary(item), index))
            if items:
                extras[key] = items
        return extras

    @cached_property
    def _owners(self) -> dict[Ref, int]:
        """The page of each annotation and bead. An annotation need not name it."""
        owners = {}
        for index, page in enumerate(self._sheets.source.pages()):
            for key in _PLACED_ENTRIES:
                for item in as_list(page.extras.get(key)):
                    if isinstance(item, Ref):
                        owners[item] = index
        return owners

    def _matrix(self, index: int) -> Matrix:
        """From the PDF user space of a page to that of its sheet."""
        if index not in self._matrices:
            page = self._sheets.source.page(index)
            old = page.frame or PageFrame(page.rect, page.rect)
            new = _frame(self._sheets.sheet(self.page(index)), old.rotate)
            self._matrices[index] = old.to_page.then(self._sheets.placement(index).matrix).then(new.from_page)
        return self._matrices[index]

    def _placed(self, entries: Dictionary, page: int) -> Dictionary:
        """An annotation, bead or viewport. An appearance follows by itself, being fitted to the Rect."""
        a, _, _, d, e, f = self._matrix(page)

        def moved(points: Value, x: float = e, y: float = f) -> Value:
            axes = cycle([(a, x), (d, y)])
            return [
                number * scale + shift
                for number, (scale, shift) in zip(as_numbers(points), axes, strict=False)
            ]

        result = self.dictionary(entries)
        for key in _POINT_LISTS:
            if as_numbers(entries.get(key)):
                result[key] = moved(entries[key])
        for key in ("InkList", "Path"):
            if key in entries:
                result[key] = [moved(stroke) for stroke in as_list(entries[key])]
        if "RD" in entries:
            result["RD"] = moved(entries["RD"], 0.0, 0.0)
        return result
