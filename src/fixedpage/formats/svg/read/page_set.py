"""Which master pages are current where in a pageSet (SVG Print §3.4, §3.5)."""

from collections.abc import Sequence
from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import MASTER_PAGE, SVG
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN


class Masters(NamedTuple):
    default: Sequence[Element] = ()
    """The elements before the pageSet, until a background master page replaces them."""
    under: Element | None = None
    over: Element | None = None


def assign_masters(page_set: Element) -> dict[Element | None, Masters]:
    """The master pages that are current at each child. A master page is current at itself."""
    before = page_set.itersiblings(SVG + "*", preceding=True)
    current = Masters(tuple(element for element in before if element.tag not in NOT_DRAWN)[::-1])
    assigned: dict[Element | None, Masters] = {}
    for child in page_set:
        if child.tag == MASTER_PAGE:
            is_over = child.get("rendering-order", "").strip() == "over"
            current = current._replace(over=child) if is_over else Masters((), child, current.over)
        assigned[child] = current
    return assigned
