"""From XHTML elements to boxes and paragraphs (CSS 2.1 §9.2, CSS Text 3 §4)."""

import re
from functools import partial

from lxml import etree

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import SVG, XHTML
from fixedpage.formats.svg.read import counters, images, values, viewports
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.cascade import Style
from fixedpage.formats.svg.read.colors import ColorValue, PaintValue
from fixedpage.formats.svg.read.declarations import NO_DECLARATIONS
from fixedpage.formats.svg.read.properties import IS_TINY, PRESERVING
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text.content import cased
from fixedpage.formats.svg.read.text.shaping import advances_of
from fixedpage.formats.svg.read.text.spans import Piece, Span, Text
from fixedpage.formats.svg.read.xhtml.boxes import ATOM, Box, Paragraph, Picture, edges
from fixedpage.formats.svg.read.xhtml.styles import CASCADE, IGNORED, NOT_SHOWN
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Group, Node

_WHITE_SPACE = re.compile(r"[ \t\r\n]+")
_TAB_SIZE = 8  # spaces
_DEFAULT_SIZE = (300.0, 150.0)  # CSS 2.1 §10.3.2
_NOT_TEXT = (
    "input",
    "textarea",
    "select",
    "canvas",
    "video",
    "iframe",
    "object",
    "embed",
    "progress",
    "meter",
    "math",
)
_SCRIPT_SHIFTS = {"sub": (-1 / 5, -1.0), "super": (1 / 3, 1.0)}
"""As browsers have them: a share of the font size, and some pixels."""
_LAYOUTS = {
    **dict.fromkeys(["block", "inline-block", "list-item", "flow-root", "inline"], "block"),
    **dict.fromkeys(["flex", "inline-flex"], "flex"),
    **dict.fromkeys(["table", "inline-table"], "table"),
    **dict.fromkeys(["table-row-group", "table-header-group", "table-footer-group"], "table-row-group"),
    **{name: name for name in ("table-row", "table-cell")},
}
_OF_HTML_TEXT: Style = {
    "fill": PaintValue(ColorValue(None)),
    "fill-opacity": 1.0,
    "stroke": PaintValue(),
    "dominant-baseline": "auto",
    "alignment-baseline": "auto",
    "writing-mode": False,
    IS_TINY: False,
}
"""SVG's properties have no effect on it, and it is painted in `color`."""


def root_box(reader: Reader, element: Element, state: State) -> Box:
    """The content of a foreignObject element."""
    inside = state.child(CASCADE.initial | state.style)
    inside.extent = None
    root = anonymous_box(inside, "block")
    _Builder(reader, root).fill(element)
    return root


def anonymous_box(parent: State, display: str) -> Box:
    element = etree.Element(XHTML + "div")
    style = CASCADE.compute(element, parent.style, NO_DECLARATIONS, parent.source.warn)
    return Box(element, parent.child(style | _OF_HTML_TEXT), display)


class _ParagraphBuilder:
    """Collects characters, collapsing white space. It starts inside the inline elements that are open."""

    def __init__(self, lineage: list[tuple[Element, State]]) -> None:
        self.text = Text("", [], [], set())
        self.atoms: dict[int, Box] = {}
        self._parts: list[str] = []
        self._count = 0
        self._tabs: set[int] = set()
        self._open: list[Span] = []
        self._after_space = True
        for element, state in lineage:
            self.open(element, state)

    def open(self, element: Element, state: State) -> None:
        span = Span(element, state, self._open[-1] if self._open else None, self._count)
        if span.parent:
            span.parent.parts.append(span)
        self.text.spans.append(span)
        self._open.append(span)

    def close(self) -> None:
        self._open.pop().end = self._count

    def add_text(self, data: str) -> None:
        style = self._open[-1].state.style
        mode = style["white-space-collapse"]
        data = cased(data, style["text-transform"]).replace(ATOM, "")
        for number, line in enumerate(
            data.split("\n") if mode in (*PRESERVING, "preserve-breaks") else [data]
        ):
            if number:
                self.add_break()
            if mode in PRESERVING:
                line = line.replace("\r", "")
                self._tabs.update(self._count + tab.start() for tab in re.finditer("\t", line))
                self._add(line.replace("\t", " "))
                continue
            line = _WHITE_SPACE.sub(" ", line)
            self._add(line.removeprefix(" ") if self._after_space else line)
            self._after_space |= line.endswith(" ")

    def add_break(self) -> None:
        self.text.breaks.add(self._count)
        self._add(" ")
        self._after_space = True

    def add_atom(self, box: Box) -> None:
        """It gets no piece, so nothing shapes or draws its character."""
        self.atoms[self._count] = box
        self._parts.append(ATOM)
        self._count += 1
        self._after_space = False

    def _add(self, data: str) -> None:
        if data:
            piece = Piece(self._open[-1], self._count, self._count + len(data))
            piece.span.parts.append(piece)
            self.text.pieces.append(piece)
            self._parts.append(data)
            self._count, self._after_space = piece.end, False

    def finish(self) -> Paragraph | None:
        while self._open:
            self.close()
        if not self._count:
            return None
        text = self.text
        text.characters = "".join(self._parts)
        text.clear_positions()
        for at in self.atoms:
            text.xs[at] = 0.0  # which ends the chunk before it
        advances = advances_of(text)
        for span in text.spans[1:]:
            if span.end > span.start:
                padding, margin = edges(span.state, "padding"), edges(span.state, "margin")
                advances[span.start] += padding.left + margin.left
                advances[span.end - 1] += padding.right + margin.right
                text.dxs[span.start] += padding.left + margin.left
                if span.end < self._count:
                    text.dxs[span.end] += padding.right + margin.right
        if self._tabs:
            self._widen_tabs(advances)
        return Paragraph(text, self.atoms, advances)

    def _widen_tabs(self, advances: list[float]) -> None:
        """Each reaches the next tab stop (CSS Text 3 §4.1.2), counted from the last forced break."""
        x = 0.0
        for at, advance in enumerate(advances):
            if at in self._tabs and advance > 0:
                interval = _TAB_SIZE * advance
                advances[at] = interval - (x + advance / 2) % interval + advance / 2
                self.text.dxs[at] += advances[at] - advance
            x = 0.0 if at in self.text.breaks else x + advances[at]


