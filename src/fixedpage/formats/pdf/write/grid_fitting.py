"""Small text as outlines whose horizontal edges lie between rows of pixels, as hinting would put them."""

import math
from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise

from fixedpage.fonts import Font
from fixedpage.fonts.sfnt import i16
from fixedpage.geometry import Geometry, Matrix, Pen
from fixedpage.model import Glyphs

_X_HEIGHT_FIELD = 86  # in the OS/2 table
_USUAL_X_HEIGHT = 0.52  # ems
_LEVEL, _SHORTEST_EDGE = 1e-4, 0.03  # ems
_THINNEST_BAR, _THICKEST_BAR = 0.3, 1.1  # pixels
_TIE_BREAK = 0.01  # pixels. A mirrored copy rounds to the mirrored row


def fitted_outline(run: Glyphs, to_pixels: Matrix) -> Geometry:
    """The run's outline in user space. The run and the matrix must both be upright."""
    scale = to_pixels.d
    _, baseline = to_pixels.apply(run.x, run.y)
    run = replace(run, y=run.y + (round(baseline + math.copysign(_TIE_BREAK, scale)) - baseline) / scale)
    pixels_per_em = max(1, round(run.size * abs(scale) + _TIE_BREAK))
    shapes = {glyph: _fitted_glyph(run.font, glyph, pixels_per_em) for glyph in set(run.ids)}
    pen = Pen()
    for glyph, (x, y) in zip(run.ids, run.origins(), strict=True):
        pen.extend(shapes[glyph].transformed(Matrix(run.size, 0.0, 0.0, -1 / abs(scale), x, y)))
    return pen.geometry()


def _fitted_glyph(font: Font, glyph: int, pixels_per_em: int) -> Geometry:
    """Its x is in ems, and its y in pixels."""
    outline = font.outline(glyph)
    xs, ys = outline.coords[0::2], outline.coords[1::2]

    # Small letters are rounded up, since they need the rows most.
    x_height = i16(font.table("OS/2"), _X_HEIGHT_FIELD) / font.units_per_em
    x_height = (x_height if x_height > 0 else _USUAL_X_HEIGHT) * pixels_per_em
    zones = {0.0: 0, x_height: math.ceil(x_height)}
    if (cap_height := font.cap_height * pixels_per_em) > x_height:
        zones[cap_height] = max(round(cap_height), zones[x_height])
    heights = _interpolated([y * pixels_per_em for y in ys], zones)

    edges = set()
    for ((x0, y0), (x1, y1)), height in zip(pairwise(zip(xs, ys, strict=True)), heights, strict=False):
        if abs(y1 - y0) < _LEVEL and abs(x1 - x0) > _SHORTEST_EDGE:
            edges.add(height)
    coords = list(outline.coords)
    coords[1::2] = _interpolated(heights, _rows(sorted(edges)))
    return Geometry(outline.verbs, coords)


def _rows(edges: list[float]) -> dict[float, int]:
    """Where each horizontal edge goes. Two that lie close together are a bar, which fills one row."""
    rows = {}
    while edges:
        edge = edges.pop(0)
        if edges and _THINNEST_BAR < edges[0] - edge < _THICKEST_BAR:
            top = edges.pop(0)
            rows[edge] = math.floor((edge + top) / 2)
            rows[top] = rows[edge] + 1
        else:
            rows[edge] = round(edge)
    return rows


def _interpolated(heights: list[float], moves: dict[float, int]) -> list[float]:
    """The heights once the rising keys of `moves` have gone to their values."""
    anchors = list(moves)
    if not anchors:
        return heights
    result = []
    for height in heights:
        place = bisect_right(anchors, height)
        below, above = anchors[max(place - 1, 0)], anchors[min(place, len(anchors) - 1)]
        slope = (moves[above] - moves[below]) / (above - below) if above != below else 1.0
        result.append(moves[below] + (height - below) * slope)
    return result
