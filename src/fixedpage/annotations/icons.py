"""The icons of notes, attachments and sounds, and the caret (ISO 32000-1 §12.5.6.4, §12.5.6.11)."""

from fixedpage.annotations.style import color_of, gray, inner_rect, painted, through
from fixedpage.color import Color
from fixedpage.geometry import Geometry, Matrix, Pen, Rect
from fixedpage.model import Dictionary, Group, Node, Stroke
from fixedpage.model.typed_values import as_name

_SIZE = 16.0
_BLUE = Color((0.0, 0.0, 1.0))
_DEFAULT_NAMES = {"Text": "Note", "FileAttachment": "PushPin", "Sound": "Speaker"}
# Strokes on a grid from 0 to 8 with y up. Each word is a polyline, with two digits for each point.
_STROKES = {
    "Note": "0787 0585 0383 0161",
    "Comment": "08888343101303 0308",
    "Key": "4484866848 484644 4400 1120 2231",
    "Help": "1628687675 754442 4040",
    "NewParagraph": "14487414 10123032 50527271 7151",
    "Paragraph": "7828171524 2444 4840 6860",
    "Insert": "004880",
    "Check": "043188",
    "Cross": "0088 0880",
    "Circle": "3050838558380503 0330",
    "Star": "1048700585 8510",
    "PushPin": "2868 38341373 735458 4340",
    "Paperclip": "6661503021273848 485752 524246",
    "Graph": "080080 2023 4046 6064",
    "Tag": "0437878131 3104 3434",
    "Speaker": "0305254840 402303 6365 8187",
    "Mic": "3338585333 1413316173 7374 4140 2060",
}


def icon(annotation: Dictionary, rect: Rect) -> list[Node]:
    """A small plate in the top left corner, since viewers do not scale an icon to its rectangle."""
    usual = _STROKES[_DEFAULT_NAMES[as_name(annotation.get("Subtype"))]]
    pen = Pen()
    for word in _STROKES.get(as_name(annotation.get("Name")), usual).split():
        pen.extend(through([(4 + int(x), 4 + int(y)) for x, y in zip(word[::2], word[1::2], strict=True)]))
    plate = Geometry.rectangle(Rect(0.5, 0.5, _SIZE - 0.5, _SIZE - 0.5))
    nodes = painted(plate, color_of(annotation.get("C"), gray(1)), Stroke(gray(0)))
    nodes += painted(pen.geometry(), None, Stroke(gray(0), 1.0, "round", "round", "round", "round"))
    size = min(_SIZE, rect.width, rect.height)
    size = size if size >= _SIZE / 2 else _SIZE  # some producers give only a point
    return [Group(nodes, Matrix(size / _SIZE, 0.0, 0.0, size / _SIZE, rect.x0, rect.y1 - size))]


def caret(annotation: Dictionary, rect: Rect) -> list[Node]:
    x0, y0, x1, y1 = inner_rect(annotation, rect)
    middle, pen = (x0 + x1) / 2, Pen()
    pen.move(x0, y0)
    pen.quadratic(middle, y0, middle, y1)
    pen.quadratic(middle, y0, x1, y0)
    pen.close()
    return painted(pen.geometry(), color_of(annotation.get("C"), _BLUE))
