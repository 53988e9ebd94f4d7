"""The backgrounds that neighbouring pages share, to be written once as master pages (SVG Print §3.3)."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from fixedpage.geometry import Rect
from fixedpage.lower.display_list import DisplayItem, assembled, display_list
from fixedpage.model import Glyphs, Node, Page
from fixedpage.model.traversal import placed_nodes

_FEWEST_LAYERS = 4

Opening = tuple[Rect | None, ...]


class Sheet(NamedTuple):
    master: Sequence[Node] | None
    """The master page that takes over here, which may be empty. None if the current one stays."""
    page: Page
    """Without what the master page draws."""


def opening(page: Page) -> Opening | None:
    """What is equal for pages that share a master page: where their first layers are. None if it has none."""
    layers = list(islice(display_list(page.children), _FEWEST_LAYERS))
    if len(layers) < _FEWEST_LAYERS or any(map(_has_text, layers)):
        return None
    return tuple(layer.box() for layer in layers)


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
        if assembled([one]) != assembled([other]) or _has_text(one):
            break
        found.append(one)
    return found


def _has_text(layer: DisplayItem) -> bool:
    return any(isinstance(placed.node, Glyphs) for placed in placed_nodes([layer.node]))
