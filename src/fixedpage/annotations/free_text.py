"""Annotations that show text: free text and rubber stamps (ISO 32000-1 §12.5.6.6, §12.5.6.12)."""

import html
import re

from fixedpage.annotations.shapes import box_outline, with_endings
from fixedpage.annotations.style import Border, color_of, inner_rect, inset, painted, points_of, through
from fixedpage.annotations.variable_text import Lettering
from fixedpage.color import Color
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Dictionary, Group, Node, Stream, Stroke, Value
from fixedpage.model.typed_values import as_integer, as_name
from fixedpage.model.values import as_text, direct

_STAMP_RED = Color((0.75, 0.1, 0.1))
_ALIGNMENTS = {"left": 0, "center": 1, "right": 2}


def turned(rect: Rect, degrees: int) -> tuple[Rect, Matrix]:
    """A box at the origin, and the transform that turns it anticlockwise onto `rect`."""
    rotation = Matrix.rotation(0 if degrees % 90 else degrees)
    size = (rect.height, rect.width) if rotation.b else (rect.width, rect.height)
    box = Rect(0.0, 0.0, *size)
    corner = box.transformed(rotation)
    return box, rotation.then(Matrix.translation(rect.x0 - corner.x0, rect.y0 - corner.y0))


def plain_text(plain: Value, rich: Value) -> str:
    """A text string or stream, or failing that the words of its rich text (§12.7.3.4)."""

    def read(value: Value) -> str:
        value = direct(value)
        return as_text(value.data if isinstance(value, Stream) else value)

    markup = re.sub(r"<br\b[^<>]*>|</p>", "\n", read(rich))
    return read(plain) or html.unescape(re.sub("<[^<>]*>", "", markup)).strip()


def free_text(annotation: Dictionary, form: Dictionary, rect: Rect) -> list[Node]:
    """The colour in DA is that of the border, and of the text unless the style in DS gives another."""
    lettering = Lettering.of(as_text(annotation.get("DA") or form.get("DA")), form)
    border, background = Border.of(annotation), color_of(annotation.get("C"))
    stroke = border.stroke(lettering.color)
    nodes = painted(box_outline(annotation, rect), background, stroke)
    callout = through(points_of(annotation.get("CL")))
    nodes += with_endings(callout, annotation.get("LE"), background, stroke or Stroke(lettering.color))
    pairs = (declaration.partition(":") for declaration in as_text(annotation.get("DS")).split(";"))
    style = {key.strip(): value.strip() for key, _, value in pairs}
    quadding = as_integer(annotation.get("Q"), _ALIGNMENTS.get(style.get("text-align", ""), 0))
    box, matrix = turned(inner_rect(annotation, rect), as_integer(annotation.get("Rotate")))
    text = plain_text(annotation.get("Contents"), annotation.get("RC"))
    lines = _styled(lettering, style).block(text, inset(box, 2 * border.width), quadding, 1.2)
    return [*nodes, Group(lines, matrix, Geometry.rectangle(box))] if lines else nodes


def _styled(lettering: Lettering, style: dict[str, str]) -> Lettering:
    if color := re.fullmatch("#([0-9A-Fa-f]{6})", style.get("color", "")):
        red, green, blue = (value / 255 for value in bytes.fromhex(color[1]))
        lettering = lettering._replace(color=Color((red, green, blue)))
    size = re.search(r"(\d{1,4}(?:\.\d{1,9})?)pt", style.get("font-size") or style.get("font", ""))
    return lettering._replace(size=(float(size[1]) if size else 0.0) or lettering.size or 12.0)


def stamp(annotation: Dictionary, rect: Rect) -> list[Node]:
    """The stamp's name in capitals inside a frame: NotApproved reads NOT APPROVED."""
    name = re.sub("^S[BH](?=[A-Z][a-z])", "", as_name(annotation.get("Name"))) or "Draft"
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", name).upper()
    color = color_of(annotation.get("C")) or _STAMP_RED
    unit = min(rect.height, rect.width / 3) / 16
    lettering, room = Lettering("Helvetica-Bold", 1.0, color), inset(rect, 3 * unit)
    lettering = lettering._replace(size=min(room.height, room.width / (lettering.width(text) or 1.0)))
    if not lettering.size:
        return []
    frame = painted(
        Geometry.rounded_rectangle(inset(rect, unit / 2), 2 * unit, 2 * unit), None, Stroke(color, unit)
    )
    return frame + lettering.aligned(text, room, (rect.y0 + rect.y1) / 2 - 0.35 * lettering.size, 1)
