"""Paints with tiles: as a tiling pattern, or copy by copy (ISO 32000-1 §8.7.3)."""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot
from typing import cast

from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.canvas import Canvas, cover, covering
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.formats.pdf.write.paints import has_tiles
from fixedpage.formats.pdf.write.xobjects import form_entries
from fixedpage.geometry import Matrix, Rect
from fixedpage.lower.tile import average_color, background, clipped_cell, placements, unflipped
from fixedpage.model import Dictionary, Group, Image, Path, Stream, Tile

_MAX_COPIES_DRAWN_SINGLY = 64
_CELL_CACHE_SIZE = 256
_NODES_PER_OVERLAP = 25
_SEAM = 1.0  # its width, in the page's units
_COLORED_TILING = {"PatternType": 1, "PaintType": 1, "TilingType": 2}


def fill_with_tile(canvas: Canvas, tile: Tile, area: Rect) -> None:
    """Paint at least `area`. The caller has set the clip.

    Viewers round a pattern's cell to whole pixels, so a few copies are better drawn one by one.
    """
    content = canvas.content
    if tile.opacity < 1:
        solid = Path(covering(area), replace(tile, opacity=1.0))
        canvas.draw([Group([solid], opacity=tile.opacity)])
        return
    most = 1 if content.is_from_pdf or has_tiles(tile) else _MAX_COPIES_DRAWN_SINGLY
    matrices = placements(tile, area, most)
    if matrices is None and not content.is_from_pdf and _is_too_fine(content, tile):
        cover(canvas, area, content.file.tile_color(tile))
        return
    if matrices is not None and len(matrices) <= 1:
        canvas.draw([replace(clipped_cell(tile), transform=matrix) for matrix in matrices])
        return
    content.corrections.charge(tile, area, content.state)
    has_underlay = not content.is_from_pdf and _draw_underlay(canvas, tile, area, matrices)
    if matrices:
        _draw_copies(canvas, tile, matrices)
    elif has_underlay or has_tiles(tile):
        _fill_with_pattern(canvas, unflipped(tile), area)
    else:
        _fill_with_pattern(canvas, content.corrections.fitted_tile(unflipped(tile), content.state), area)


def _is_too_fine(content: ContentStream, tile: Tile) -> bool:
    """Such a tile is its average colour (XPS §18.7.1). Viewers draw nothing, or one of its colours."""
    a, b, c, d, _, _ = tile.transform.then(content.to_page())
    across, down = tile.cell.width, tile.cell.height
    longer_side = max(across * hypot(a, b), down * hypot(c, d))
    return tile.step == (across, down) and longer_side < content.corrections.finest_tile


def _draw_underlay(canvas: Canvas, tile: Tile, area: Rect, matrices: Sequence[Matrix] | None) -> bool:
    """Where anti-aliased copies meet, the paper would show. So something of their colour lies beneath.

    False if the tile has no opaque background, so that nothing may lie beneath it.
    """
    ground = background(tile)
    if isinstance(ground, Image) and matrices:
        seam = _SEAM / (tile.transform.then(canvas.content.to_page()).stretch or 1.0)
        across, down = min(seam, tile.cell.width / 2), min(seam, tile.cell.height / 2)
        shift = Matrix.translation(*tile.transform._replace(e=0.0, f=0.0).apply(across, down))
        _draw_copies(canvas, tile, [matrix.then(shift) for matrix in matrices])
    elif color := (average_color(ground.bitmap) if isinstance(ground, Image) else ground):
        cover(canvas, area, color)
    return bool(ground)


def _draw_copies(canvas: Canvas, tile: Tile, matrices: Sequence[Matrix]) -> None:
    content = canvas.content
    # The box is a clip, whose soft edge would be a seam. It is tight only if the drawing overflows.
    margin = 0 if clipped_cell(tile).clip else min(tile.cell.width, tile.cell.height) / 4
    box = tile.cell.padded(margin)
    form = _cell(canvas, content.inner(box, matrices[0]), tile, None, form_entries(box))
    name = content.resource("XObject", form)
    content.set_alpha(1.0)
    content.operators += [f"q {syntax.numbers(matrix)} cm {name} Do Q" for matrix in matrices]


def _fill_with_pattern(canvas: Canvas, tile: Tile, area: Rect) -> None:
    content = canvas.content
    tile, step, overlap = content.corrections.pattern_cell(tile, content.state)
    # PDFium lets the tiles drift out of phase when a cell starts at the origin, so none does.
    shift = Matrix.translation(tile.cell.width - tile.cell.x0, tile.cell.height - tile.cell.y0)
    cell = content.inner(tile.cell.transformed(shift), tile.transform)
    cell.overlap *= overlap
    cost = (cell.overlap - 1) * _NODES_PER_OVERLAP
    content.file.context.limits.require("nodes", cost, "A pattern whose copies overlap")
    entries = {
        **_COLORED_TILING,
        "BBox": cell.box,
        "XStep": step[0],
        "YStep": step[1],
        "Matrix": Matrix.translation(-shift.e, -shift.f).then(tile.transform).then(content.state.matrix),
    }
    content.set_pattern(_cell(canvas, cell, tile, shift, entries), stroking=False)
    content.set_alpha(1.0)
    content.emit(syntax.area(covering(area)) + "f")


def _cell(canvas: Canvas, cell: ContentStream, tile: Tile, shift: Matrix | None, entries: Entries) -> Stream:
    """The tile's drawing as a stream. A map fills thousands of shapes with one, so it is drawn once."""
    drawn = cell.file.tile_streams
    key = id(tile.children), shift, cell.box, cell.to_page()[:4], cell.is_from_pdf
    if key not in drawn:
        canvas.on(cell).draw([Group(tile.children, shift)])
        if len(drawn) == _CELL_CACHE_SIZE:
            drawn.clear()
        drawn[key] = tile, cell.stream({})
    _, stream = drawn[key]
    return Stream(cast(Dictionary, {**entries, **stream.entries}), stream.data)
