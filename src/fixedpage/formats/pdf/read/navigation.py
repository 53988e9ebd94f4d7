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
_HIDDEN_FLAGS = 2 | 32


class Navigation:
    def __init__(self, source: Objects, frame: Callable[[int], PageFrame]) -> None:
        self._source = source
        self._frame = frame

    @cached_property
    def destinations(self) -> dict[str, Destination]:
        catalog = self._source.catalog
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
        return self._bookmarks(exporter, as_dictionary(self._source.catalog.get("Outlines")), set(), 0)

    def _bookmarks(
        self, exporter: Exporter, parent: Dictionary, seen: set[Ref], depth: int
    ) -> list[Bookmark]:
        self._source.limits.require("depth", depth, "The outline")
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
            last = len(self._source.pages) - 1
            steps = {} if page is None else {"NextPage": min(page + 1, last), "PrevPage": max(page - 1, 0)}
            index = {"FirstPage": 0, "LastPage": last, **steps}.get(as_name(action.get("N")))
            return None if index is None else Destination(index)
        value = direct(action.get("D") if kind == "GoTo" else entries.get("Dest"))
        return NamedDestination(as_text(value)) if isinstance(value, bytes | Name) else self.explicit(value)

    def _uri(self, value: Value) -> Uri | None:
        try:
            address = value.decode() if isinstance(value, bytes) else ""
        except UnicodeDecodeError:
            address = as_text(value)
        try:
            if base := as_text(as_dictionary(self._source.catalog.get("URI")).get("Base")):
                address = urljoin(base, address)
        except ValueError:
            return None
        address = address.strip("\0 ")
        # Viewers take a bare host name for a web address.
        return Uri("http://" * address.startswith("www.") + address) if address else None

    def explicit(self, value: Value) -> Destination | None:
        page, *rest = as_list(as_dictionary(value).get("D", value)) or [None]
        index = self._source.page_indices.get(page.key) if isinstance(page, Ref) else page
        index = index.page if isinstance(index, PageRef) else index
        if not isinstance(index, int) or not 0 <= index < len(self._source.pages):
            return None
        view: list[Value] = [
            item if isinstance(item, int | float | Name) else None for item in map(direct, rest)
        ]
        kind, *numbers = [*view, None, None, None, None, None]
        left, top = (None if at is None else numbers[at] for at in _CORNERS.get(as_name(kind), (None, None)))
        frame = self._frame(index)
        has_left, has_top = isinstance(left, int | float), isinstance(top, int | float)
        x, y = frame.to_page.apply(
            left if isinstance(left, int | float) else 0.0, top if isinstance(top, int | float) else 0.0
        )
        has_x, has_y = (has_top, has_left) if frame.rotate % 180 else (has_left, has_top)
        return Destination(
            int(index), x if has_x else None, y if has_y else None, view if as_name(kind) else None
        )


def _areas(rect: Rect, quads: tuple[float, ...]) -> list[Rect]:
    """The lines of a link that wraps. They are ignored if any lies outside the rectangle."""
    points = list(zip(quads[::2], quads[1::2], strict=False))
    areas = [Rect.around(points[at : at + 4]) for at in range(0, len(points) - 3, 4)]
    return areas if len(areas) > 1 and all(map(rect.padded(1.0).contains, areas)) else [rect]
