"""`MarsReader`: SVG with the extensions that carry PDF's imaging model (§7.5)."""

from __future__ import annotations

from dataclasses import replace

from fixedpage.color import Color
from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.mars.markup import attributes
from fixedpage.formats.mars.names import ENTRIES, OWN, PDF
from fixedpage.formats.mars.read.svg import images, marked_content, paint, transparency
from fixedpage.formats.mars.read.svg.files import FlippedReader, files_of
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import ColorValue, State
from fixedpage.formats.svg.read.base_reader import Handler
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Glyphs, Group, Mask, Node, Paint, Path

_IMAGE = SVG + "image"
_PAINTED = {SVG + tag for tag in ("path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "text")}


class MarsReader(FlippedReader):
    def enter(self, element: Element, parent: State) -> State | None:
        state = super().enter(element, parent)
        if state:
            paint.find_patterns(state)
        return state

    def element(self, element: Element, parent: State, handler: Handler | None = None) -> list[Node]:
        if element.tag in (PDF + "Props", SVG + "Props"):
            return []
        if element.get(OWN + "stencil"):
            handler = images.read_stencil
        return super().element(element, parent, handler)

    def follow(self, reference: str, state: State) -> tuple[Element, State]:
        element, found = super().follow(reference, state)
        if isinstance(reference, paint.PatternAddress):
            found.style = found.style | {paint.TINT: reference.tint}
        return element, found

    def transform(self, element: Element, state: State) -> Matrix | None:
        matrix = super().transform(element, state)
        if element.tag != _IMAGE:
            return matrix
        # Acrobat's x and y apply outside the transform.
        shift = Matrix.translation(state.length(element, "x"), state.length(element, "y"))
        matrix = matrix.then(shift) if matrix else shift
        return None if matrix == Matrix() else matrix

    def group(self, element: Element, state: State, group: Group) -> Group:
        own = {name: text for name, text in attributes(element).items() if name.startswith((PDF, OWN))}
        if state.role == "clip":
            return group
        if element.tag in _PAINTED and (printing := paint.pattern_state(state)):
            group.children = [Group(group.children, print_state=printing)]
        if not own:
            return group
        if OWN + "hairline" in own:
            group.children = [_with_hairline(node) for node in group.children]
        if ENTRIES in own and element.tag == SVG + "g":
            group.extras = files_of(state.source).extras(state.source, element)
        transparency.apply(own, element, state, group)
        if PDF + "Mark" in own:
            return marked_content.marked(own[PDF + "Mark"], element, state, group)
        return group

    def color(self, value: ColorValue, state: State) -> Color:
        return state.style.get(paint.TINT) or paint.color(value, state)

    def paint_server(self, element: Element, state: State, box: Rect | None, opacity: float) -> Paint | None:
        if element.tag.startswith(SVG) and not local_name(element).endswith(("Shader", "Pattern")):
            return super().paint_server(element, state, box, opacity)
        try:
            return paint.server(self, element, state, opacity)
        except InputError as error:
            state.source.damage(f"The {local_name(element)} is left out. {error}", element)
            return None

    def mask(self, element: Element, state: State, box: Rect | None) -> Mask:
        if local_name(element) != "softMask":
            return super().mask(element, state, box)
        return transparency.soft_mask(self, element, state)

    def image(self, element: Element, state: State) -> list[Node]:
        return images.read_image(self, element, state)

    def text(self, element: Element, state: State) -> list[Node]:
        from fixedpage.formats.mars.read.svg.text import read_text

        return read_text(self, element, state)


def _with_hairline(node: Node) -> Node:
    """SVG has no thinnest line, so its width is only a stand-in."""
    if isinstance(node, Path | Glyphs) and node.stroke:
        return replace(node, stroke=replace(node.stroke, width=0.0))
    return node
