"""Rids a page of all that XPS lacks, keeping as much as possible as shapes and text."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from fixedpage.annotations.on_page import with_appearances
from fixedpage.color import Color
from fixedpage.formats import dropped_features
from fixedpage.formats.xps.write import gradients, tiles
from fixedpage.formats.xps.write.masks import alpha_mask
from fixedpage.lower.flatten import flatten
from fixedpage.lower.gradient import cone_sides
from fixedpage.lower.output_intent import with_output_intent
from fixedpage.model import (
    Dictionary,
    FunctionShading,
    Glyphs,
    Group,
    Image,
    MeshShading,
    Node,
    Page,
    Paint,
    RadialGradient,
    Semantics,
    Tile,
    WriteContext,
)
from fixedpage.model.traversal import bounds, paints


def lowered(page: Page, catalog: Dictionary, context: WriteContext) -> Page:
    page = with_output_intent(with_appearances(page, catalog), catalog, context)
    dropped_features.warn_of_all(page, context.log)
    return flatten(replace(page, children=_Rewriter().nodes(page.children)), context, _unsupported)


def _unsupported(node: Node) -> str | None:
    if not isinstance(node, Group):
        return next(filter(None, map(_unsupported_paint, paints(node))), None)
    if node.blend != "Normal":
        return "a blend mode"
    if node.knockout and len(node.children) > 1:
        return "a knockout group"
    if node.compositing != "sRGB":
        return f"compositing in {node.compositing}"
    if node.mask and (node.mask.kind != "alpha" or node.mask.transfer):
        return "a luminosity mask" if node.mask.kind != "alpha" else "a mask with a transfer function"
    first = node.children[0] if node.children else None
    if isinstance(first, Glyphs) and _is_forbidden(first) and paints(first):
        return "text in a font whose licence forbids embedding"
    return None


def _unsupported_paint(paint: Paint) -> str | None:
    if isinstance(paint, MeshShading):
        return "a mesh shading"
    if isinstance(paint, FunctionShading):
        return "a function shading"
    if isinstance(paint, RadialGradient) and gradients.is_inexpressible(paint):
        return "a radial gradient whose focus is outside its circle"
    if isinstance(paint, Tile) and tiles.is_inexpressible(paint):
        return "a pattern whose copies overlap many times"
    return None


def _is_forbidden(node: Node) -> bool:
    return isinstance(node, Glyphs) and not node.font.rights.embeddable


class _Rewriter:
    """Drops hidden layers, turns masks into alpha masks, and gives text what it needs to stay text."""

    def __init__(self) -> None:
        self._tiles: dict[int, list[Node]] = {}

    def nodes(self, nodes: Sequence[Node]) -> list[Node]:
        result: list[Node] = []
        for is_forbidden, run in groupby(nodes, _is_forbidden):
            if is_forbidden:
                result += self._unembedded([node for node in run if isinstance(node, Glyphs)])
                continue
            for node in run:
                if not isinstance(node, Group):
                    result.append(self._leaf(node))
                elif not (node.semantics and node.semantics.hidden):
                    result.append(self._group(node))
        return result

    def _unembedded(self, runs: list[Glyphs]) -> list[Node]:
        """A group that will become an image (S2.18), and its text in a font that may be embedded."""
        seen = [run for run in runs if paints(run)]
        text = " ".join(run.text for run in runs)
        return [Group([Group(seen)], semantics=Semantics(alt=text)), *map(_stand_in, runs)]

    def _group(self, group: Group) -> Group:
        children = self.nodes(group.children)
        semantics, mask = group.semantics, group.mask
        if semantics and semantics.actual_text is not None:
            texts = iter([semantics.actual_text])
            children = _respelled(children, texts)
            semantics = replace(semantics, alt=semantics.alt or next(texts, None))
        if mask:
            mask = alpha_mask(
                replace(mask, children=self.nodes(mask.children)), Group(children, clip=group.clip)
            )
        # What becomes an image must match what does not, so it has no transfer functions either.
        return replace(group, children=children, semantics=semantics, mask=mask, print_state=None)

    def _leaf(self, leaf: Node) -> Node:
        if isinstance(leaf, Image):
            return replace(leaf, stencil=self._paint(leaf.stencil)) if leaf.stencil else leaf
        assert not isinstance(leaf, Group)
        if isinstance(leaf.fill, Tile):
            leaf = replace(leaf, fill=self._paint(leaf.fill))
        if leaf.stroke and not isinstance(leaf.stroke.paint, Color):
            leaf = replace(leaf, stroke=replace(leaf.stroke, paint=self._paint(leaf.stroke.paint)))
        fill = leaf.fill
        if isinstance(fill, RadialGradient) and gradients.is_inexpressible(fill):
            # The cone will become an image, and clips keep its edges sharp.
            area = None if leaf.stroke or fill.background else bounds([leaf])
            for side in cone_sides(fill, area) if area else ():
                leaf = Group([leaf], clip=side)
        return leaf

    def _paint(self, paint: Paint) -> Paint:
        if not isinstance(paint, Tile):
            return paint
        if id(paint.children) not in self._tiles:
            self._tiles[id(paint.children)] = self.nodes(paint.children)
        return replace(paint, children=self._tiles[id(paint.children)])


def _stand_in(run: Glyphs) -> Glyphs:
    from fixedpage.fonts.matching import builtin_font

    font = builtin_font("sans")
    ids = [font.glyphs[text[:1] or " "] or font.glyphs[" "] for text in run.texts]
    return replace(run, font=font, ids=ids, fill=None, stroke=None, offsets=None, bold=False, italic=False)


def _respelled(nodes: Sequence[Node], texts: Iterator[str]) -> list[Node]:
    """Each run of glyphs as one cluster, which stands for the next of `texts`, or for nothing."""
    result: list[Node] = []
    for node in nodes:
        if isinstance(node, Group):
            node = replace(node, children=_respelled(node.children, texts))
        elif isinstance(node, Glyphs) and node.ids and not _is_forbidden(node):
            node = replace(node, texts=[next(texts, ""), *[""] * (len(node.ids) - 1)])
        result.append(node)
    return result
