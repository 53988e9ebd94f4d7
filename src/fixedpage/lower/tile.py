"""Tiles without flips, and tiles as plain copies."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from fixedpage.color import Color
from fixedpage.errors import InputError
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.images import Bitmap
from fixedpage.model import Group, Image, Node, Page, Path, Tile
from fixedpage.model.context import Rasterizer
from fixedpage.model.traversal import bounds, placed_nodes

_SMALL_BITMAP_PIXELS = 250_000
_SAMPLES = 64


def unflipped(tile: Tile) -> Tile:
    """A tile whose cell holds the mirrored copies."""
    if not any(tile.flip):
        return tile
    x0, y0, x1, y1 = tile.cell
    across = [(1.0, 0.0), (-1.0, 2 * x1)][: 1 + tile.flip[0]]
    down = [(1.0, 0.0), (-1.0, 2 * y1)][: 1 + tile.flip[1]]
    content = [clipped_cell(tile)]
    copies = [Group(content, Matrix(sx, 0.0, 0.0, sy, dx, dy)) for sy, dy in down for sx, dx in across]
    cell = Rect.sized(x0, y0, tile.cell.width * len(across), tile.cell.height * len(down))
    return replace(tile, children=copies, cell=cell, step=(cell.width, cell.height), flip=(False, False))


def enlarged(tile: Tile, across: int, down: int) -> Tile:
    """A tile without flips or gaps, as one whose cell holds so many copies of it."""
    if across == down == 1:
        return tile
    width, height = tile.cell.width, tile.cell.height
    content = [clipped_cell(tile)]
    copies = [
        Group(content, Matrix.translation(x * width, y * height)) for y in range(down) for x in range(across)
    ]
    cell = Rect.sized(tile.cell.x0, tile.cell.y0, width * across, height * down)
    return replace(tile, children=copies, cell=cell, step=(cell.width, cell.height))


def trimmed(tile: Tile) -> Tile:
    """A tile without flips, less the empty part of a cell that reaches over many other copies."""
    if tile.step is None:
        return tile
    width, height = tile.step
    if tile.cell.width <= 2 * width and tile.cell.height <= 2 * height:
        return tile
    ink = bounds(tile.children) or Rect(0.0, 0.0, 0.0, 0.0)
    cell = tile.cell.intersection(ink.padded(min(width, height) / 4))
    return replace(tile, cell=cell) if cell and cell.width and cell.height else tile


def clipped_cell(tile: Tile) -> Group:
    """One copy of the drawing, in its own space."""
    ink = bounds(tile.children)
    slack = min(tile.cell.width, tile.cell.height) * 2e-4
    overflows = ink is not None and not tile.cell.padded(slack).contains(ink)
    return Group(tile.children, clip=Geometry.rectangle(tile.cell) if overflows else None)


def background(tile: Tile) -> Color | Image | None:
    """The opaque colour, or the lone opaque image, with which the copies hide all that is beneath them."""
    if tile.step != (tile.cell.width, tile.cell.height):
        return None
    first_two = list(islice(placed_nodes(tile.children), 2))
    if not first_two or any(group.clip or group.is_composited for group in first_two[0].groups):
        return None
    node, matrix, _ = first_two[0]
    rect: Rect | None = None
    ground: Color | Image | None = None
    if isinstance(node, Image) and len(first_two) == 1 and not node.stencil and _is_opaque(node.bitmap):
        rect, ground = node.rect, node
    elif isinstance(node, Path) and isinstance(node.fill, Color) and node.fill.alpha == 1:
        rect, ground = node.geometry.as_rect(), node.fill
    inside = tile.cell.padded(-min(tile.cell.width, tile.cell.height) * 1e-3)
    return (
        ground if rect and not (matrix.b or matrix.c) and rect.transformed(matrix).contains(inside) else None
    )


@lru_cache(maxsize=16)
def average_color(bitmap: Bitmap) -> Color | None:
    """None if the image is broken, or too large to be worth decoding for this."""
    try:
        if bitmap.width * bitmap.height <= _SMALL_BITMAP_PIXELS:
            image = bitmap.pillow().convert("RGB")
            red, green, blue = image.reduce(image.size).tobytes()
            return Color((red / 255, green / 255, blue / 255))
    except InputError:
        pass  # whoever draws it reports that
    return None


def tile_color(tile: Tile, rasterize: Rasterizer) -> Color:
    """The average of its cell, alpha included."""
    page = Page(_SAMPLES, _SAMPLES)
    page.children = [Group([clipped_cell(tile)], Matrix.between(tile.cell, page.rect))]
    image = rasterize(page, 72, transparent=True).pillow().convert("RGBA")
    red, green, blue, alpha = image.reduce(image.size).tobytes()
    return Color((red / 255, green / 255, blue / 255), alpha / 255)


@lru_cache(maxsize=256)
def _is_opaque(bitmap: Bitmap) -> bool:
    """Many images have an alpha channel that they make no use of."""
    if not bitmap.has_alpha or bitmap.width * bitmap.height > _SMALL_BITMAP_PIXELS:
        return not bitmap.has_alpha
    try:
        planes = bitmap.planes()
    except InputError:
        return False
    return planes.alpha is None and planes.color_key is None


def placements(tile: Tile, area: Rect, most: int) -> list[Matrix] | None:
    """From the drawing's space to user space, for each copy that reaches `area`. None if over `most`."""
    if tile.step is None:
        return [tile.transform]
    inverse = tile.transform.inverse()
    if inverse is None:
        return []
    wanted = area.transformed(inverse)
    axes = []
    for axis, (step, flip) in enumerate(zip(tile.step, tile.flip, strict=True)):
        low, high = tile.cell[axis], tile.cell[axis + 2]
        first, last = (wanted[axis] - high) / step + 1e-6, (wanted[axis + 2] - low) / step - 1e-6
        if not last - first <= most + 1:
            return None
        indices = range(math.floor(first) + 1, math.ceil(last))
        axes.append([(-1.0, low + high + n * step) if flip and n % 2 else (1.0, n * step) for n in indices])
    if len(axes[0]) * len(axes[1]) > most:
        return None
    return [Matrix(sx, 0.0, 0.0, sy, dx, dy).then(tile.transform) for sy, dy in axes[1] for sx, dx in axes[0]]


def tile_copies(tile: Tile, area: Rect, most: int) -> list[Node] | None:
    """The tile as plain nodes in user space that cover `area`. None if that takes over `most` copies."""
    matrices = placements(tile, area, most)
    if matrices is None:
        return None
    content = [clipped_cell(tile)]
    copies: list[Node] = [Group(content, matrix) for matrix in matrices]
    return [Group(copies, opacity=tile.opacity)] if tile.opacity < 1 else copies
