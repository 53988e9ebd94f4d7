"""Rewriting the PDF-shaped values inside a drawing, such as the layers of its groups."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.compose.renumbering import Renumbering
from fixedpage.model.nodes import Group, Image, Node, Semantics
from fixedpage.model.paint import Paint, Tile


class NodeRewriter:
    """Nodes that were shared stay shared, and those that hold no value stay as they are.

    `prefix` is put before the name of every group.
    """

    def __init__(self, renumbering: Renumbering, prefix: str = "") -> None:
        self._prefix = prefix
        self._renumbering = renumbering
        self._done: dict[int, Sequence[Node]] = {}

    def nodes(self, nodes: Sequence[Node]) -> Sequence[Node]:
        if id(nodes) not in self._done:
            new = [self._node(node) for node in nodes]
            unchanged = all(one is other for one, other in zip(nodes, new, strict=True))
            self._done[id(nodes)] = nodes if unchanged else new
        return self._done[id(nodes)]

    def _node(self, node: Node) -> Node:
        if isinstance(node, Group):
            return self._group(node)
        if isinstance(node, Image):
            stencil = node.stencil and self._paint(node.stencil)
            return node if stencil is node.stencil else replace(node, stencil=stencil)
        if node.fill and (fill := self._paint(node.fill)) is not node.fill:
            node = replace(node, fill=fill)
        if node.stroke and (paint := self._paint(node.stroke.paint)) is not node.stroke.paint:
            node = replace(node, stroke=replace(node.stroke, paint=paint))
        return node

    def _paint(self, paint: Paint) -> Paint:
        if isinstance(paint, Tile) and (children := self.nodes(paint.children)) is not paint.children:
            return replace(paint, children=children)
        return paint

    def _group(self, group: Group) -> Group:
        if (children := self.nodes(group.children)) is not group.children:
            group = replace(group, children=children)
        if group.mask and (children := self.nodes(group.mask.children)) is not group.mask.children:
            group = replace(group, mask=replace(group.mask, children=children))
        if group.semantics and (self._prefix or group.semantics.layer or group.semantics.marked):
            group = replace(group, semantics=self._semantics(group.semantics))
        if group.print_state:
            group = replace(group, print_state=self._renumbering.dictionary(group.print_state))
        return group

    def _semantics(self, semantics: Semantics) -> Semantics:
        marked = semantics.marked
        if marked and marked.properties:
            marked = marked._replace(properties=self._renumbering.dictionary(marked.properties))
        name = semantics.name and self._prefix + semantics.name
        return replace(semantics, name=name, layer=self._renumbering.value(semantics.layer), marked=marked)
