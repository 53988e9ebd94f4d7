"""A document whose pages are turned by quarter turns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from fixedpage.compose.renumbering import Renumbering
from fixedpage.compose.view import DocumentView
from fixedpage.geometry import Matrix
from fixedpage.model import Bookmark, Destination, Dictionary, Document, Group, Page, PageFrame, PrintSettings


class Rotated(DocumentView):
    """Turned clockwise by 90, 180 or 270 degrees.

    What is in PDF user space, such as annotations, stays as it is: the page's frame turns it.
    """

    def __init__(self, source: Document, degrees: int) -> None:
        super().__init__(source)
        self._degrees = degrees
        self._is_sideways = degrees != 180
        self._places = _TurnedPlaces(source, degrees)

    def page_size(self, index: int) -> tuple[float, float]:
        width, height = self.source.page_size(index)
        return (height, width) if self._is_sideways else (width, height)

    def page(self, index: int) -> Page:
        page = self.source.page(index)
        turn = _turn(page.width, page.height, self._degrees)
        area = page.rect.transformed(turn)
        frame = page.frame
        if frame is None and page.extras:
            frame = PageFrame(page.rect, page.rect)
        links = self._places.links(page.links)
        return replace(
            page,
            width=area.width,
            height=area.height,
            children=[Group(page.children, turn)] if page.children else (),
            links=[link._replace(rect=link.rect.transformed(turn)) for link in links],
            bleed_box=page.bleed_box and page.bleed_box.transformed(turn),
            content_box=page.content_box and page.content_box.transformed(turn),
            trim_box=page.trim_box and page.trim_box.transformed(turn),
            frame=frame and frame._replace(rotate=(frame.rotate + self._degrees) % 360),
            signature_spots={id: turn.apply(*point) for id, point in page.signature_spots.items()},
        )

    def print_settings(self, index: int | None = None) -> PrintSettings:
        """The paper turns with the page."""
        settings = self.source.print_settings(index)
        if not self._is_sideways or not settings.orientation:
            return settings
        features = dict(settings.features or {})
        features.pop("PageOrientation", None)
        was_landscape = settings.orientation.endswith("landscape")
        return settings._replace(
            orientation="portrait" if was_landscape else "landscape", features=features or None
        )

    @cached_property
    def outline(self) -> Sequence[Bookmark]:
        return self._places.outline(self.source.outline)

    @cached_property
    def destinations(self) -> Mapping[str, Destination]:
        return {name: self._places.destination(place) for name, place in self.source.destinations.items()}


class _TurnedPlaces(Renumbering):
    """Moves each destination to where its point lies on the turned page."""

    def __init__(self, source: Document, degrees: int) -> None:
        self._source = source
        self._degrees = degrees
        self._turns: dict[int, Matrix] = {}

    def destination(self, destination: Destination) -> Destination:
        page, x, y, _ = destination
        if x is None and y is None:
            return destination
        if page not in self._turns:
            self._turns[page] = _turn(*self._source.page_size(page), self._degrees)
        new_x, new_y = self._turns[page].apply(x or 0.0, y or 0.0)
        if self._degrees != 180:
            x, y = y, x  # a coordinate that was left open stays so, on the other axis
        return destination._replace(x=None if x is None else new_x, y=None if y is None else new_y)

    def dictionary(self, entries: Dictionary) -> Dictionary:
        return entries


def _turn(width: float, height: float, degrees: int) -> Matrix:
    """From a page of this size to the turned page."""
    if degrees == 90:
        return Matrix(0.0, 1.0, -1.0, 0.0, height, 0.0)
    if degrees == 180:
        return Matrix(-1.0, 0.0, 0.0, -1.0, width, height)
    return Matrix(0.0, -1.0, 1.0, 0.0, 0.0, width)
