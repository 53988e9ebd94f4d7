"""Draws paths, glyph runs and images, in any paint."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fixedpage.color import BLACK, Color
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.fills import AreaPainter
from fixedpage.geometry import Geometry, Matrix
from fixedpage.lower.stroke import plain_stroke, stroke_outline
from fixedpage.model import Glyphs, Group, Image, Mask, Node, Paint, Path, Stroke
from fixedpage.model.nodes import BOLD_WIDENING
from fixedpage.model.traversal import bounds

_STROKE, _FILL_AND_STROKE, _INVISIBLE, _CLIP = 1, 2, 3, 7  # text rendering modes
_FAINTEST = 0.2


class LeafPainter(AreaPainter):
    def path(self, path: Path) -> None:
        if not path.geometry.verbs:
            return
        if path.fill:
            self._fill(path.geometry, path.fill)
        if path.stroke:
            for part in plain_stroke(path.geometry, path.stroke, self.content.shared.context.limits):
                if part.stroke:
                    self._stroke(part.geometry, part.stroke)
                elif part.fill:
                    self._fill(part.geometry, part.fill)

    def _fill(self, geometry: Geometry, paint: Paint) -> None:
        content = self.content
        if not isinstance(paint, Color):
            self.fill_shape(geometry, paint)
        elif paint.alpha:
            content.set_fill(paint)
            content.emit(content.area(geometry) + ("f*" if geometry.even_odd else "f"))

    def _stroke(self, geometry: Geometry, stroke: Stroke) -> None:
        content = self.content
        if self.select(stroke.paint, stroking=True, coverage=self._coverage(stroke)):
            content.set_line(stroke)
            content.emit(syntax.path(geometry) + "S")
        else:
            self.fill_shape(stroke_outline(geometry, stroke, content.shared.context.limits), stroke.paint)

    def _coverage(self, stroke: Stroke) -> float:
        """PDFium widens a thin line to a whole pixel, so it has to be paler in return (XPS §18.1.4)."""
        if not self.content.shared.purpose.screen or not stroke.width:
            return 1.0
        a, b, c, d, _, _ = self.content.to_page()
        return min(1.0, max(_FAINTEST, stroke.width * (math.hypot(a, b) + math.hypot(c, d)) / 2))

    def image(self, image: Image) -> None:
        content = self.content
        x0, y0, x1, y1 = content.on_pixels(image.rect) if content.is_placed_on_screen else image.rect
        if image.stencil and not isinstance(image.stencil, Color):
            self._paint_through([replace(image, stencil=BLACK)], image.stencil)
        elif token := content.shared.image(image):
            content.set_fill(image.stencil) if image.stencil else content.set_alpha(1.0)
            placement = syntax.numbers(Matrix(x1 - x0, 0, 0, y0 - y1, x0, y1))
            content.emit(f"q {placement} cm {content.resource('XObject', token)} Do Q")

    def glyphs(self, run: Glyphs) -> None:
        content, fill = self.content, run.fill
        if content.shared.purpose.archival and 0 in run.ids:
            self._without_notdef(run)
        elif type(fill) is Color and not run.bold and not run.stroke and fill.alpha:
            content.set_fill(fill)
            content.emit(f"BT {content.set_font(run.font, run.size).show(run)} ET")
        elif run.ids:
            self._styled_glyphs(run)

    def _styled_glyphs(self, run: Glyphs) -> None:
        content, fill, stroke = self.content, run.fill, run.stroke
        if isinstance(fill, Color) and not fill.alpha:
            fill = None
        if fill and run.bold:
            widening = Stroke(BLACK, run.size * BOLD_WIDENING, join="round")
            if isinstance(fill, Color) and fill.alpha == 1:
                self._show(run, _FILL_AND_STROKE, fill, replace(widening, paint=fill))
            else:  # the fill and the stroke overlap, and must not show it
                self._paint_through([Path(run.outline(), BLACK, widening)], fill)
                self._show(run, _INVISIBLE)
        elif fill and stroke and _is_opaque(fill) and _is_opaque(stroke.paint) and _is_plain(stroke):
            self._show(run, _FILL_AND_STROKE, fill, stroke)
            return
        elif fill and self.select(fill, stroking=False):
            self._show(run, 0)
        elif fill:
            content.save()
            self._show(run, _CLIP)
            self.fill_area(bounds([replace(run, stroke=None)]), fill)
            content.restore()
        elif stroke and _is_plain(stroke) and self.select(stroke.paint, stroking=True):
            content.set_line(stroke)
            self._show(run, _STROKE)
            return
        else:
            self._show(run, _INVISIBLE)
        if stroke:
            self.path(Path(run.outline(), stroke=stroke))

    def _show(self, run: Glyphs, mode: int, fill: Paint | None = None, stroke: Stroke | None = None) -> None:
        content = self.content
        if fill and stroke:
            self.select(fill, stroking=False)
            self.select(stroke.paint, stroking=True)
            content.set_line(stroke)
        shown = content.set_font(run.font, run.size).show(run)
        content.emit(f"BT {mode} Tr {shown} ET 0 Tr" if mode else f"BT {shown} ET")

    def _without_notdef(self, run: Glyphs) -> None:
        """PDF/A forbids showing glyph 0 as text, so it is drawn as a shape."""
        for index, (glyph, (x, y)) in enumerate(zip(run.ids, run.origins(), strict=True)):
            one = slice(index, index + 1)
            part = replace(
                run, x=x, y=y, ids=[glyph], advances=run.advances[one], texts=run.texts[one], offsets=None
            )
            self.draw([part if glyph else Path(part.outline(), run.fill, run.stroke)])

    def _paint_through(self, stencil: Sequence[Node], paint: Paint) -> None:
        if area := bounds(stencil):
            self.draw([Group([Path(Geometry.rectangle(area), paint)], mask=Mask(stencil))])


def _is_opaque(paint: Paint) -> bool:
    return isinstance(paint, Color) and paint.alpha == 1


def _is_plain(stroke: Stroke) -> bool:
    return (
        stroke.join != "clipped-miter" and stroke.start_cap == stroke.end_cap == stroke.dash_cap != "triangle"
    )
