"""Annotations drawn into the page, for formats that have none."""

from dataclasses import replace

from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.model import Dictionary, Form, Group, Page, PageFrame
from fixedpage.model.values import as_dictionary, as_list, as_numbers, as_text, direct

# ISO 32000-1 table 165
_HIDDEN = 1 << 1
_NO_ROTATE = 1 << 4
_NO_VIEW = 1 << 5


def with_appearances(page: Page) -> Page:
    """The page with the appearance of each visible annotation on top of its children, and no Annots."""
    if "Annots" not in page.extras:
        return page
    frame = page.frame or PageFrame(page.rect, page.rect)
    drawn = [_drawn(as_dictionary(annotation), frame) for annotation in as_list(page.extras["Annots"])]
    extras = {key: value for key, value in page.extras.items() if key != "Annots"}
    return replace(page, children=[*page.children, *filter(None, drawn)], extras=extras)


def _appearance(annotation: Dictionary) -> Form | None:
    normal = direct(as_dictionary(annotation.get("AP")).get("N"))
    if isinstance(normal, dict):
        normal = direct(normal.get(as_text(annotation.get("AS"))))
    return normal if isinstance(normal, Form) else None


def _drawn(annotation: Dictionary, frame: PageFrame) -> Group | None:
    """The appearance, fitted to the annotation's rectangle (ISO 32000-1 §12.5.5)."""
    flags = int(next(iter(as_numbers([annotation.get("F")])), 0))
    corners = as_numbers(annotation.get("Rect"))
    if flags & (_HIDDEN | _NO_VIEW) or len(corners) != 4 or as_text(annotation.get("Subtype")) == "Popup":
        return None
    form = _appearance(annotation)
    if form is None:
        return None
    box = form.bbox.transformed(form.matrix)
    if not box.width or not box.height:
        return None
    rect = Rect.around([(corners[0], corners[1]), (corners[2], corners[3])])
    matrix = form.matrix.then(Matrix.between(box, rect))
    if flags & _NO_ROTATE and frame.rotate:
        matrix = matrix.then(Matrix.translation(-rect.x0, -rect.y1)).then(Matrix.rotation(frame.rotate))
        matrix = matrix.then(Matrix.translation(rect.x0, rect.y1))
    return Group(form.children, matrix.then(frame.to_page), Geometry.rectangle(form.bbox))
