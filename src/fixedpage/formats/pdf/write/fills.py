"""Fills areas with gradients, meshes and tiles."""

from collections.abc import Sequence
from dataclasses import replace
from math import hypot
from typing import cast

from fixedpage.color import DEVICE_GRAY, Color
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.color_spaces import is_archivable
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.formats.pdf.write.paints import alpha_as_gray, has_tiles, opaque, uniform_alpha
from fixedpage.formats.pdf.write.pdfium_corrections import centred, copies_to_fit
from fixedpage.formats.pdf.write.shadings import Shading, shading_value
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.lower.gradient import AnyGradient, cone_sides, gradient_bands, plain_gradient
from fixedpage.lower.gradient_spaces import common_space, inked_stops
from fixedpage.lower.tile import (
    average_color,
    background,
    clipped_cell,
    enlarged,
    placements,
    trimmed,
    unflipped,
)
from fixedpage.model import (
    Dictionary,
    Group,
    Image,
    Mask,
    MeshShading,
    Name,
    Node,
    Paint,
    Path,
    RadialGradient,
    Stop,
    Stream,
    Tile,
)

_MAX_GRADIENT_BANDS = 32
_MAX_COPIES_DRAWN_SINGLY = 64
_TILE_CACHE_SIZE = 256
_NODES_PER_OVERLAP = 25
_CLOSEST, _FINEST_ON_SCREEN = 0.5, 1.9  # pixels
_SEAM, _FINEST_RING, _FINEST_TILE = 1.0, 0.3, 0.3  # points


