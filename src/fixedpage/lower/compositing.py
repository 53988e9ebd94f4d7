"""Pixels for part of a page, with the kinds of compositing that the rasteriser lacks."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np
from PIL import Image as Pillow
from PIL import ImageFilter

from fixedpage import budget
from fixedpage.color import BLACK, Color, Interpolation, from_space_array, to_space_array
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.images import Bitmap
from fixedpage.limits import MAX_COMPOSITED_PIXELS, MAX_FLATTENED_PIXELS, STEPS_PER_COMPOSITED_PIXEL
from fixedpage.lower.display_list import DisplayItem, assembled, blends, display_list, sees_backdrop
from fixedpage.model import Gradient, Group, Image, Node, Page, Paint, Path, Tile, WriteContext
from fixedpage.model.traversal import bounds, groups

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

Box = tuple[int, int, int, int]

_PIXELS_AT_ONCE = 1 << 16
_FRINGE = 6


def picture(
    nodes: Sequence[Node], area: Rect, dpi: float, context: WriteContext, *, on_paper: bool = False
) -> Image:
    """An image of the nodes over `area`, in points. It is transparent where they are, unless `on_paper`."""
    max_pixels = min(context.limits.pixels, MAX_FLATTENED_PIXELS)
    if any(map(_is_special, nodes)):  # which is slow, so large areas get no more than a pixel to a point
        max_pixels = min(max_pixels, max(MAX_COMPOSITED_PIXELS, math.ceil(area.width * area.height)))
    scale = min(
        dpi / 72,
        math.sqrt(max_pixels / (area.width * area.height)),
        2**15 / max(area.width, area.height),
    )
    width = min(max(int(area.width * scale), 1), max_pixels)
    height = min(max(int(area.height * scale), 1), max_pixels // width)
    placed = [Group(_plain(nodes), Matrix.between(area, Rect(0, 0, width, height)))]
    if any(map(_is_special, placed)) or (on_paper and any(map(blends, placed))):
        # A PDF page is blended before it meets the paper (ISO 32000-1 §11.4.7). SVG mixes with the paper.
        is_mixed = on_paper and any(group.compositing != "sRGB" for group in groups(placed))
        canvas = Pillow.new("RGBA", (width, height), "white" if is_mixed else 0)
        _Compositor(context).draw(canvas, placed)
        if on_paper:
            canvas = Pillow.alpha_composite(Pillow.new("RGBA", canvas.size, "white"), canvas).convert("RGB")
        bitmap = Bitmap.from_pillow(canvas)
    else:
        bitmap = context.rasterize(Page(width, height, placed), 72, transparent=not on_paper)
    return Image(without_fringe(bitmap) if bitmap.has_alpha else bitmap, area)


def without_fringe(bitmap: Bitmap) -> Bitmap:
    """With colour continued into the clear pixels, for viewers that scale colour and alpha apart."""
    pixels = bitmap.pillow()
    alpha = pixels.getchannel("A")
    if alpha.getextrema()[0]:
        return bitmap
    spread = pixels.convert("RGBa").filter(ImageFilter.BoxBlur(_FRINGE)).convert("RGBA")
    spread.paste(pixels, mask=alpha.point([0] + [255] * 255))
    spread.putalpha(alpha)
    return Bitmap.from_pillow(spread)


class _Compositor:
    """Draws nodes whose space is in pixels, each over no more of the canvas than it touches."""

    def __init__(self, context: WriteContext) -> None:
        self._context = context

    def draw(self, canvas: Pillow.Image, nodes: Sequence[Node]) -> None:
        for special, run in groupby(display_list(nodes), lambda item: _is_special(item.node)):
            for batch in [[item] for item in run] if special else [list(run)]:
                drawing = assembled(batch)
                if box := _window(canvas, drawing):
                    window, moved = canvas.crop(box), _moved(drawing, box)
                    result = (
                        self._special(window, next(display_list(moved)))
                        if special
                        else self._over(window, moved)
                    )
                    canvas.paste(result, box[:2])

    def _over(self, backdrop: Pillow.Image, nodes: Sequence[Node]) -> Pillow.Image:
        if not any(map(blends, nodes)):
            return Pillow.alpha_composite(backdrop, self._alone(backdrop.size, nodes))
        return self._alone(backdrop.size, [_as_node(backdrop), *nodes])

    def _alone(self, size: tuple[int, int], nodes: Sequence[Node]) -> Pillow.Image:
        budget.spend(size[0] * size[1] * STEPS_PER_COMPOSITED_PIXEL, "Compositing")
        return self._context.rasterize(Page(*size, nodes), 72, transparent=True).pillow().convert("RGBA")

    def _special(self, backdrop: Pillow.Image, item: DisplayItem) -> Pillow.Image:
        group = item.node
        assert isinstance(group, Group)
        matrix = group.transform.then(item.matrix) if group.transform else item.matrix
        inverse = matrix.inverse()
        if inverse is None:
            return backdrop

        def holding(node: Node) -> list[Node]:
            shell = replace(group, children=[Group([node], inverse)], knockout=False, compositing="sRGB")
            return assembled([item._replace(node=shell)])

        def drawn(canvas: Pillow.Image) -> Pillow.Image:
            if group.knockout:
                self._knock_out(canvas, [Group([child], matrix) for child in group.children])
            else:
                self.draw(canvas, [Group(group.children, matrix)])
            return canvas

        if sees_backdrop(group) and group.blend == "Normal" and group.compositing == "sRGB":
            whole = Path(Geometry.rectangle(Rect(0, 0, *backdrop.size)), BLACK)
            coverage = self._alone(backdrop.size, holding(whole))
            return _in_bands(_between, backdrop, drawn(backdrop.copy()), coverage)
        content = drawn(Pillow.new("RGBA", backdrop.size))
        if sees_backdrop(group):
            content = _in_bands(_without_backdrop, drawn(backdrop.copy()), backdrop, content)
        if group.compositing == "sRGB" or group.blend != "Normal":
            return self._over(backdrop, holding(_as_node(content)))
        source = self._alone(backdrop.size, holding(_as_node(content)))
        return _in_bands(partial(_mixed, space=group.compositing), backdrop, source)

    def _knock_out(self, canvas: Pillow.Image, nodes: Sequence[Node]) -> None:
        """Each node replaces those before it wherever its shape is (ISO 32000-1 §11.4.6)."""
        initial = canvas.copy()
        for node in nodes:
            if box := _window(canvas, [node]):
                window, moved = initial.crop(box), _moved([node], box)
                shape = self._alone(window.size, [_shape(part) for part in moved])
                self.draw(window, moved)
                canvas.paste(_in_bands(_knocked, canvas.crop(box), initial.crop(box), window, shape), box[:2])


def _plain(nodes: Iterable[Node]) -> list[Node]:
    """What is seen of the nodes. Their layers and tags mean nothing away from their document."""
    return [
        replace(node, children=_plain(node.children), semantics=None) if isinstance(node, Group) else node
        for node in nodes
        if not (isinstance(node, Group) and node.semantics and node.semantics.hidden)
    ]


def _is_special(node: Node) -> bool:
    if not isinstance(node, Group):
        return False
    is_special = node.knockout or node.compositing != "sRGB" or sees_backdrop(node)
    return is_special or any(map(_is_special, node.children))


def _window(canvas: Pillow.Image, nodes: Sequence[Node]) -> Box | None:
    ink = bounds(nodes)
    box = Rect(0, 0, *canvas.size).intersection(ink and ink.padded(1))
    if not box or not box.width or not box.height:
        return None
    return math.floor(box.x0), math.floor(box.y0), math.ceil(box.x1), math.ceil(box.y1)


def _moved(nodes: Sequence[Node], box: Box) -> list[Node]:
    return [Group(nodes, Matrix.translation(-box[0], -box[1]))]


def _as_node(pixels: Pillow.Image) -> Image:
    return Image(Bitmap.from_pillow(pixels), Rect(0, 0, *pixels.size), interpolate=False)


def _shape(node: Node) -> Node:
    """The node with all its opacity taken away."""
    if isinstance(node, Group):
        return Group([_shape(child) for child in node.children], node.transform, node.clip)
    if isinstance(node, Image):
        return replace(node, stencil=BLACK) if node.stencil else Path(Geometry.rectangle(node.rect), BLACK)
    stroke = node.stroke and replace(node.stroke, paint=_solid(node.stroke.paint))
    return replace(node, fill=node.fill and _solid(node.fill), stroke=stroke)


def _solid(paint: Paint) -> Paint:
    if isinstance(paint, Color):
        return BLACK
    if isinstance(paint, Tile):
        return replace(paint, children=[_shape(child) for child in paint.children], opacity=1.0)
    if isinstance(paint, Gradient):
        return replace(paint, stops=[stop._replace(color=BLACK) for stop in paint.stops], ramp=None)
    return paint._replace(opacity=1.0)


def _in_bands(combine: Callable[..., Pillow.Image], *images: Pillow.Image) -> Pillow.Image:
    """A few rows at a time, since arithmetic takes many times the memory of the pixels."""
    width, height = images[0].size
    result, rows = Pillow.new("RGBA", (width, height)), max(1, _PIXELS_AT_ONCE // width)
    for top in range(0, height, rows):
        budget.spend(rows * width * STEPS_PER_COMPOSITED_PIXEL, "Compositing")
        box = 0, top, width, min(height, top + rows)
        result.paste(combine(*(image.crop(box) for image in images)), box)
    return result


def _premultiplied(pixels: Pillow.Image) -> Array:
    values = np.asarray(pixels, np.float32) / 255
    values[..., :3] *= values[..., 3:]
    return values


def _from_premultiplied(values: Array) -> Pillow.Image:
    values[..., :3] /= np.maximum(values[..., 3:], 1e-6)
    return Pillow.fromarray((values.clip(0, 1) * 255 + 0.5).astype(np.uint8))


def _alpha(pixels: Pillow.Image) -> Array:
    return np.asarray(pixels.getchannel("A"), np.float32)[..., None] / 255


def _between(before: Pillow.Image, after: Pillow.Image, coverage: Pillow.Image) -> Pillow.Image:
    start = _premultiplied(before)
    return _from_premultiplied(start + (_premultiplied(after) - start) * _alpha(coverage))


def _without_backdrop(drawn: Pillow.Image, backdrop: Pillow.Image, alone: Pillow.Image) -> Pillow.Image:
    """A group's own share in what it drew over `backdrop`. `alone` gives its alpha (ISO 32000-1 §11.4.8)."""
    values = _premultiplied(drawn) - _premultiplied(backdrop) * (1 - _alpha(alone))
    values[..., 3:] = _alpha(alone)
    return _from_premultiplied(values)


