"""The text and textArea elements."""

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.text import content, drawing, layout, text_area
from fixedpage.model import Node


def read_text(reader: Reader, element: Element, state: State) -> list[Node]:
    text = content.collect(reader, element, state)
    if element.tag == SVG + "textArea":
        text_area.break_lines(text)
    layout.lay_out(reader, text)
    return drawing.draw(reader, text)
