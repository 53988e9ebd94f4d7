"""Form XObjects, transparency groups and placed images (ISO 32000-1 §8.9, §8.10 and §11.6.6)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

from fixedpage.color import BLACK, Color, ColorSpace
from fixedpage.errors import InputError, Log
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.canvas import Canvas
from fixedpage.formats.pdf.write.content_stream import ContentStream
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.formats.pdf.write.paints import painted_through
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Group, Image, Name, Node
from fixedpage.model.traversal import bounds

_LONGEST_IMAGE_SIDE = 0x1FFFF  # PDFium leaves out a longer one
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
    elif max(image.bitmap.width, image.bitmap.height) > _LONGEST_IMAGE_SIDE:
        canvas.draw(_slices(image, content.file.context.log))
    elif substitute := content.corrections.image_substitute(image):
        canvas.draw([substitute])
    elif xobject := content.file.image(image):
        if ink is None:
            content.set_alpha(1.0)
        else:
            content.set_fill(ink)
        content.corrections.charge(None, image.rect, content.state)
        x0, y0, x1, y1 = content.corrections.image_rect(image.rect, content.state)
        placement = syntax.numbers(Matrix(x1 - x0, 0, 0, y0 - y1, x0, y1))
        content.emit(f"q {placement} cm {content.resource('XObject', xobject)} Do Q")


def _slices(image: Image, log: Log) -> list[Node]:
    """A very long image as several that lie side by side."""
    try:
        pixels = image.bitmap.pillow()
    except InputError as error:
        log.damage(f"{error} It was left out.")
        return []
    if image.stencil:
        pixels = pixels.convert("1")
    to_user_space = Matrix.between(Rect(0, 0, *pixels.size), image.rect)
    slices: list[Node] = []
    for (x0, x1), (y0, y1) in product(_cuts(pixels.width), _cuts(pixels.height)):
        from fixedpage.images import Bitmap

        bitmap = Bitmap.from_pillow(pixels.crop((x0, y0, x1, y1)))
        slices.append(Image(bitmap, Rect(x0, y0, x1, y1), image.interpolate, image.stencil))
    return [Group(slices, to_user_space)]


def _cuts(length: int) -> list[tuple[int, int]]:
    count = math.ceil(length / _LONGEST_IMAGE_SIDE)
    return list(pairwise(length * number // count for number in range(count + 1)))


def draw_as_image(canvas: Canvas, nodes: Sequence[Node]) -> None:
    """Draw the nodes apart, with a pixel to each of the page's units, and place the result."""
    from fixedpage.lower.compositing import picture

    content = canvas.content
    to_page = content.to_page()
    box, back = form_box(content, nodes), to_page.inverse()
    if box is None or back is None:
        return
    x0, y0, x1, y1 = box.transformed(to_page)
    area = Rect(math.floor(x0), math.floor(y0), math.floor(x1) + 1, math.floor(y1) + 1)
    image = picture([Group(nodes, to_page)], area, 72, content.file.context)
    content.save()
    content.transform(back)
    draw_image(canvas, image)
    content.restore()
