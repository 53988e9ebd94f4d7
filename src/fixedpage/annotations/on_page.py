"""Annotations drawn into the page, for formats that have none."""

from __future__ import annotations

from dataclasses import replace

from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import Dictionary, Form, Glyphs, Group, Page, PageFrame, Value
from fixedpage.model.optional_content import Layers
from fixedpage.model.traversal import placed_nodes
from fixedpage.model.typed_values import as_flag, as_integer, as_rect
from fixedpage.model.values import as_dictionary, as_list, as_text, direct

# ISO 32000-1 table 165
_HIDDEN = 1 << 1
_PRINT = 1 << 2
_NO_ROTATE = 1 << 4
_NO_VIEW = 1 << 5


def with_appearances(page: Page, catalog: Dictionary | None = None) -> Page:
    """The page with the appearance of each visible annotation on top of its children, and no Annots.

    `catalog` is the document's extras, which say which layers are off and how form fields look.
    """
    if "Annots" not in page.extras:
        return page
    frame, catalog = page.frame or PageFrame(page.rect, page.rect), catalog or {}
    annotations = [
        entries for entries in map(as_dictionary, as_list(page.extras["Annots"])) if _shows(entries)
    ]
    if any("OC" in entries for entries in annotations):
        layers = Layers(catalog, DEFAULT_LIMITS)
        annotations = [entries for entries in annotations if layers.is_visible(entries.get("OC"))]
    drawn = [_drawn(entries, frame, as_dictionary(catalog.get("AcroForm"))) for entries in annotations]
    extras = {key: value for key, value in page.extras.items() if key != "Annots"}
    return replace(page, children=[*page.children, *filter(None, drawn)], extras=extras)


def _shows(annotation: Dictionary) -> bool:
    """Whether an annotation is drawn. The border of a link is not, unless it asks to be printed."""
    flags, subtype = as_integer(annotation.get("F")), as_text(annotation.get("Subtype"))
    is_hint = subtype == "Link" and not flags & _PRINT and "AP" not in annotation
    return not (flags & (_HIDDEN | _NO_VIEW) or subtype == "Popup" or is_hint)


def _drawn(annotation: Dictionary, frame: PageFrame, fields: Dictionary) -> Group | None:
    rect = as_rect(annotation.get("Rect"))
    group = rect and _in_user_space(annotation, rect, fields)
    if rect is None or group is None:
        return None
    matrix = group.transform or Matrix()
    if as_integer(annotation.get("F")) & _NO_ROTATE and frame.rotate:
        matrix = matrix.then(Matrix.translation(-rect.x0, -rect.y1)).then(Matrix.rotation(frame.rotate))
        matrix = matrix.then(Matrix.translation(rect.x0, rect.y1))
    return replace(group, transform=matrix.then(frame.to_page))


def _in_user_space(annotation: Dictionary, rect: Rect, fields: Dictionary) -> Group | None:
    normal = direct(as_dictionary(annotation.get("AP")).get("N"))
    if isinstance(normal, dict) and normal:
        normal = direct(normal.get(_state(annotation, normal, fields)))
        if isinstance(normal, Form) or not as_flag(fields.get("NeedAppearances")):
            return _fitted(normal, rect)
    if isinstance(normal, Form) and not _is_stale(annotation, normal, fields):
        return _fitted(normal, rect)
    from fixedpage.annotations.default_appearance import default_appearance

    form = default_appearance(annotation, fields)
    # A file without appearances often leaves no room in Rect for the width of a line.
    is_in_place = form and (form.bbox, form.matrix) == (rect, Matrix())
    return Group(form.children) if form and is_in_place else _fitted(form, rect)


def _is_stale(annotation: Dictionary, appearance: Form, form: Dictionary) -> bool:
    """Whether a field is to be drawn from its value instead (ISO 32000-1 §12.7.2, NeedAppearances).

    Programs that fill a form often set only its values. An appearance that shows the value already is kept,
    since it has the form's own fonts.
    """
    if not as_flag(form.get("NeedAppearances")) or as_text(annotation.get("Subtype")) != "Widget":
        return False
    from fixedpage.annotations.widgets import shows_value

    nodes = (leaf.node for leaf in placed_nodes(appearance.children))
    shown = "".join(node.text for node in nodes if isinstance(node, Glyphs))
    return not shows_value(shown, annotation, form)


def _value(annotation: Dictionary) -> Value:
    return annotation.get("V", as_dictionary(annotation.get("Parent")).get("V"))


def _state(annotation: Dictionary, states: Dictionary, form: Dictionary) -> str:
    """The name of a button's appearance: AS, or the field's value where AS is missing or may be stale."""
    value, stated = as_text(_value(annotation)), as_text(annotation.get("AS"))
    chosen = value if value in states else "Off"
    is_one_of_several = "T" not in annotation
    is_decisive = value in states or value == "Off" or (bool(value) and is_one_of_several)
    if not stated or (is_decisive and as_flag(form.get("NeedAppearances"))):
        return chosen
    return stated


def _fitted(form: object, rect: Rect) -> Group | None:
    """The appearance, fitted to the annotation's rectangle (ISO 32000-1 §12.5.5)."""
    if not isinstance(form, Form):
        return None
    box = form.bbox.transformed(form.matrix)
    if not box.width or not box.height:
        return None
    return Group(form.children, form.matrix.then(Matrix.between(box, rect)), Geometry.rectangle(form.bbox))
