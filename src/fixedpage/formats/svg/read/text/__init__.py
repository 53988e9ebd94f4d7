"""Text: from characters (`content`) by way of `shaping` and `layout` to nodes (`drawing`)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read.state import State
from fixedpage.model import Node

if TYPE_CHECKING:
    from fixedpage.formats.svg.read.reader import Reader
    from fixedpage.formats.svg.read.text.font_faces import Face


class Cluster(NamedTuple):
    """Characters, perhaps none, and the glyphs that draw them."""

    text: str
    glyphs: Sequence[int]
    face: Face | None = None
    """If None, the glyphs are those of the element's first font."""


def read_text(reader: Reader, element: Element, state: State) -> list[Node]:
    """Fonts are loaded only for a page that has text."""
    from fixedpage.formats.svg.read.text import content, drawing, layout, text_area

    text = content.collect(reader, element, state)
    if element.tag == SVG + "textArea":
        text_area.break_lines(reader, text)
    layout.lay_out(reader, text)
    return drawing.draw(reader, text)


def alternate_glyphs(reader: Reader, data: str, element: Element, state: State) -> list[Cluster] | None:
    if element.tag != SVG + "altGlyph":
        return None
    from fixedpage.formats.svg.read.text.alt_glyph import clusters_of

    return clusters_of(reader, data, element, state)
