"""Annotations drawn into the page, for formats that have none."""

from __future__ import annotations

from dataclasses import replace

from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.limits import DEFAULT_LIMITS
from fixedpage.model import Dictionary, Form, Glyphs, Group, Name, Page, PageFrame, Value
from fixedpage.model.optional_content import Layers
from fixedpage.model.traversal import placed_nodes
from fixedpage.model.typed_values import as_flag, as_integer, as_rect
from fixedpage.model.values import as_dictionary, as_list, as_text, direct

# ISO 32000-1 table 165
_HIDDEN = 1 << 1
_PRINT = 1 << 2
_NO_ROTATE = 1 << 4
_NO_VIEW = 1 << 5
_COMBO = 1 << 17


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
        normal = direct(normal.get(_state(annotation, normal)))
        if isinstance(normal, Form) or not as_flag(fields.get("NeedAppearances")):
            return _fitted(normal, rect)
    if isinstance(normal, Form) and not _is_stale(annotation, normal, fields):
        return _fitted(normal, rect)
    from fixedpage.annotations.default_appearance import default_appearance

    form = default_appearance(annotation, fields)
    # A file without appearances often leaves no room in Rect for the width of a line.
    is_in_place = form and (form.bbox, form.matrix) == (rect, Matrix())
    return Group(form.children) if form and is_in_place else _fitted(form, rect)


def _is_stale(annotation: Dictionary, appearance: Form, fields: Dictionary) -> bool:
    """Programs that fill a form often set only its values, and leave the blank appearances to the viewer."""
    value = direct(_value(annotation))
    is_filled = (
        isinstance(value, bytes | str) and not isinstance(value, Name) and bool(as_text(value).strip())
    )
    if not ((is_filled or _is_list_box(annotation)) and as_flag(fields.get("NeedAppearances"))):
        return False
    return not any(
        isinstance(leaf.node, Glyphs) and leaf.node.text.strip() for leaf in placed_nodes(appearance.children)
    )


def _is_list_box(annotation: Dictionary) -> bool:
    """It shows its options even when none is chosen."""
    field = as_dictionary(annotation.get("Parent")) | annotation
    return as_text(field.get("FT")) == "Ch" and not as_integer(field.get("Ff")) & _COMBO


def _value(annotation: Dictionary) -> Value:
    return annotation.get("V", as_dictionary(annotation.get("Parent")).get("V"))


def _state(annotation: Dictionary, states: Dictionary) -> str:
    """The name of the appearance state. Where AS is missing, viewers go by the value of the field."""
    value = as_text(_value(annotation))
    return as_text(annotation.get("AS")) or (value if value in states else "Off")


def _fitted(form: object, rect: Rect) -> Group | None:
    """The appearance, fitted to the annotation's rectangle (ISO 32000-1 §12.5.5)."""
    if not isinstance(form, Form):
        return None
    box = form.bbox.transformed(form.matrix)
    if not box.width or not box.height:
        return None
    return Group(form.children, form.matrix.then(Matrix.between(box, rect)), Geometry.rectangle(form.bbox))
