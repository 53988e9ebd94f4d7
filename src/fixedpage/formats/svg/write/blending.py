"""PDF's blend modes in the terms of CSS, where any clip, mask or opacity isolates a group."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby

from fixedpage.formats.svg.names import BLEND_MODES
from fixedpage.lower.display_list import blends
from fixedpage.model import Group, Node
from fixedpage.model.traversal import groups

_CSS_NAMES = {pdf: css for css, pdf in BLEND_MODES.items()}


def shown(nodes: Sequence[Node]) -> Sequence[Node]:
    """The nodes without those on hidden layers."""
    return _without_hidden(nodes) if any(map(_is_hidden, groups(nodes))) else nodes


def _without_hidden(nodes: Iterable[Node]) -> list[Node]:
    return [
        replace(node, children=_without_hidden(node.children)) if isinstance(node, Group) else node
        for node in nodes
        if not _is_hidden(node)
    ]


def _is_hidden(node: Node) -> bool:
    return isinstance(node, Group) and node.semantics is not None and node.semantics.hidden


def declarations(group: Group) -> dict[str, str]:
    if group.blend != "Normal":
        return {"mix-blend-mode": _CSS_NAMES.get(group.blend, "normal")}
    return {"isolation": "isolate"} if group.isolated and any(map(blends, group.children)) else {}


def lifted(nodes: Iterable[Node]) -> list[Node]:
    """The nodes with no blending inside a clip."""
    result: list[Node] = []
    for node in nodes:
        if isinstance(node, Group):
            children = lifted(node.children)
            if node.clip and not node.is_composited and any(map(blends, children)):
                node = replace(node, clip=None, children=_clipped(children, Group((), clip=node.clip)))
            else:
                node = replace(node, children=children)
        result.append(node)
    return result


def _clipped(nodes: Iterable[Node], wrapper: Group) -> list[Node]:
    """The nodes inside copies of `wrapper`, with each blend mode outside its copy."""
    result: list[Node] = []
    for is_blending, run in groupby(nodes, blends):
        if not is_blending:
            result.append(replace(wrapper, children=list(run)))
            continue
        for group in run:
            assert isinstance(group, Group)
            if group.blend != "Normal":
                inner = replace(wrapper, children=[replace(group, blend="Normal")])
                result.append(Group([inner], blend=group.blend))
            elif not group.transform:
                result.append(replace(group, children=_clipped(group.children, wrapper)))
            elif wrapper.clip and (inverse := group.transform.inverse()):
                moved = Group((), clip=wrapper.clip.transformed(inverse))
                result.append(replace(group, children=_clipped(group.children, moved)))
    return result
