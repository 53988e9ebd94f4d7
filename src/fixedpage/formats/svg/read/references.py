"""Addresses that keep their meaning when they are inherited into another file."""

from typing import Self

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.read.cascade import Style
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.svg_file import SvgFile

_MARKERS = ("marker-start", "marker-mid", "marker-end")


class BoundAddress(str):
    """An address, with the file and the page in which it was written."""

    source: SvgFile
    page: Element | None

    def __new__(cls, address: str, state: State) -> Self:
        bound = super().__new__(cls, address)
        bound.source, bound.page = state.source, state.page
        return bound

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BoundAddress) and other.source is self.source and str(self) == str(other)

    def __hash__(self) -> int:
        return hash((str(self), self.source))


def with_bound_addresses(state: State) -> Style:
    """The style of an element, for content that comes from another file."""
    style = dict(state.style)
    for name in ("fill", "stroke"):
        if type(style[name].address) is str:
            style[name] = style[name]._replace(address=BoundAddress(style[name].address, state))
    for name in _MARKERS:
        if type(style[name]) is str:
            style[name] = BoundAddress(style[name], state)
    return style
