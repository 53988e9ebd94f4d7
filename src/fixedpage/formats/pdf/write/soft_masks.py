"""Masks as soft-mask dictionaries (ISO 32000-1 §11.6.5.2)."""

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB
from fixedpage.formats.pdf.write.canvas import Canvas
from fixedpage.formats.pdf.write.color_spaces import function_value
from fixedpage.formats.pdf.write.objects import Entries
from fixedpage.formats.pdf.write.paints import alpha_as_gray
from fixedpage.formats.pdf.write.xobjects import blending_space, form_entries
from fixedpage.geometry import Rect
from fixedpage.model import Mask, Name, Path
from fixedpage.model.paint import AnyGradient


def soft_mask(canvas: Canvas, mask: Mask, box: Rect) -> Entries:
    """The mask for a group whose bounding box is `box`."""
    content = canvas.content
    mask = _simplified(mask)
    if mask.kind == "alpha":
        subtype, space = "Alpha", None
    else:
        subtype, space = "Luminosity", mask.space or DEVICE_RGB
    entries = form_entries(box, blending_space(content, space))
    form = content.inner(box)
    canvas.on(form).draw(mask.children)
    return {
        "S": Name(subtype),
        "G": content.file.objects.add(form.stream(entries)),
        "BC": mask.backdrop,
        "TR": function_value(mask.transfer) if mask.transfer else None,
    }


def _simplified(mask: Mask) -> Mask:
    """The alpha of a lone gradient is the luminosity of a gray one, which saves a mask within a mask."""
    if mask.kind != "alpha" or len(mask.children) != 1:
        return mask
    only = mask.children[0]
    if not isinstance(only, Path) or only.stroke or not isinstance(only.fill, AnyGradient):
        return mask
    gray = Path(only.geometry, alpha_as_gray(only.fill))
    return Mask([gray], "luminosity", DEVICE_GRAY, None, mask.transfer)
