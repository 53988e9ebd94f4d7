"""Inkscape's pages, which are rectangles on one large drawing."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG, XML_LANG
from fixedpage.formats.svg.read import pages, values, viewports
from fixedpage.formats.svg.read.documents.base import SvgDocument
from fixedpage.formats.svg.read.svg_file import SvgFile
from fixedpage.formats.svg.read.svg_reader import SvgReader
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model import Glyphs, Group, Node, Page
from fixedpage.model.traversal import bounds

_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_PAGES = f"{{*}}namedview/{_INKSCAPE}page"
_VIEWS = f"{SVG}defs/{SVG}view[@viewBox]"
_VERSION = re.compile(r"(\d{1,4})\.(\d{1,4})")
_FIRST_WITH_VIEWS = (1, 5)
_BOXES_PER_NODE = 16  # that can be compared with a page in the time that a node is made


class _Located(NamedTuple):
    """A node with its place on the drawing, in points."""

    node: Node
    box: Rect
    children: Sequence["_Located"] = ()


def page_elements(root: Element) -> list[Element]:
    """Later versions of Inkscape write view elements, which in any other file are no pages."""
    found = root.findall(_PAGES)
    version = _VERSION.match(root.get(_INKSCAPE + "version", ""))
    if not found and version and (int(version[1]), int(version[2])) >= _FIRST_WITH_VIEWS:
        return root.findall(_VIEWS)
    return found


class InkscapePages(SvgDocument):
    """The drawing is made once, and each page gets the part that touches it."""

    def __init__(self, source: SvgFile) -> None:
        super().__init__(source)
        reader = SvgReader(source)
        self._frame = frame = pages.root_frame(reader)
        state = reader.outside(source.root, (0.0, 0.0))
        matrix = IDENTITY
        if values.has_area(frame.box or frame.viewport):
            matrix = viewports.enter_viewport(source.root, state, frame.viewport, frame.box)
        # A page is measured in user units, but from the corner of the viewport.
        to_points = Matrix.scaling(matrix.a * reader.unit, matrix.d * reader.unit)
        self._areas = []
        for element in page_elements(source.root):
            box = state.attribute(element, "viewBox", values.view_box, None) or state.rect(element)
            if values.has_area(area := box.transformed(to_points)):
                self._areas.append(area)
            else:
                source.damage("A page has no size, and is left out.", element)
        self.page_count = len(self._areas)

    @cached_property
    def _drawing(self) -> tuple[list[_Located], SvgReader]:
        reader = SvgReader(self.source)
        reader.page_area = Rect.around(corner for area in self._areas for corner in area.corners)
        return _located(pages.draw_in_points(reader, self._frame, None), IDENTITY), reader

    def draw(self, reader: SvgReader, index: int) -> Page:
        area, (drawing, drawn_by) = self._areas[index], self._drawing
        shift = Matrix.translation(-area.x0, -area.y0)
        page = Page(area.width, area.height, language=self.source.root.get(XML_LANG) or None)
        nodes = _touching(reader, drawing, area)
        page.children = pages.background(reader, page.rect) + ([Group(nodes, shift)] if nodes else [])
        links = [link for link in drawn_by.links if _overlap(link.rect, area)]
        page.links = [link._replace(rect=link.rect.transformed(shift)) for link in links]
        for name, box in drawn_by.anchors.items():
            if _overlap(box, area):
                reader.anchors[name] = box.transformed(shift)
        return page

    def page_size(self, index: int) -> tuple[float, float]:
        return self._areas[index].width, self._areas[index].height


def _located(nodes: Sequence[Node], matrix: Matrix) -> list[_Located]:
    found = []
    for node in nodes:
        if isinstance(node, Group):
            if children := _located(node.children, node.transform.then(matrix) if node.transform else matrix):
                corners = (corner for child in children for corner in child.box.corners)
                found.append(_Located(node, Rect.around(corners), children))
        elif box := _ink_of_text(node) if isinstance(node, Glyphs) else bounds([node]):
            found.append(_Located(node, box.transformed(matrix)))
    return found


def _ink_of_text(glyphs: Glyphs) -> Rect:
    """Closer than `bounds`, so that the text of one page is not found on its neighbour."""
    box = glyphs.box().union(glyphs.outline().bounds())
    return box.padded(glyphs.stroke.width) if glyphs.stroke else box


def _overlap(box: Rect, area: Rect) -> bool:
    return box.x0 < area.x1 and box.x1 > area.x0 and box.y0 < area.y1 and box.y1 > area.y0


def _touching(reader: SvgReader, drawing: Sequence[_Located], area: Rect) -> list[Node]:
    nodes: list[Node] = []
    for node, box, children in drawing:
        if not _overlap(box, area):
            continue
        if not isinstance(node, Group):
            nodes.append(node)
        elif inside := _touching(reader, children, area):
            nodes.append(replace(node, children=inside))
    reader.spend(len(nodes) + len(drawing) // _BOXES_PER_NODE)
    return nodes
