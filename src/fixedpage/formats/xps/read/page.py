"""A FixedPage part as a page (XPS §10.3), with the places of its links and named elements."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import values
from fixedpage.formats.xps.read.elements import LANGUAGE, ElementReader
from fixedpage.formats.xps.read.properties import Shared
from fixedpage.formats.xps.read.resources import Scope
from fixedpage.formats.xps.read.values import attributes_of
from fixedpage.geometry import Geometry, Matrix, Point, Rect
from fixedpage.model import Glyphs, Group, Node, Page
from fixedpage.model.traversal import bounds, leaves

_TO_POINTS = Matrix.scaling(values.POINTS_PER_UNIT)
_LARGEST_SIDE = 1e12  # XPS table 18-1
_MOST_AREAS_PER_LINK = 16

_Clips = tuple[tuple[Geometry, Matrix], ...]


class ReadPage(NamedTuple):
    page: Page
    links: list[tuple[Rect, str]]
    anchors: dict[str, Point]
    """The top left of each element that is a link target."""


def page_size(root: Element, part: str) -> tuple[float, float]:
    """In points."""
    if local_name(root) != "FixedPage":
        raise InputError(f"The part {part} should hold a FixedPage, but holds {local_name(root)}.")
    try:
        width, height = (
            values.number(values.required(attributes_of(root), name)) for name in ("Width", "Height")
        )
    except InputError as error:
        raise InputError(f"The page {part} has no size. {error}") from None
    if not (1e-3 < width <= _LARGEST_SIDE and 1e-3 < height <= _LARGEST_SIDE):
        raise InputError(f"The page {part} has the impossible size {width:g} by {height:g}.")
    return width * values.POINTS_PER_UNIT, height * values.POINTS_PER_UNIT


def read_page(shared: Shared, part: str, anchor_names: Collection[str]) -> ReadPage:
    root = shared.package.markup(part, shared.log.add)
    page = Page(*page_size(root, part))
    language = root.get(LANGUAGE)
    page.language = None if language == "und" else language
    # Boxes that do not fit the page give way to their defaults (XPS §10.3.1 and §10.3.2).
    bleed, content = _box(root, "BleedBox"), _box(root, "ContentBox")
    page.bleed_box = bleed if bleed and bleed.padded(0.01).contains(page.rect) else None
    page.content_box = content if content and page.rect.padded(0.01).contains(content) else None

    reader = ElementReader(shared, part, language)
    nodes, _ = reader.children(root, {}, Scope(part, {}))
    page.children = [Group(nodes, _TO_POINTS)]
    result = ReadPage(page, [], {})
    if reader.links or anchor_names:
        for group, matrix, clips in _groups(nodes, _TO_POINTS):
            name = group.semantics and group.semantics.name
            if name and name in anchor_names and (areas := _areas(group, matrix, page.rect)):
                result.anchors.setdefault(name, (areas[0].x0, areas[0].y0))
            if id(group) in reader.links:
                uri = reader.links[id(group)][1]
                result.links.extend((area, uri) for area in _areas(group, matrix, _inside(clips, page.rect)))
    return result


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
            if len(node.children) > 1 or type(node.children[0]) is Group:
                yield from _groups(node.children, inner, inner_clips)


def _inside(clips: _Clips, page: Rect) -> Rect | None:
    visible: Rect | None = page
    for clip, matrix in clips:
        box = clip.bounds()
        visible = box.transformed(matrix).intersection(visible) if box else None
    return visible


def _areas(group: Group, matrix: Matrix, clip: Rect | None) -> list[Rect]:
    """Where the group's leaves are, or one rectangle around them all if they are many."""
    areas = []
    for node, to_page, _ in leaves(group.children, matrix):
        box = node.box() if isinstance(node, Glyphs) else bounds([node])
        if area := box and box.transformed(to_page).intersection(clip):
            areas.append(area)
    if len(areas) > _MOST_AREAS_PER_LINK:
        return [Rect.around(corner for area in areas for corner in area.corners)]
    return areas
