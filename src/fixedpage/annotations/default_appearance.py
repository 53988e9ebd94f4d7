"""Appearances for annotations and form fields that have none (ISO 32000-1 §12.5.6, §12.7.3.3).

Where the specification leaves the look to the viewer, as for icons, the drawings are our own.
"""

from __future__ import annotations

from collections.abc import Callable

from fixedpage.annotations import free_text, icons, shapes, text_markup
from fixedpage.annotations.widgets import widget
from fixedpage.geometry import Rect
from fixedpage.model import Dictionary, Form, Group, Node
from fixedpage.model.typed_values import as_name, as_number, as_rect

_DRAWINGS: dict[str, Callable[[Dictionary, Rect], list[Node]]] = {
    "Highlight": text_markup.highlight,
    "Underline": text_markup.underline,
    "StrikeOut": text_markup.strike_out,
    "Squiggly": text_markup.squiggly,
    "Redact": text_markup.redaction,
    "Link": text_markup.link_border,
    "Ink": shapes.ink,
    "Line": shapes.line,
    "Square": shapes.square,
    "Circle": shapes.circle,
    "Polygon": shapes.polygon,
    "PolyLine": shapes.polyline,
    "Caret": icons.caret,
    "Text": icons.icon,
    "FileAttachment": icons.icon,
    "Sound": icons.icon,
    "Stamp": free_text.stamp,
}


def default_appearance(annotation: Dictionary, form: Dictionary | None = None) -> Form | None:
    """What the annotation's entries say it looks like, or None if that is nothing.

    `form` is the document's AcroForm, which has the fonts and defaults for text. The bounding box of
    the result is the size of the annotation's Rect.
    """
    rect, subtype = as_rect(annotation.get("Rect")), as_name(annotation.get("Subtype"))
    if rect is None:
        return None
    if subtype == "Widget":
        return widget(annotation, form or {}, rect)
    if subtype == "FreeText":
        nodes = free_text.free_text(annotation, form or {}, rect)
    else:
        nodes = _DRAWINGS[subtype](annotation, rect) if subtype in _DRAWINGS else []
    opacity = min(max(as_number(annotation.get("CA"), 1.0), 0.0), 1.0)
    blend = "Multiply" if subtype == "Highlight" else "Normal"
    if nodes and (opacity < 1 or blend != "Normal"):
        nodes = [Group(nodes, opacity=opacity, blend=blend)]
    return Form(nodes, rect) if nodes else None
