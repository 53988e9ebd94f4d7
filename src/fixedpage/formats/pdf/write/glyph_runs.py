"""Draws glyph runs as text objects, in any paint (ISO 32000-1 §9.3.6 and §9.4)."""

from dataclasses import replace

from fixedpage.color import Color
from fixedpage.fonts import Font
from fixedpage.formats.pdf.write.canvas import Canvas
from fixedpage.formats.pdf.write.content_stream import END_TEXT, ContentStream
from fixedpage.formats.pdf.write.paths import draw_path, fill_clip, set_paint
from fixedpage.formats.pdf.write.purpose import Purpose
from fixedpage.formats.pdf.write.text import is_simple
from fixedpage.model import Glyphs, Group, Paint, Path, Semantics, Stroke
from fixedpage.model.traversal import bounds

_FILL, _STROKE, _FILL_AND_STROKE, _INVISIBLE, _CLIP = 0, 1, 2, 3, 7  # text rendering modes


def draw_glyphs(canvas: Canvas, run: Glyphs) -> None:
    content, fill = canvas.content, run.fill
    if run.font_extras:
        content.file.extend_font(run.font, run.font_extras)
    if run.bold:
        _draw_bold(canvas, run)
    elif run.font.rights.fs_type and _is_forbidden(run.font, content.file.purpose):
        _draw_as_shapes(canvas, run)
    elif content.file.purpose.follows_standard and 0 in run.ids:
        _draw_without_notdef(canvas, run)
    elif type(fill) is Color and not run.stroke and fill.alpha:
        _draw_plain(canvas, run, fill)
    elif run.ids:
        _draw_styled(canvas, run)


def _draw_plain(canvas: Canvas, run: Glyphs, color: Color) -> None:
    content, corrections = canvas.content, canvas.content.corrections
    if outline := corrections.text_outline(run, content.state):
        draw_path(canvas, Path(outline, color))
        return
    content.begin_text(joins=True)
    content.set_fill(color)
    content.show(run)
    if color.alpha == 1 and (alpha := corrections.overstrike(run, color, content.state)):
        content.set_alpha(alpha)
        content.show(run)
    content.emit(END_TEXT)


def _draw_styled(canvas: Canvas, run: Glyphs) -> None:
    content, fill, stroke = canvas.content, run.fill, run.stroke
    if isinstance(fill, Color) and not fill.alpha:
        fill = None
    if fill and stroke and _is_opaque(fill) and _is_opaque(stroke.paint) and _is_plain(stroke):
        _fill_and_stroke(content, run, fill, stroke)
        return
    if fill and set_paint(content, fill, stroking=False):
        _show(content, run, _FILL)
    elif fill:
        content.save()
        _show(content, run, _CLIP)
        fill_clip(canvas, bounds([replace(run, stroke=None)]), fill)
        content.restore()
    elif stroke and _is_plain(stroke) and set_paint(content, stroke.paint, stroking=True):
        content.set_line_style(stroke)
        _show(content, run, _STROKE)
        return
    else:
        _show(content, run, _INVISIBLE)
    if stroke:
        draw_path(canvas, Path(run.outline(), stroke=stroke))


def _draw_bold(canvas: Canvas, run: Glyphs) -> None:
    """Simulated bold gets a font of its own. As a stroke it would clog in PDFium, which widens thin lines."""
    regular = replace(run, bold=False)
    bold = replace(regular, font=canvas.content.file.emboldened[run.font], stroke=None)
    rights = run.font.rights
    if not run.fill:
        draw_glyphs(canvas, regular)
        return
    if rights.no_subsetting or not rights.embeddable:  # no font may be made from it
        draw_path(canvas, Path(bold.outline(), run.fill))
        draw_glyphs(canvas, replace(regular, fill=None, stroke=None))
    else:
        draw_glyphs(canvas, bold)
    if run.stroke:
        draw_path(canvas, Path(run.outline(), stroke=run.stroke))


def _is_forbidden(font: Font, purpose: Purpose) -> bool:
    """Whether the font would have to be embedded, against its licence (XPS §9.1.7.2)."""
    if font.rights.embeddable or purpose.for_pdfium:
        return False
    return purpose.embeds_all_fonts or not is_simple(font)


def _draw_as_shapes(canvas: Canvas, run: Glyphs) -> None:
    """The outlines as a path, and the text in an invisible font of our own."""
    from fixedpage.fonts.from_outlines import box_stand_in

    canvas.content.file.context.log.note(
        f"The licence of the font {run.font.postscript_name} does not allow it to be embedded, "
        "so its text is drawn as shapes. It can still be searched."
    )
    if run.fill or run.stroke:
        draw_path(canvas, Path(run.outline(), run.fill, run.stroke))
    draw_glyphs(canvas, replace(run, font=box_stand_in(run.font), fill=None, stroke=None))


def _fill_and_stroke(content: ContentStream, run: Glyphs, fill: Paint, stroke: Stroke) -> None:
    set_paint(content, fill, stroking=False)
    set_paint(content, stroke.paint, stroking=True)
    content.set_line_style(stroke)
    _show(content, run, _FILL_AND_STROKE)


def _show(content: ContentStream, run: Glyphs, mode: int) -> None:
    content.begin_text(joins=False)
    if mode != _FILL:
        content.emit(f"{mode} Tr")
    content.show(run)
    content.emit(f"ET {_FILL} Tr")  # no other text joins this object


def _draw_without_notdef(canvas: Canvas, run: Glyphs) -> None:
    """PDF/A and PDF/UA forbid showing glyph 0 as text, so it is drawn as a shape."""
    for index, (glyph, (x, y)) in enumerate(zip(run.ids, run.origins(), strict=True)):
        one = slice(index, index + 1)
        part = replace(
            run, x=x, y=y, ids=[glyph], advances=run.advances[one], texts=run.texts[one], offsets=None
        )
        if glyph:
            draw_glyphs(canvas, part)
        else:
            shape = Path(part.outline(), run.fill, run.stroke)
            canvas.draw([Group([shape], semantics=Semantics(actual_text=part.text or None))])


def _is_opaque(paint: Paint) -> bool:
    return isinstance(paint, Color) and paint.alpha == 1


def _is_plain(stroke: Stroke) -> bool:
    """Whether PDF has the stroke's joins and caps."""
    has_one_cap = stroke.start_cap == stroke.end_cap == stroke.dash_cap
    return stroke.join != "clipped-miter" and has_one_cap and stroke.start_cap != "triangle"
