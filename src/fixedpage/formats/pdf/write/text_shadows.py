"""Keeps shadowed text searchable.

Word draws each letter and then its shadow or relief, which many readers of PDF extract as "SSeeaa".
Drawn one layer after the other, the words stay whole.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise

from fixedpage.model import Glyphs, Group, Node, Path

FEWEST_SHADOWED_RUNS = 4
"""Two letters and their shadows. Fewer nodes need not be looked at."""

NEAR = 0.16  # ems
_MAX_RUNS_COMPARED = 400  # all pairs of them are compared

_Stack = list[tuple[Node, Glyphs]]
"""The same glyphs several times in nearly one place, each with the node that holds it."""


def with_shadows_apart(nodes: Sequence[Node]) -> Sequence[Node]:
    """The nodes in an order that looks the same."""
    runs = [None if type(node) is Path else _run_of(node) for node in nodes]
    if not any(_repeats(one, other) for one, other in pairwise(runs) if one and other):
        return nodes
    result: list[Node] = []
    for is_text, pairs in groupby(zip(nodes, runs, strict=True), lambda pair: pair[1] is not None):
        if not is_text:
            result += (node for node, _ in pairs)
            continue
        for _, alike in groupby(_stacks([(node, run) for node, run in pairs if run]), len):
            stacks = list(alike)
            in_turn = zip(*stacks, strict=True) if len(stacks[0]) > 1 and _stand_apart(stacks) else stacks
            result += (node for each in in_turn for node, _ in each)
    return result


def _run_of(node: Node) -> Glyphs | None:
    """A run, even inside a group that only names it."""
    if type(node) is Group and len(node.children) == 1:
        if node.clip or node.transform or node.is_composited:
            return None
        node = node.children[0]
    return node if type(node) is Glyphs else None


def _repeats(one: Glyphs, other: Glyphs) -> bool:
    return (
        one.ids == other.ids
        and one.font is other.font
        and abs(one.x - other.x) + abs(one.y - other.y) < NEAR * one.size
    )


def _stacks(pairs: _Stack) -> Iterator[_Stack]:
    stack = pairs[:1]
    for pair in pairs[1:]:
        if not _repeats(stack[-1][1], pair[1]):
            yield stack
            stack = []
        stack.append(pair)
    yield stack


def _stand_apart(stacks: list[_Stack]) -> bool:
    """Whether no copy would get beneath one of another colour that it covers now."""
    runs = [run for stack in stacks for _, run in stack]
    if len(runs) > _MAX_RUNS_COMPARED or any(run.stroke or run.bold for run in runs):
        return False
    inks = [
        (layer, run.fill, box)
        for stack in stacks
        for layer, (_, run) in enumerate(stack)
        if (box := run.outline().bounds())
    ]
    return not any(
        layer > later_layer and fill != later_fill and box.intersection(later_box)
        for (layer, fill, box), (later_layer, later_fill, later_box) in combinations(inks, 2)
    )
