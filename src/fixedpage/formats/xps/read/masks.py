"""Opacity masks (XPS §14.5)."""

from functools import lru_cache

from fixedpage.color import Color
from fixedpage.errors import InputError
from fixedpage.formats.xps.read.brushes import as_image
from fixedpage.geometry import Geometry
from fixedpage.images import Bitmap, Planes
from fixedpage.model import Group, Image, Mask, Paint, Path, Tile
from fixedpage.model.traversal import bounds

_MAX_PIXELS_MERGED_WITH_MASK = 100_000


def apply_mask(group: Group, brush: Paint | None) -> None:
    """Let a brush's alpha scale that of a group that is being built."""
    if brush is None or isinstance(brush, Color):
        group.opacity *= brush.alpha if brush else 0.0
    elif image := _masked_image(group, brush):
        group.children = [image]
    elif area := bounds([Group(group.children, clip=group.clip)]):
        margin = max(area.width, area.height) / 50  # keeps the mask's own edge off the ink
        group.mask = Mask([Path(Geometry.rectangle(area.padded(margin)), brush)])


def _masked_image(group: Group, brush: Paint) -> Image | None:
    """Office draws small pictures by the thousand, each with its alpha in a second image."""
    image = group.children[0]
    if len(group.children) > 1 or not isinstance(image, Image) or not isinstance(brush, Tile):
        return None
    mask = as_image(Geometry.rectangle(image.rect), brush)
    if mask is None:
        return None
    if max(each.width * each.height for each in (image.bitmap, mask.bitmap)) > _MAX_PIXELS_MERGED_WITH_MASK:
        return None
    bitmap = _with_alpha_of(image.bitmap, mask.bitmap)
    return Image(bitmap, image.rect) if bitmap else None


@lru_cache(maxsize=256)
def _with_alpha_of(colors: Bitmap, mask: Bitmap) -> Bitmap | None:
    try:
        own, masking = colors.planes(), mask.planes()
    except InputError:
        return None  # whoever draws it reports that
    if own.alpha or own.color_key or masking.color_key:
        return None
    return Bitmap.from_planes(Planes(own.color, masking.alpha), dpi=colors.dpi) if masking.alpha else colors
