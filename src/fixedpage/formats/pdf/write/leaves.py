"""Draws paths, glyph runs and images, in any paint."""

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.color import BLACK, Color
from fixedpage.formats.pdf.write import pdfium_corrections, syntax
from fixedpage.formats.pdf.write.fills import AreaPainter
from fixedpage.geometry import Geometry, Matrix
from fixedpage.lower.crop import cropped
from fixedpage.lower.stroke import is_overfull, plain_stroke, stroke_outline
from fixedpage.model import Glyphs, Group, Image, Mask, Node, Paint, Path, Stroke
from fixedpage.model.nodes import BOLD_WIDENING
from fixedpage.model.traversal import bounds, stroke_margin

_STROKE, _FILL_AND_STROKE, _INVISIBLE, _CLIP = 1, 2, 3, 7  # text rendering modes
_THICK = 6  # points, or pixels


class LeafPainter(AreaPainter):
    def path(self, path: Path) -> None:
        if not path.geometry.verbs:
            return
        if path.fill:
            self._fill(path.geometry, path.fill)
        if path.stroke and self._needs_outline(path, path.stroke):
            limits = self.content.file.context.limits
            self._fill(stroke_outline(path.geometry, path.stroke, limits), path.stroke.paint)
        elif path.stroke:
            for part in plain_stroke(path.geometry, path.stroke, self.content.file.context.limits):
                if part.stroke:
                    self._stroke(part.geometry, part.stroke)
                elif part.fill:
                    self._fill(part.geometry, part.fill)

    def _needs_outline(self, path: Path, stroke: Stroke) -> bool:
        to_page, thin_lines = self.content.to_page(), self.content.file.thin_lines
        if stroke.width * to_page.stretch > _THICK and not self.content.is_native:
            # With a pattern, poppler cuts miters short.
            return not isinstance(stroke.paint, Color) or is_overfull(path.geometry, stroke)
        return thin_lines is not None and thin_lines.needs_outline(path, to_page)

    def _fill(self, geometry: Geometry, paint: Paint) -> None:
        content = self.content
        if not isinstance(paint, Color):
            self.fill_shape(geometry, paint)
        elif paint.alpha:
            if content.file.purpose.for_pdfium and (rect := geometry.as_rect()):
                geometry = pdfium_corrections.filled_rectangle(
                    rect, content.to_page(), is_placed=content.is_placed_on_screen
                )
            content.set_fill(paint)
            content.emit(content.area(geometry) + ("f*" if geometry.even_odd else "f"))

    def _stroke(self, geometry: Geometry, stroke: Stroke) -> None:
        content = self.content
        coverage = 1.0
        if not stroke.dashes and (box := content.window(geometry)):
            geometry = cropped(geometry, box.padded(stroke_margin(stroke)))
        if stroke.dashes and stroke.dash_cap == "square" and not content.is_native:
            geometry, stroke = pdfium_corrections.with_visible_dots(
                geometry, stroke
            )  # poppler would lose them
        if content.file.purpose.for_pdfium:
            geometry, stroke = pdfium_corrections.with_visible_dots(geometry, stroke)
            coverage = pdfium_corrections.coverage(stroke, content.to_page())
        if self.select(stroke.paint, stroking=True, coverage=coverage):
            content.set_line(stroke)
            content.emit(syntax.path(geometry) + "S")
        else:
            self.fill_shape(stroke_outline(geometry, stroke, content.file.context.limits), stroke.paint)

    def image(self, image: Image) -> None:
        content = self.content
        x0, y0, x1, y1 = (
            pdfium_corrections.on_pixels(image.rect, content.to_page())
            if content.is_placed_on_screen
            else image.rect
        )
        ink = image.stencil
        if ink is not None and not isinstance(ink, Color):
            self._paint_through([replace(image, stencil=BLACK)], ink)
        elif ink is not None and ink.alpha < 1 and content.file.purpose.for_pdfium:
            # PDFium would apply the alpha twice.
            self.draw([Group([replace(image, stencil=ink.with_alpha(1.0))], opacity=ink.alpha)])
        elif token := content.file.image(image):
            content.set_alpha(1.0) if ink is None else content.set_fill(ink)
            placement = syntax.numbers(Matrix(x1 - x0, 0, 0, y0 - y1, x0, y1))
            content.emit(f"q {placement} cm {content.resource('XObject', token)} Do Q")

    def glyphs(self, run: Glyphs) -> None:
        content, fill = self.content, run.fill
        if content.file.purpose.archival and 0 in run.ids:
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
                self._show_bold(run, fill, widening)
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

    def _show_bold(self, run: Glyphs, color: Color, widening: Stroke) -> None:
        content = self.content
        coverage = (
            pdfium_corrections.coverage(widening, content.to_page())
            if content.file.purpose.for_pdfium
            else 1.0
        )
        if coverage == 1:
            self._show(run, _FILL_AND_STROKE, color, replace(widening, paint=color))
            return
        content.set_fill(color)
        self._show(run, 0)
        content.set_stroke(color.faded(coverage))
        content.set_line(widening)
        self._show(run, _STROKE)

    def _show(self, run: Glyphs, mode: int, fill: Paint | None = None, stroke: Stroke | None = None) -> None:
        content = self.content
        if fill and stroke:
            self.select(fill, stroking=False)
            self.select(stroke.paint, stroking=True)
            content.set_line(stroke)
        # Given an empty string, poppler would flood the page with the text's pattern.
        shown = content.set_font(run.font, run.size).show(run).replace("<>]TJ", "]TJ")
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
