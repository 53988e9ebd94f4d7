"""Putting the nodes of a page into named groups, and cutting glyph runs where the name changes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from operator import itemgetter

from fixedpage.model import Glyphs, Group, Node, Semantics
from fixedpage.textlayout.scopes import Address

Labels = Mapping[Address, Mapping[int, Semantics | None]]
"""For a node, what it means from each of some glyphs on. None leaves that part as it is."""


def with_names(nodes: Sequence[Node], labels: Labels) -> list[Node]:
    holders = {address[:length] for address in labels for length in range(1, len(address))}
    return _grouped(nodes, (), labels, holders)


def _grouped(nodes: Sequence[Node], outer: Address, labels: Labels, holders: set[Address]) -> list[Node]:
    parts: list[tuple[Semantics | None, Node]] = []
    for number, node in enumerate(nodes):
        address = (*outer, number)
        if type(node) is Group and address in holders:
            node = replace(node, children=_grouped(node.children, address, labels, holders))
        own = labels.get(address)
        if own and type(node) is Glyphs:
            parts += _cut(node, own)
        elif own:
            parts.append((own[min(own)], node))
        else:
            # Spaces that are a run of their own belong to the word before them.
            parts.append((parts[-1][0] if parts and _is_blank(node) else None, node))
    result: list[Node] = []
    for semantics, run in groupby(parts, itemgetter(0)):
        members = [node for _, node in run]
        result += [Group(members, semantics=semantics)] if semantics else members
    return result


def _is_blank(node: Node) -> bool:
    while type(node) is Group and len(node.children) == 1 and not node.semantics:
        node = node.children[0]
    return type(node) is Glyphs and node.text.isspace()


def _cut(run: Glyphs, labels: Mapping[int, Semantics | None]) -> Iterator[tuple[Semantics | None, Glyphs]]:
    changes = [next(same) for _, same in groupby(sorted(labels), labels.__getitem__)]
    if len(changes) == 1:
        yield labels[changes[0]], run
        return
    pens = list(accumulate(run.advances, initial=0.0))
    for change, (start, end) in zip(changes, pairwise([0, *changes[1:], len(run.ids)]), strict=True):
        part = replace(
            run,
            x=run.x + pens[start] * run.size,
            ids=run.ids[start:end],
            advances=run.advances[start:end],
            texts=run.texts[start:end],
            offsets=run.offsets and run.offsets[start:end],
        )
        yield labels[change], part