class AreaPainter:
    def __init__(self, content: ContentStream) -> None:
        self.content = content

    def draw(self, nodes: Sequence[Node]) -> None:
        raise NotImplementedError

    def select(self, paint: Paint, *, stroking: bool, coverage: float = 1.0) -> bool:
        """Make the paint the current colour, if it is a colour or a single shading."""
        content = self.content
        if isinstance(paint, Color):
            paint = paint.faded(coverage) if coverage < 1 else paint
            content.set_stroke(paint) if stroking else content.set_fill(paint)
            return True
        alpha = uniform_alpha(paint)
        if alpha is None or isinstance(paint, Tile) or _is_empty(paint):
            return False
        shading = plain_gradient(self._inked(paint), content.box) if isinstance(paint, AnyGradient) else paint
        matrix = self._sampled(shading).then(content.matrix)
        value = shading_value(shading, keep_inks=not content.file.purpose.for_pdfium)
        content.set_pattern({"PatternType": 2, "Shading": value, "Matrix": matrix}, stroking=stroking)
        content.set_alpha(alpha * coverage)
        return True

    def fill_shape(self, geometry: Geometry, paint: Paint) -> None:
        self.content.save()
        self.content.clip(geometry, slack=0.5)
        self.fill_area(geometry.bounds(), paint)
        self.content.restore()

    def fill_area(self, area: Rect | None, paint: Paint) -> None:
        """Paint at least `area`. The caller has set the clip."""
        area = area and area.intersection(self.content.visible())
        if area is None:
            return
        if isinstance(paint, Color):
            self.draw([Path(_covering(area), paint)])
        elif paint.transform.inverse() is None:
            return
        elif isinstance(paint, Tile):
            self._tile(paint, area)
        elif isinstance(paint, AnyGradient):
            self._gradient(paint, area)
        elif paint.opacity < 1:
            self.draw([Group([Path(_covering(area), paint._replace(opacity=1.0))], opacity=paint.opacity)])
        else:
            self._shade(paint, area, 1.0)

    def _gradient(self, gradient: AnyGradient, area: Rect) -> None:
        alphas = {stop.color.alpha for stop in gradient.stops}
        if alphas == {1.0} or uniform_alpha(gradient) is not None:
            finest = _FINEST_RING / (self.content.to_page().stretch or 1.0)
            bands = gradient_bands(self._inked(gradient), area, _MAX_GRADIENT_BANDS, finest)
            if len(bands) == 1 and not bands[0].background:
                self._shade(bands[0], area, max(alphas))
            else:
                self._overlapping(bands, area)
            return
        shape = _covering(area)
        colors = [Path(shape, opaque(gradient))]
        if len(alphas) == 1:
            self.draw([Group(colors, opacity=max(alphas), isolated=True)])
        else:
            self.draw(
                [Group(colors, mask=Mask([Path(shape, alpha_as_gray(gradient))], "luminosity", DEVICE_GRAY))]
            )

    def _inked(self, gradient: AnyGradient) -> AnyGradient:
        purpose, space = self.content.file.purpose, common_space(gradient.stops)
        if gradient.ramp or purpose.for_pdfium or not space:
            return gradient
        if (not purpose.archival or is_archivable(space)) and (stops := inked_stops(gradient)):
            return replace(gradient, stops=stops, interpolation="sRGB")
        return replace(
            gradient, stops=[Stop(at, Color(color.rgb, color.alpha)) for at, color in gradient.stops]
        )

    def _overlapping(self, bands: Sequence[AnyGradient], area: Rect) -> None:
        """As one group, or the earlier bands would show along the clip's anti-aliased edge."""
        content = self.content
        box = area.padded(max(area.width, area.height) / 16)
        painter = type(self)(content.inner(box))
        for band in bands:
            painter._shade(band, area, 1.0)
        group = {"S": Name("Transparency"), "I": True}
        form = painter.content.stream({"Subtype": Name("Form"), "BBox": box, "Group": group})
        content.set_alpha(1.0)
        content.emit(content.resource("XObject", form) + " Do")

    def _shade(self, shading: Shading, area: Rect, alpha: float) -> None:
        content = self.content
        if shading.background:
            self.fill_area(area, shading.background)
        if not _is_empty(shading):
            content.set_alpha(alpha)
            value = shading_value(shading, keep_inks=not content.file.purpose.for_pdfium)
            name = content.resource("Shading", content.file.objects.add(value))
            content.save()
            if content.file.purpose.for_pdfium and isinstance(shading, RadialGradient):
                for side in cone_sides(shading, area):  # PDFium paints behind a cone's tip
                    content.clip(side)
            content.emit(f"{syntax.numbers(self._sampled(shading))} cm {name} sh")
            content.restore()

    def _sampled(self, shading: Shading) -> Matrix:
        content = self.content
        return (
            centred(shading.transform, content.to_page())
            if content.is_placed_on_screen
            else shading.transform
        )

    def _tile(self, tile: Tile, area: Rect) -> None:
        """Viewers round a pattern's cell to whole pixels, so a few copies are better drawn one by one."""
        content = self.content
        if tile.opacity < 1:
            self.draw([Group([Path(_covering(area), replace(tile, opacity=1.0))], opacity=tile.opacity)])
            return
        matrices = placements(
            tile, area, 1 if content.is_native or has_tiles(tile) else _MAX_COPIES_DRAWN_SINGLY
        )
        if matrices is None and not content.is_native and self._is_too_fine(tile):
            self.fill_area(area, content.file.tile_color(tile))
            return
        if matrices is not None and len(matrices) <= 1:
            self.draw([replace(clipped_cell(tile), transform=matrix) for matrix in matrices])
            return
        # Where anti-aliased copies meet, the paper would show. So something of their colour lies beneath.
        ground = None if content.is_native else background(tile)
        if isinstance(ground, Image) and matrices:
            shift = _SEAM / (tile.transform.then(content.to_page()).stretch or 1.0)
            across, down = (min(shift, side / 2) for side in (tile.cell.width, tile.cell.height))
            x, y = tile.transform._replace(e=0.0, f=0.0).apply(across, down)
            self._copies(tile, [matrix.then(Matrix.translation(x, y)) for matrix in matrices])
        elif color := (average_color(ground.bitmap) if isinstance(ground, Image) else ground):
            self.fill_area(area, color)
        if matrices:
            self._copies(tile, matrices)
        elif content.is_placed_on_screen and not ground and not has_tiles(tile):
            self._pattern(self._fitted(unflipped(tile)), area)
        else:
            self._pattern(unflipped(tile), area)

    def _fitted(self, tile: Tile) -> Tile:
        """PDFium grows a cell to whole pixels, and the overlap darkens a small one. Several fit better."""
        a, b, c, d, _, _ = tile.transform.then(self.content.to_page())
        if tile.step != (tile.cell.width, tile.cell.height) or b or c:
            return tile
        return enlarged(
            tile, copies_to_fit(abs(a) * tile.cell.width), copies_to_fit(abs(d) * tile.cell.height)
        )

    def _is_too_fine(self, tile: Tile) -> bool:
        """Such a tile is its average colour (XPS §18.7.1). Viewers draw nothing, or one of its colours."""
        a, b, c, d, _, _ = tile.transform.then(self.content.to_page())
        finest = _FINEST_ON_SCREEN if self.content.file.purpose.for_pdfium else _FINEST_TILE
        across, down = tile.cell.width, tile.cell.height
        return tile.step == (across, down) and max(across * hypot(a, b), down * hypot(c, d)) < finest

    def _copies(self, tile: Tile, matrices: Sequence[Matrix]) -> None:
        # The box is a clip, whose soft edge would be a seam. It is tight only if the drawing overflows.
        margin = 0 if clipped_cell(tile).clip else min(tile.cell.width, tile.cell.height) / 4
        box = tile.cell.padded(margin)
        form = self._cell(tile, None, box, matrices[0], {"Subtype": Name("Form"), "BBox": box})
        name = self.content.resource("XObject", form)
        self.content.set_alpha(1.0)
        self.content.operators += [f"q {syntax.numbers(matrix)} cm {name} Do Q" for matrix in matrices]

    def _pattern(self, tile: Tile, area: Rect) -> None:
        content = self.content
        step = tile.step or (tile.cell.width, tile.cell.height)
        overlap = content.overlap
        if content.file.purpose.for_pdfium:  # PDFium would draw every copy, however many fall on one pixel
            a, b, c, d, _, _ = tile.transform.then(content.to_page())
            step = (
                max(step[0], _CLOSEST / (hypot(a, b) or 1.0)),
                max(step[1], _CLOSEST / (hypot(c, d) or 1.0)),
            )
            tile = trimmed(tile)
            content.overlap *= max(1.0, tile.cell.width / step[0]) * max(1.0, tile.cell.height / step[1])
            content.file.context.limits.require(
                "nodes", (content.overlap - 1) * _NODES_PER_OVERLAP, "A pattern whose copies overlap"
            )
        # PDFium lets the tiles drift out of phase when a cell starts at the origin, so none does.
        shift = Matrix.translation(tile.cell.width - tile.cell.x0, tile.cell.height - tile.cell.y0)
        cell = tile.cell.transformed(shift)
        entries = {
            "PatternType": 1,
            "PaintType": 1,
            "TilingType": 2,
            "BBox": cell,
            "XStep": step[0],
            "YStep": step[1],
            "Matrix": Matrix.translation(-shift.e, -shift.f).then(tile.transform).then(content.matrix),
        }
        content.set_pattern(self._cell(tile, shift, cell, tile.transform, entries), stroking=False)
        content.overlap = overlap
        content.set_alpha(1.0)
        content.emit(syntax.area(_covering(area)) + "f")

    def _cell(self, tile: Tile, shift: Matrix | None, box: Rect, copy: Matrix, entries: Entries) -> Stream:
        """The tile's drawing as a stream. A map fills thousands of shapes with one, so it is drawn once."""
        content = self.content.inner(box, copy)
        drawn = content.file.tile_streams
        key = id(tile.children), shift, box, content.to_page()[:4], content.is_native
        if key not in drawn:
            type(self)(content).draw([Group(tile.children, shift)])
            if len(drawn) == _TILE_CACHE_SIZE:
                drawn.clear()
            drawn[key] = tile, content.stream({})
        stream = drawn[key][1]
        return Stream(cast(Dictionary, {**entries, **stream.entries}), stream.data)


def _covering(area: Rect) -> Geometry:
    """A rectangle whose own edges lie well outside `area`, so that only the clip is anti-aliased."""
    return Geometry.rectangle(area.padded(max(area.width, area.height) / 16))


def _is_empty(shading: Shading) -> bool:
    return isinstance(shading, MeshShading) and not shading.pieces
