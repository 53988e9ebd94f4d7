"""A FixedPage part as a page (XPS §10.3), with the places of its links and named elements."""

from collections.abc import Collection, Container, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import values
from fixedpage.formats.xps.read.elements import ElementReader
from fixedpage.formats.xps.read.properties import PackageReader
from fixedpage.formats.xps.read.resource_dictionaries import Scope
from fixedpage.formats.xps.read.values import attributes_of
from fixedpage.formats.xps.read.vocabulary import LANGUAGE
from fixedpage.geometry import Geometry, Matrix, Point, Rect
from fixedpage.model import Glyphs, Group, Node, Page
from fixedpage.model.traversal import bounds

_TO_POINTS = Matrix.scaling(values.POINTS_PER_UNIT)
_BOX_TOLERANCE = 0.01  # points
_SMALLEST_SIDE = 1e-3
_LARGEST_SIDE = 1e12  # XPS table 18-1
_MAX_RECTANGLES_PER_LINK = 16
_MAX_LINKS_TESTED_FOR_OVERLAP = 300

_Clips = tuple[tuple[Geometry, Matrix], ...]


class PageWithLinks(NamedTuple):
    page: Page
    links: list[tuple[Rect, str]]
    """The area and the URI of each hyperlink."""
    anchors: dict[str, Point]
    """The top left of each element that is a link target."""


def page_size(root: Element, part: str) -> tuple[float, float]:
    """The width and height of a FixedPage, in points."""
    if local_name(root) != "FixedPage":
        raise InputError(f"The part {part} should hold a FixedPage, but holds {local_name(root)}.")
    try:
        attributes = attributes_of(root)
        width = values.number(values.required(attributes, "Width"))
        height = values.number(values.required(attributes, "Height"))
    except InputError as error:
        raise InputError(f"The page {part} has no size. {error}") from None
    if not (_SMALLEST_SIDE < width <= _LARGEST_SIDE and _SMALLEST_SIDE < height <= _LARGEST_SIDE):
        raise InputError(f"The page {part} has the impossible size {width:g} by {height:g}.")
    return width * values.POINTS_PER_UNIT, height * values.POINTS_PER_UNIT


def read_page(package_reader: PackageReader, part: str, anchor_names: Collection[str]) -> PageWithLinks:
    root = package_reader.package.markup(part, package_reader.log.add, indentation=False)
    page = Page(*page_size(root, part))
    language = root.get(LANGUAGE)
    if language != "und":
        page.language = language
    # Boxes that do not fit the page give way to their defaults (XPS §10.3.1 and §10.3.2).
    bleed, content = _box(root, "BleedBox"), _box(root, "ContentBox")
    if bleed and bleed.padded(_BOX_TOLERANCE).contains(page.rect):
        page.bleed_box = bleed
    if content and page.rect.padded(_BOX_TOLERANCE).contains(content):
        page.content_box = content

    reader = ElementReader(package_reader, part, language)
    nodes, _ = reader.children(root, {}, Scope(part, {}))
    page.children = [Group(nodes, _TO_POINTS)]
    result = PageWithLinks(page, [], {})
    if reader.links or anchor_names:
        for group, matrix, clips in _groups(nodes, _TO_POINTS):
            name = group.semantics and group.semantics.name
            if name and name in anchor_names and (corner := _corner(group, matrix, page)):
                result.anchors.setdefault(name, corner)
            if id(group) in reader.links:
                uri = reader.links[id(group)][1]
                areas = _areas(group, matrix, _inside(clips, page.rect), reader.links)
                result.links.extend((area, uri) for area in areas)
        result.links[:] = _uncovered(result.links)
    return result


def _corner(group: Group, matrix: Matrix, page: Page) -> Point | None:
    """The top left of its first leaf. Office makes a link target of every run, so those need no box."""
    run, (a, b, c, d, e, f) = group.children[0], matrix
    if type(run) is Glyphs and a > 0 < d and not (b or c or run.sideways):
        x, y = a * run.x + e, d * (run.y - run.font.ascent * run.size) + f
        if 0 <= x <= page.width and 0 <= y <= page.height:
            return x, y
    areas = _areas(group, matrix, page.rect)
    return (areas[0].x0, areas[0].y0) if areas else None


def _uncovered(links: list[tuple[Rect, str]]) -> list[tuple[Rect, str]]:
    """Of overlapping links only the topmost works (M9.2), but some viewers take the first.

    One that is wholly covered stays beneath its cover, so that its address is not lost.
    """
    if len(links) > _MAX_LINKS_TESTED_FOR_OVERLAP:
        return links
    result = []
    for place, (area, uri) in enumerate(links, 1):
        parts = [area]
        for cover, other in links[place:]:
            may_overlap = cover.y0 < area.y1 and area.y0 < cover.y1
            if other != uri and may_overlap and len(parts) < _MAX_RECTANGLES_PER_LINK:
                parts = list(chain.from_iterable(_without(part, cover) for part in parts))
        result += [(part, uri) for part in parts or [area]]
    return result


def _without(area: Rect, cover: Rect) -> list[Rect]:
    """The rectangles of `area` that lie outside `cover`.

    The boxes of neighbouring lines overlap a little, which is no reason to cut them up.
    """
    both = area.intersection(cover)
    if not both or 2 * both.width * both.height <= min(box.width * box.height for box in (area, cover)):
        return [area]
    sides = (
        area._replace(y1=both.y0),
        both._replace(x0=area.x0, x1=both.x0),
        both._replace(x0=both.x1, x1=area.x1),
        area._replace(y0=both.y1),
    )
    return [side for side in sides if side.width > 0 and side.height > 0]


def _box(root: Element, name: str) -> Rect | None:
    try:
        return values.box(root.get(name, "")).transformed(_TO_POINTS)
    except InputError:
        return None


def _groups(
    nodes: Sequence[Node], matrix: Matrix, clips: _Clips = ()
) -> Iterator[tuple[Group, Matrix, _Clips]]:
    """Each group, with the transform from its inner space to page space and the clips that hold there."""
    for node in nodes:
        if type(node) is Group:
            inner = node.transform.then(matrix) if node.transform else matrix
            inner_clips = (*clips, (node.clip, inner)) if node.clip else clips
            yield node, inner, inner_clips
            yield from _groups(node.children, inner, inner_clips)


def _inside(clips: _Clips, page: Rect | None) -> Rect | None:
    visible = page
    for clip, matrix in clips:
        box = clip.bounds()
        visible = box.transformed(matrix).intersection(visible) if box else None
    return visible


def _leaf_areas(
    nodes: Sequence[Node], matrix: Matrix, clip: Rect | None, others: Container[int]
) -> Iterator[Rect]:
    for node in nodes:
        if not isinstance(node, Group):
            box = node.box() if isinstance(node, Glyphs) else bounds([node])
            if area := box and box.transformed(matrix).intersection(clip):
                yield area
        elif id(node) not in others:
            inner = node.transform.then(matrix) if node.transform else matrix
            inner_clip = _inside(((node.clip, inner),), clip) if node.clip else clip
            yield from _leaf_areas(node.children, inner, inner_clip, others)


def _areas(group: Group, matrix: Matrix, clip: Rect | None, others: Container[int] = ()) -> list[Rect]:
    """Where the group's leaves are, or one rectangle around them all if they are many.

    `others` has the `id` of each group whose own link overrides this one (M9.3).
    """
    areas = list(_leaf_areas(group.children, matrix, clip, others))
    if len(areas) > _MAX_RECTANGLES_PER_LINK:
        return [Rect.around(corner for area in areas for corner in area.corners)]
    return areas
