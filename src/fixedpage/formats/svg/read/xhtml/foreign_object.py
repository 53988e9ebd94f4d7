"""The foreignObject element (SVG 2 §12.3)."""

from collections.abc import Iterator

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.read import values, viewports
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text.font_faces import has_first_choice
from fixedpage.formats.svg.read.xhtml.box_tree import root_box
from fixedpage.formats.svg.read.xhtml.boxes import Box, Paragraph
from fixedpage.formats.svg.read.xhtml.fragments import Placed, joined
from fixedpage.formats.svg.read.xhtml.layout import Layout
from fixedpage.geometry import IDENTITY, Rect
from fixedpage.model import Node

_SLACK_ACROSS, _SLACK_DOWN = 0.25, 1.0  # as shares of the size


def read_foreign_object(reader: Reader, element: Element, state: State) -> list[Node]:
    viewport = state.rect(element)
    if viewport.width < 0 or viewport.height < 0:
        raise InputError("A foreignObject element has a negative size.")
    if not values.has_area(viewport):
        return []
    state.measure(viewport)
    inside = state.child(state.style)
    inside.viewport = size = viewport.width, viewport.height
    root, layout = root_box(reader, element, inside), Layout(reader)
    parts = [Placed(layout.blocks(root, *size), 0.0, 0.0), *layout.positioned(root, *size)]
    nodes = joined(parts, viewport.height).paint(viewport.x0, viewport.y0)
    clip = viewports.clip_of(state, viewport)
    if clip and not all(map(has_first_choice, _text_states(root))):
        # The box was made to fit another font, and must not cut off this one.
        clip = Rect.sized(clip.x0, clip.y0, clip.width * (1 + _SLACK_ACROSS), clip.height * (1 + _SLACK_DOWN))
    return viewports.place_in_viewport(nodes, IDENTITY, clip)


def _text_states(box: Box) -> Iterator[State]:
    for child in box.children:
        if isinstance(child, Paragraph):
            yield from (piece.span.state for piece in child.text.pieces)
        for inner in child.atoms.values() if isinstance(child, Paragraph) else [child]:
            yield from _text_states(inner)