class _Builder:
    """Gives one box its children."""

    def __init__(self, reader: Reader, box: Box) -> None:
        self._reader, self._box = reader, box
        self._lineage = [(box.element, box.state)]
        self._paragraph = _ParagraphBuilder(self._lineage)
        self._items = 0

    def fill(self, element: Element) -> None:
        self._add_content(element)
        self._end_paragraph()

    def _add_content(self, element: Element) -> None:
        self._add_text(element.text)
        for child in element:
            if state := self._enter(child):
                self._add_element(child, state)
            self._add_text(child.tail)

    def _add_text(self, data: str | None) -> None:
        if data:
            self._reader.spend(len(data))
            self._paragraph.add_text(data)

    def _enter(self, element: Element) -> State | None:
        parent = self._lineage[-1][1]
        source, name = parent.source, local_name(element)
        self._reader.spend(1, parent.depth + 1)
        sheet = source.sheet.declarations.get(element, NO_DECLARATIONS)
        style = CASCADE.compute(element, parent.style, sheet, source.warn)
        if style["display"] == "none":
            return None
        # Markup that was copied out of a web page has lost XHTML's namespace, and so is in SVG's.
        if name in _NOT_TEXT or not element.tag.startswith((XHTML, SVG)):
            source.damage(f"The element {name} in a foreignObject cannot be drawn, and is left out.", element)
            return None
        for key, what in NOT_SHOWN.items():
            if style[key] != "none":
                source.damage(f"The {what} of an element in a foreignObject is left out.", element)
        ignored = [key for key in IGNORED if style[key] != "none"]
        ignored += ["writing-mode"] * style["writing-mode"]
        ignored += ["flex-wrap"] * (style["flex-wrap"] != "nowrap")
        ignored += [f"display: {style['display']}"] * (style["display"] not in (*_LAYOUTS, "contents"))
        for key in ignored:
            source.warn(f"In a foreignObject, {values.quoted(key)} is ignored.", element)
        shift = style["vertical-align"]
        if shift in _SCRIPT_SHIFTS:
            share, pixels = _SCRIPT_SHIFTS[shift]
            shift = values.Length(share * parent.font_size + pixels)
        if isinstance(shift, values.Length):
            style["baseline-shift"] = shift
        return parent.child(style | _OF_HTML_TEXT)

    def _add_element(self, element: Element, state: State) -> None:
        name, display = local_name(element).lower(), state.style["display"]
        box = Box(element, state, _LAYOUTS.get(display, "block"))
        is_item = self._box.display == "flex" and len(self._lineage) == 1
        is_inline = display.startswith("inline") and not is_item and not box.is_out_of_flow
        if name == "br":
            self._paragraph.add_break()
            return
        if name in ("img", "svg"):
            box.picture = self._picture(element, state)
        elif display == "contents" or (display == "inline" and is_inline):
            self._lineage.append((element, state))
            self._paragraph.open(element, state)
            self._add_content(element)
            self._paragraph.close()
            self._lineage.pop()
            return
        else:
            _Builder(self._reader, box).fill(element)
        if display == "list-item":
            box.marker = self._marker(box)
        box.link = next((outer for outer, _ in self._lineage[1:] if outer.tag == XHTML + "a"), None)
        if is_inline:
            self._paragraph.add_atom(box)
        else:
            self._end_paragraph()
            self._box.children.append(box)

    def _end_paragraph(self) -> None:
        if paragraph := self._paragraph.finish():
            self._box.children.append(paragraph)
        self._paragraph = _ParagraphBuilder(self._lineage)

    def _marker(self, item: Box) -> Paragraph | None:
        start = item.state.attribute(self._box.element, "start", values.number, 1.0)
        label = counters.marker(item.state.style["list-style-type"], int(start) + self._items)
        self._items += 1
        holder = anonymous_box(item.state, "block")
        builder = _ParagraphBuilder([(holder.element, holder.state)])
        builder.add_text(label)
        return builder.finish()

    def _picture(self, element: Element, state: State) -> Picture | None:
        if local_name(element) == "svg":
            box = state.attribute(element, "viewBox", values.view_box, None)
            size = (box.width, box.height) if box and values.has_area(box) else _DEFAULT_SIZE
            return Picture(*size, partial(self._draw_svg, element, self._lineage[-1][1]))
        try:
            size = images.natural_size(element, state) or _DEFAULT_SIZE
        except InputError as error:
            state.source.damage(f"An image in a foreignObject is left out. {error}", element)
            return None
        return Picture(*size, partial(images.read_image, self._reader, element, state))

    def _draw_svg(self, element: Element, parent: State, place: Rect) -> list[Node]:
        def draw(reader: Reader, element: Element, state: State) -> list[Node]:
            return viewports.read_viewport(reader, element, state, place.width, place.height)

        outside = parent.child(parent.style)
        outside.move(shift := Matrix.translation(place.x0, place.y0))
        return [Group(self._reader.element(element, outside, draw), shift)]