def _knocked(
    before: Pillow.Image, initial: Pillow.Image, drawn: Pillow.Image, shape: Pillow.Image
) -> Pillow.Image:
    """`drawn` is a node over `initial`. What came `before` shows only outside the node's shape."""
    earlier = _premultiplied(before) - _premultiplied(initial)
    return _from_premultiplied(_premultiplied(drawn) + earlier * (1 - _alpha(shape)))


def _mixed(backdrop: Pillow.Image, source: Pillow.Image, space: Interpolation) -> Pillow.Image:
    """`source` over `backdrop`, with their colours mixed in `space` (SVG Print §5.1)."""
    result = np.array(Pillow.alpha_composite(backdrop, source))
    below, above = np.asarray(backdrop), np.asarray(source)
    mixing = (above[..., 3] > 0) & (above[..., 3] < 255) & (below[..., 3] > 0)
    # A drawing has far fewer pairs of colours than pixels.
    pairs = np.concatenate([below, above], axis=-1).view(np.uint64)[..., 0][mixing]
    distinct, places = np.unique(pairs, return_inverse=True)
    under, over = np.hsplit(distinct.view(np.uint8).reshape(-1, 8) / 255, 2)
    share = over[:, 3:] / (over[:, 3:] + under[:, 3:] * (1 - over[:, 3:]))
    start, end = to_space_array(under[:, :3], space), to_space_array(over[:, :3], space)
    if space == "LCHab":
        _align_hues(start, end)
    rgb = from_space_array(start + (end - start) * share, space)
    result[..., :3][mixing] = (rgb.clip(0, 1) * 255 + 0.5).astype(np.uint8)[places]
    return Pillow.fromarray(result)


def _align_hues(start: Array, end: Array) -> None:
    """Let gray take the other colour's hue, and the hue turn the shorter way round."""
    for gray, other in ((start, end), (end, start)):
        gray[:, 2] = np.where(gray[:, 1] < 1e-3, other[:, 2], gray[:, 2])
    end[:, 2] -= np.round(end[:, 2] - start[:, 2])
