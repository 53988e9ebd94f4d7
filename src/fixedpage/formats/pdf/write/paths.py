"""Fills and strokes paths, in any paint (ISO 32000-1 §8.5)."""

from fixedpage.color import Color
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.canvas import Canvas, cover
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.dots import with_visible_dots
from fixedpage.geometry import Geometry, Rect
from fixedpage.lower.crop import cropped
from fixedpage.lower.stroke import is_overfull, plain_stroke, stroke_outline
from fixedpage.model import Paint, Path, Stroke, Tile
from fixedpage.model.traversal import stroke_margin

_THICK_STROKE = 6  # in the page's units
_FILL_SLACK = 0.5  # the share of a pixel that a shape must cover to have it painted


def draw_path(canvas: Canvas, path: Path) -> None:
    if not path.geometry.verbs:
        return
    if path.fill:
        _fill(canvas, path.geometry, path.fill)
    if not path.stroke:
        return
    limits = canvas.content.file.context.limits
    if _needs_outline(canvas.content, path, path.stroke):
        _fill(canvas, stroke_outline(path.geometry, path.stroke, limits), path.stroke.paint)
        return
    for part in plain_stroke(path.geometry, path.stroke, limits):
        if part.stroke:
            _stroke(canvas, part.geometry, part.stroke)
        elif part.fill:
            _fill(canvas, part.geometry, part.fill)


def set_paint(content: ContentStream, paint: Paint, *, stroking: bool, coverage: float = 1.0) -> bool:
    """Make the paint the current colour. False unless it is a colour or a single shading."""
    if isinstance(paint, Tile):
        return False
    if not isinstance(paint, Color):
        from fixedpage.formats.pdf.write.shading_patterns import set_shading_pattern

        return set_shading_pattern(content, paint, stroking=stroking, coverage=coverage)
    if coverage < 1:
        paint = paint.faded(coverage)
    if stroking:
        content.set_stroke(paint)
    else:
        content.set_fill(paint)
    return True


def fill_clip(canvas: Canvas, area: Rect | None, paint: Paint) -> None:
    """Paint all of the current clip, which lies within `area`."""
    area = area and area.intersection(canvas.content.visible())
    if area is None:
        return
    if isinstance(paint, Color):
        cover(canvas, area, paint)
    elif paint.transform.inverse() is None:
        return
    elif isinstance(paint, Tile):
        from fixedpage.formats.pdf.write.tiling_patterns import fill_with_tile

        fill_with_tile(canvas, paint, area)
    else:
        from fixedpage.formats.pdf.write.shading_patterns import fill_with_shading

        fill_with_shading(canvas, paint, area)


def _needs_outline(content: ContentStream, path: Path, stroke: Stroke) -> bool:
    to_page, thin_lines = content.to_page(), content.file.thin_lines
    if stroke.width * to_page.stretch > _THICK_STROKE and not content.is_from_pdf:
        # With a pattern, poppler cuts miters short.
        return not isinstance(stroke.paint, Color) or is_overfull(path.geometry, stroke)
    return thin_lines is not None and thin_lines.needs_outline(path, to_page)


def _fill(canvas: Canvas, geometry: Geometry, paint: Paint) -> None:
    content = canvas.content
    if not isinstance(paint, Color):
        _fill_through_clip(canvas, geometry, paint)
    elif paint.alpha:
        geometry = content.corrections.filled(geometry, content.state)
        content.set_fill(paint)
        content.emit(content.area(geometry) + ("f*" if geometry.even_odd else "f"))


def _fill_through_clip(canvas: Canvas, geometry: Geometry, paint: Paint) -> None:
    canvas.content.save()
    canvas.content.clip(geometry, _FILL_SLACK)
    fill_clip(canvas, geometry.bounds(), paint)
    canvas.content.restore()


def _stroke(canvas: Canvas, geometry: Geometry, stroke: Stroke) -> None:
    content = canvas.content
    if not stroke.dashes and (box := content.crop_box(geometry)):
        geometry = cropped(geometry, box.padded(stroke_margin(stroke)))
    if stroke.dashes and stroke.dash_cap == "square" and not content.is_from_pdf:  # poppler would lose dots
        geometry, stroke = with_visible_dots(geometry, stroke)
    geometry, stroke = content.corrections.stroked(geometry, stroke)
    coverage = content.corrections.coverage(stroke, content.state)
    if set_paint(content, stroke.paint, stroking=True, coverage=coverage):
        content.set_line_style(stroke)
        content.emit(syntax.path(geometry) + "S")
    else:
        outline = stroke_outline(geometry, stroke, content.file.context.limits)
        _fill_through_clip(canvas, outline, stroke.paint)
