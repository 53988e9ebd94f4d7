"""Form XObjects, transparency groups and placed images (ISO 32000-1 §8.9, §8.10 and §11.6.6)."""

from collections.abc import Sequence
from dataclasses import replace

from fixedpage.color import BLACK, Color, ColorSpace
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.canvas import Canvas
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.formats.pdf.write.paints import painted_through
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Image, Name, Node
from fixedpage.model.traversal import bounds

_MARGINS_PER_SIDE = 200  # a form's margin is this small a part of what can show


def form_box(content: ContentStream, nodes: Sequence[Node]) -> Rect | None:
    """The bounding box for a form of these nodes, with room for hairlines and anti-aliasing."""
    ink, visible = bounds(nodes), content.visible()
    if ink is None or visible is None:
        return None
    return ink.padded(min(visible.width, visible.height) / _MARGINS_PER_SIDE).intersection(visible)


def form_entries(box: Rect, group: Entries | None = None) -> dict[str, object]:
    """The dictionary of a form. With the attributes of a `group`, it is a transparency group."""
    entries: dict[str, object] = {"Subtype": Name("Form"), "BBox": box}
    if group is not None:
        entries["Group"] = {"S": Name("Transparency"), **group}
    return entries


def blending_space(content: ContentStream, space: ColorSpace | None) -> Entries:
    """The attribute that gives a transparency group its colour space."""
    return {"CS": content.file.spaces[space] if space else None}


def draw_image(canvas: Canvas, image: Image) -> None:
    content, ink = canvas.content, image.stencil
    if ink is not None and not isinstance(ink, Color):
        canvas.draw(painted_through([replace(image, stencil=BLACK)], ink))
    elif substitute := content.corrections.image_substitute(image):
        canvas.draw([substitute])
    elif xobject := content.file.image(image):
        if ink is None:
            content.set_alpha(1.0)
        else:
            content.set_fill(ink)
        x0, y0, x1, y1 = content.corrections.image_rect(image.rect, content.state)
        placement = syntax.numbers(Matrix(x1 - x0, 0, 0, y0 - y1, x0, y1))
        content.emit(f"q {placement} cm {content.resource('XObject', xobject)} Do Q")
