"""Which master pages belong to which page (SVG Print §3.3 to §3.5, §3.9)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import MASTER_PAGE, SVG
from fixedpage.formats.svg.read.elements import NOT_DRAWN
from fixedpage.formats.svg.read.source import Source
from fixedpage.formats.svg.read.state import State
from fixedpage.model import Node

if TYPE_CHECKING:
    from fixedpage.formats.svg.read.reader import Reader


class Masters(NamedTuple):
    default: Sequence[Element] = ()
    """The elements before the pageSet, until a background master page replaces them."""
    under: Element | None = None
    over: Element | None = None


def masters_of(source: Source, child: Element) -> Masters:
    """The master pages that are current at a child of the pageSet."""
    return source.keep("masters", lambda: _assign(source)).get(child, Masters())


def _assign(source: Source) -> dict[Element, Masters]:
    if source.page_set is None:
        return {}
    before = source.page_set.itersiblings(SVG + "*", preceding=True)
    current = Masters([element for element in before if element.tag not in NOT_DRAWN][::-1])
    assigned = {}
    for child in source.page_set:
        if child.tag != MASTER_PAGE:
            assigned[child] = current
        elif child.get("rendering-order", "").strip() == "over":
            current = current._replace(over=child)
        else:
            current = Masters((), child, current.over)
    return assigned


def brings_masters(use: Element) -> bool:
    return use.get("use-master-page", "").strip() == "external"


def draw_between(reader: Reader, masters: Masters, page: Element, root: State, page_set: State) -> list[Node]:
    """A page, or a use element in its place, between its master pages. The states are their parents'."""
    nodes = [node for element in masters.default for node in reader.element(element, root)]
    for layer in (masters.under, page, masters.over):
        if layer is not None:
            nodes += reader.element(
                layer, page_set, None if layer.tag == SVG + "use" else type(reader).children
            )
    return nodes


def draw_used_page(reader: Reader, use: Element, page: Element, state: State) -> list[Node]:
    state.page = page
    masters = masters_of(state.source, page) if brings_masters(use) else Masters()
    return draw_between(reader, masters, page, state, state)
