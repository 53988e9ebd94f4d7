"""Destinations, links and the outline (ISO 32000-1 §12.3, §12.5.6.5)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING
from urllib.parse import urljoin

from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.geometry import Rect
from fixedpage.model import Bookmark, Destination, Link, NamedDestination, PageFrame, Target, Uri
from fixedpage.model.typed_values import as_floats, as_integer, as_name, as_rect, tree_items
from fixedpage.model.values import (
    Dictionary,
    Name,
    PageRef,
    Ref,
    Value,
    as_dictionary,
    as_list,
    as_text,
    direct,
)

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.extras import Exporter

# Where the left and the top are among the numbers of each kind of view.
_CORNERS = {
    "XYZ": (0, 1),
    "FitR": (0, 3),
    "FitH": (None, 0),
    "FitBH": (None, 0),
    "FitV": (0, None),
    "FitBV": (0, None),
}
_OUTLINE_KEYS = frozenset({"Type", "Title", "Parent", "Prev", "Next", "First", "Last", "Count", "Dest", "SE"})
_HIDDEN_FLAGS = 1 << 1 | 1 << 5  # Hidden and NoView (table 165)


class Navigation:
    """Reads what leads to a place in the document. `frame` gives the frame of a page by its index."""

    def __init__(self, pdf: Objects, frame: Callable[[int], PageFrame]) -> None:
        self._pdf = pdf
        self._frame = frame

    @cached_property
    def destinations(self) -> dict[str, Destination]:
        catalog = self._pdf.catalog
        tree = tree_items(as_dictionary(catalog.get("Names")).get("Dests"))
        named = [*as_dictionary(catalog.get("Dests")).items(), *tree]
        found = ((as_text(name), self.explicit(value)) for name, value in named)
        return {name: destination for name, destination in found if destination}

    def links(self, index: int, annotations: Value) -> Iterator[Link]:
        to_page = self._frame(index).to_page
        for entries in map(as_dictionary, as_list(annotations)):
            if as_name(entries.get("Subtype")) != "Link" or as_integer(entries.get("F")) & _HIDDEN_FLAGS:
                continue
            rect, target = as_rect(entries.get("Rect")), self.target(entries, index)
            if rect and target:
                for area in _areas(rect, as_floats(entries.get("QuadPoints"))):
                    yield Link(area.transformed(to_page), target, is_annotation=True)

    def outline(self, exporter: Exporter) -> list[Bookmark]:
        return self._bookmarks(exporter, as_dictionary(self._pdf.catalog.get("Outlines")), set(), 0)

    def _bookmarks(
        self, exporter: Exporter, parent: Dictionary, seen: set[Ref], depth: int
    ) -> list[Bookmark]:
        self._pdf.limits.require("depth", depth, "The outline")
        bookmarks = []
        item = parent.get("First")
        while isinstance(item, Ref) and item not in seen and (entries := as_dictionary(item)):
            seen.add(item)
            target, action = self.target(entries, None), as_dictionary(entries.get("A"))
            is_plain_jump = target and as_name(action.get("S")) == "GoTo" and "Next" not in action
            extras = exporter.entries(entries, _OUTLINE_KEYS | ({"A"} if is_plain_jump else set()))
            children = self._bookmarks(exporter, entries, seen, depth + 1)
            title = as_text(entries.get("Title")).rstrip("\0")
            bookmarks.append(
                Bookmark(title, target, children, as_integer(entries.get("Count")) > 0, extras or None)
            )
            item = entries.get("Next")
        return bookmarks

    def target(self, entries: Dictionary, page: int | None) -> Target | None:
        action = as_dictionary(entries.get("A"))
        kind = as_name(action.get("S"))
        if kind == "URI":
            return self._uri(direct(action.get("URI")))
        if kind == "Named":
            return self._named_page(as_name(action.get("N")), page)
        value = direct(action.get("D") if kind == "GoTo" else entries.get("Dest"))
        return NamedDestination(as_text(value)) if isinstance(value, bytes | Name) else self.explicit(value)

    def _named_page(self, name: str, current: int | None) -> Destination | None:
        """Where a named action leads (§12.6.4.11)."""
        last = len(self._pdf.pages) - 1
        indices = {"FirstPage": 0, "LastPage": last}
        if current is not None:
            indices["NextPage"] = min(current + 1, last)
            indices["PrevPage"] = max(current - 1, 0)
        return Destination(indices[name]) if name in indices else None

    def _uri(self, value: Value) -> Uri | None:
        try:
            address = value.decode() if isinstance(value, bytes) else ""
        except UnicodeDecodeError:
            address = as_text(value)
        try:
            if base := as_text(as_dictionary(self._pdf.catalog.get("URI")).get("Base")):
                address = urljoin(base, address)
        except ValueError:
            return None
        address = address.strip("\0 ")
        if address.startswith("www."):  # viewers take a bare host name for a web address
            address = "http://" + address
        return Uri(address) if address else None

    def explicit(self, value: Value) -> Destination | None:
        """An explicit destination (§12.3.2.2), which may be wrapped in a dictionary."""
        page, *rest = as_list(as_dictionary(value).get("D", value)) or [None]
        index = self._page_index(page)
        if index is None:
            return None
        view: list[Value] = []
        for item in map(direct, rest):
            view.append(item if isinstance(item, int | float | Name) else None)
        kind = as_name(view[0]) if view else ""
        left_at, top_at = _CORNERS.get(kind, (None, None))
        left, top = _coordinate(view, left_at), _coordinate(view, top_at)
        frame = self._frame(index)
        x, y = frame.to_page.apply(0.0 if left is None else left, 0.0 if top is None else top)
        has_x, has_y = left is not None, top is not None
        if frame.rotate % 180:
            has_x, has_y = has_y, has_x
        return Destination(index, x if has_x else None, y if has_y else None, view if kind else None)

    def _page_index(self, page: Value) -> int | None:
        if isinstance(page, Ref):
            page = self._pdf.page_indices.get(page.key)
        elif isinstance(page, PageRef):
            page = page.page
        if isinstance(page, int) and 0 <= page < len(self._pdf.pages):
            return int(page)
        return None


def _coordinate(view: list[Value], position: int | None) -> float | None:
    """The number at this position after the name of the view, unless it is left to the viewer."""
    if position is None or position + 1 >= len(view):
        return None
    number = view[position + 1]
    return number if isinstance(number, int | float) else None


def _areas(rect: Rect, quads: tuple[float, ...]) -> list[Rect]:
    """The lines of a link that wraps. They are ignored if any lies outside the rectangle."""
    points = list(zip(quads[::2], quads[1::2], strict=False))
    areas = [Rect.around(points[at : at + 4]) for at in range(0, len(points) - 3, 4)]
    return areas if len(areas) > 1 and all(map(rect.padded(1.0).contains, areas)) else [rect]
