"""Figures: the pictures and drawings of a page that are content, and no decoration."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from fixedpage.fonts.plain_text import plain_text
from fixedpage.geometry import Rect
from fixedpage.limits import MAX_PASSAGES_COMPARED, MAX_RULINGS_PER_PAGE
from fixedpage.textlayout.artwork import Artwork, Picture
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.linework import MAX_THICKNESS_POINTS, is_free_form
from fixedpage.textlayout.lists import drawn_bullet
from fixedpage.textlayout.stray_passages import interleaved
from fixedpage.textlayout.structure_places import Entry, Place

_SEAM_POINTS = 0.75
"""Images that come so near are strips or tiles of one."""
_DRAWING_GAP_POINTS = 12.0
_MIN_DRAWING_POINTS = 48.0
_MIN_DRAWING_SHAPES = 3
_BACKGROUND_SHARE = 0.5
"""Of the page's text: a picture that lies behind more of it is a background, or the scan of that text."""


def with_figures(passages: list[Passage], artwork: Artwork, entries: Sequence[Entry]) -> list[Passage]:
    """The passages of a page with one for each figure among them."""
    places = {entry.name: entry.place for entry in entries}
    bullets = {drawn_bullet(line) for passage in passages for line in passage.lines}
    by_place: dict[Place | None, list[Picture]] = {}
    for picture in artwork.pictures:
        if not picture.scope.is_artifact and picture.address not in bullets:
            place = next((places[name] for name in picture.scope.names if name in places), None)
            by_place.setdefault(place and (place.within("Figure") or place), []).append(picture)
    # The structure's figures that have a description are passages already.
    passages = [
        each._replace(pictures=by_place.pop(each.place, ())) if each.description else each
        for each in passages
    ]
    lines = [line.box for passage in passages for line in passage.lines]
    groups = [(place, group) for place, own in by_place.items() for group in _touching(own, _SEAM_POINTS)]
    groups += [(None, drawing) for drawing in _drawings(artwork, places)]
    figures = []
    for place, group in groups:
        figure = Passage("Figure", (), place, plain_text(group[0].scope.description).strip(), pictures=group)
        if figure.description or not _is_decoration(figure.box, lines):
            figures.append(figure)
    return interleaved(passages, figures)


def _drawings(artwork: Artwork, places: dict[str, Place]) -> Iterator[list[Picture]]:
    """The clusters of curved and slanted shapes, each with the other shapes within its bounds."""
    shapes = [
        shape
        for shape in artwork.shapes[:MAX_RULINGS_PER_PAGE]
        if not (shape.scope.is_artifact or shape.scope.description)
        and places.keys().isdisjoint(shape.scope.names)
    ]
    free_form = [shape for shape in shapes if is_free_form(shape)]
    if len(free_form) < _MIN_DRAWING_SHAPES:
        return
    seeds = [Picture(box, None, shape.scope, shape.address) for shape in free_form if (box := shape.box)]
    parts = [Picture(box, None, shape.scope, shape.address) for shape in shapes if (box := shape.box)]
    for group in _touching(seeds, _DRAWING_GAP_POINTS)[:MAX_PASSAGES_COMPARED]:
        box = Passage("Figure", (), pictures=group).box
        if len(group) >= _MIN_DRAWING_SHAPES and min(box.width, box.height) >= _MIN_DRAWING_POINTS:
            around = box.padded(_DRAWING_GAP_POINTS)
            if own := [part for part in parts if around.contains(part.box)]:
                parts = [part for part in parts if not around.contains(part.box)]
                yield own


def _touching(pictures: Iterable[Picture], gap: float) -> list[list[Picture]]:
    """The groups of pictures that have one description and no wider gap between them."""
    groups: list[tuple[Rect, list[Picture]]] = []
    for picture in pictures:
        box, members = picture.box, [picture]
        for at in range(len(groups) - 1, max(len(groups) - MAX_PASSAGES_COMPARED, 0) - 1, -1):
            other_box, others = groups[at]
            if others[0].scope.description == picture.scope.description and other_box.intersection(
                box.padded(gap)
            ):
                others += members
                box, members = box.union(other_box), others
                del groups[at]
        groups.append((box, members))
    return [members for _, members in groups]


def _is_decoration(box: Rect, lines: Sequence[Rect]) -> bool:
    if min(box.width, box.height) < MAX_THICKNESS_POINTS:
        return True
    return sum(map(box.contains, lines)) > max(_BACKGROUND_SHARE * len(lines), 1)
