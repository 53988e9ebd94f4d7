"""Draws a page between its master pages (SVG Print §3.3 to §3.5, §3.9)."""

from dataclasses import replace

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import USE
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.page_set import Masters
from fixedpage.formats.svg.read.state import State
from fixedpage.model import Node


def brings_masters(use: Element) -> bool:
    return use.get("use-master-page", "").strip() == "external"


def draw_between(reader: Reader, masters: Masters, page: Element, root: State, page_set: State) -> list[Node]:
    """A page, or a use element in its place, between its master pages. The states are their parents'."""

    def master(element: Element | None) -> list[Node]:
        if element is None:
            return []
        return reader.element(element, replace(page_set, page=element), type(reader).children)

    under = [node for element in masters.default for node in reader.element(element, root)]
    under, over = under + master(masters.under), master(masters.over)
    return under + reader.element(page, page_set, None if page.tag == USE else type(reader).children) + over


def draw_used_page(reader: Reader, use: Element, page: Element, state: State) -> list[Node]:
    state.page = page
    masters = state.source.masters.get(page, Masters()) if brings_masters(use) else Masters()
    return draw_between(reader, masters, page, state, state)
