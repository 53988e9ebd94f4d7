"""The backgrounds that neighbouring pages share, to be written once as master pages (SVG Print §3.3)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from fixedpage.lower.display_list import DisplayItem, assembled, display_list
from fixedpage.model import Glyphs, Node, Page
from fixedpage.model.traversal import placed_nodes

_FEWEST_LAYERS = 4


class Sheet(NamedTuple):
    master: Sequence[Node] | None
    """The master page that takes over here, which may be empty. None if the current one stays."""
    page: Page
    """Without what the master page draws."""


def with_masters(pages: Iterable[Page]) -> Iterator[Sheet]:
    """It looks one page ahead. Text never moves to a master page, so that it stays with its own."""
    current: list[DisplayItem] = []
    for page, following in pairwise(chain(pages, [None])):
        assert page is not None
        master = None
        if not current or len(_common(current, page)) < len(current):
            shared = _common(display_list(page.children), following) if following else []
            if len(shared) < _FEWEST_LAYERS:
                shared = []
            if shared or current:
                current, master = shared, assembled(shared)
        if current:
            page = replace(page, children=assembled(islice(display_list(page.children), len(current), None)))
        yield Sheet(master, page)


def _common(background: Iterable[DisplayItem], page: Page) -> list[DisplayItem]:
    """As much of the background as the page begins with."""
    found = []
    for one, other in zip(background, display_list(page.children), strict=False):
        if assembled([one]) != assembled([other]) or any(
            isinstance(a.node, Glyphs) for a in placed_nodes([one.node])
        ):
            break
        found.append(one)
    return found
