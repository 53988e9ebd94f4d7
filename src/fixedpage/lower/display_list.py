"""A tree of nodes as a flat display list, which can be cut anywhere and put together again."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model import Group, Node
from fixedpage.model.traversal import bounds


@dataclass(slots=True, eq=False)
class Wrapper:
    """One use of a group that only moves, clips or names its children."""

    group: Group


class DisplayItem(NamedTuple):
    """A node, the wrappers around it from the outside in, and its transform to the root's space."""

    node: Node
    wrappers: tuple[Wrapper, ...] = ()
    matrix: Matrix = IDENTITY

    def box(self) -> Rect | None:
        """Its bounds in the root's space."""
        return bounds(assembled([self]))


def display_list(
    nodes: Iterable[Node], wrappers: tuple[Wrapper, ...] = (), matrix: Matrix = IDENTITY
) -> Iterator[DisplayItem]:
    for node in nodes:
        if isinstance(node, Group) and node.children and _can_be_cut(node):
            inner = node.transform.then(matrix) if node.transform else matrix
            yield from display_list(node.children, (*wrappers, Wrapper(node)), inner)
        else:
            yield DisplayItem(node, wrappers, matrix)


def assembled(parts: Iterable[DisplayItem], depth: int = 0) -> list[Node]:
    """The tree again. Neighbours that share a wrapper share its group."""
    nodes: list[Node] = []
    for wrapper, run in groupby(
        parts, lambda item: item.wrappers[depth] if depth < len(item.wrappers) else None
    ):
        if wrapper is None:
            nodes += [item.node for item in run]
        else:
            nodes.append(replace(wrapper.group, children=assembled(run, depth + 1)))
    return nodes


def _can_be_cut(group: Group) -> bool:
    semantics = group.semantics
    is_whole = semantics is not None and (semantics.hidden or semantics.alt or semantics.actual_text)
    return not (group.is_composited or group.compositing != "sRGB" or is_whole)


def blends(node: Node) -> bool:
    """Whether it, or something in it, has a blend mode that reaches what lies beneath it."""
    if not isinstance(node, Group):
        return False
    return node.blend != "Normal" or (not node.isolated and any(map(blends, node.children)))


def sees_backdrop(group: Group) -> bool:
    """Whether the children are drawn on a surface of their own, and yet blend with what lies beneath it.

    CSS and PDFium isolate every such surface (ISO 32000-1 §11.4.5).
    """
    return group.is_composited and not group.isolated and any(map(blends, group.children))
