"""Image parts. By default CMYK is TIFF and all else JPEG or PNG, which every consumer reads."""

import hashlib
import io
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fixedpage.color import IccBased, Indexed, Profile
from fixedpage.errors import InputError
from fixedpage.formats.drafts import OutOfTurnError
from fixedpage.formats.xps.names import JPEG_XR_TYPES, Dialect
from fixedpage.formats.xps.write import cmyk, context_images, part_names
from fixedpage.formats.xps.write.named_colors import NamedColors
from fixedpage.images import Bitmap, ImageFile, Planes
from fixedpage.images.file import DEFAULT_DPI
from fixedpage.limits import MAX_ENLARGED_IMAGE_PIXELS
from fixedpage.model import Image, WriteContext

_COARSE = 1.5  # points to a pixel, from which smoothing shows
_SHARP = 0.5
_SPARE_BYTES = 8 << 20
_NAME_DIGITS = 24


class ImagePart(NamedTuple):
    """The image has 96 dpi, so a viewbox counts its pixels."""

    name: str
    width: int
    height: int
    profile: Profile | None = None
    """One that is not embedded."""


class NewPart(NamedTuple):
    name: str
    data: bytes
    content_type: str
    surplus: int | None = None
    """For a CMYK image, by how many bytes its samples outweigh its profile."""


class ProfileRoom:
    """Each CMYK file must hold its profile, since MuPDF and libgxps follow no ColorConvertedBitmap.

    So in one package, profiles may outweigh the samples by only so much.
    """

    def __init__(self) -> None:
        self.left = _SPARE_BYTES
        self._counted: set[str] = set()

    def count(self, part: NewPart) -> None:
        if part.surplus and part.name not in self._counted:
            self._counted.add(part.name)
            self.left += part.surplus


class Images:
    """Gives each file to `add` once. A draft has no `room`, and so cannot take what would use some up."""

    def __init__(
        self,
        add: Callable[[NewPart], None],
        dialect: Dialect,
        context: WriteContext,
        named_colors: NamedColors | None,
        room: ProfileRoom | None,
    ) -> None:
        self._add = add
        self._dialect = dialect
        self._named_colors = named_colors
        self._context = context
        self._written: dict[tuple[str, int, bool, str | None], ImagePart | None] = {}
        self._room = room

    def part(self, image: Image, scale: float, ink: str | None = None) -> ImagePart | None:
        """None if it is broken. `scale` is in points to a user unit, and `ink` is a stencil's "#rrggbb"."""
        factor = _enlargement(image, scale)
        key = image.bitmap.key, factor, image.bitmap.has_alpha and image.interpolate, ink
        if key not in self._written:
            stem = hashlib.sha256(repr(key).encode()).hexdigest()[:_NAME_DIGITS]
            try:
                self._written[key] = self._write(stem, image, factor, ink)
            except InputError as error:
                self._context.log.damage(f"{error} It was left out.")
                self._written[key] = None
        return self._written[key]

    def _write(self, stem: str, image: Image, factor: int, ink: str | None) -> ImagePart:
        bitmap, planes = image.bitmap, image.bitmap.planes()
        is_redrawn = factor > 1 or ink or not (image.interpolate or planes.is_one_size)
        if self._named_colors and not ink:
            profile = context_images.associated_profile(
                planes, self._named_colors, is_redrawn=bool(is_redrawn)
            )
            if profile:
                file = context_images.in_own_channels(bitmap, planes, profile, factor)
                return self._added(stem, file)._replace(profile=profile)
        surplus = None
        if profile := self._ink_profile(planes):
            file, surplus = cmyk.tiff(planes.color, profile, factor), _surplus(planes, profile)
        else:
            file = _redrawn(image, factor, ink) if is_redrawn else _encoded(bitmap)
        written = Bitmap.load(file.data, self._context.limits)
        if written.dpi != DEFAULT_DPI:
            # Consumers round and distrust a stated resolution, each in its own way.
            file = _encoded(Bitmap.from_planes(written.planes(), self._context.limits))
        if _has_own_gamut(planes) and not _has_own_gamut(written.planes()):
            self._context.log.warn("Some images could not keep their ICC profile, and became sRGB.")
        return self._added(stem, file, surplus)

    def _added(self, stem: str, file: ImageFile, surplus: int | None = None) -> ImagePart:
        extension, content_type = file.extension, file.media_type
        if file.format == "jxr":
            extension, content_type = self._dialect.jpeg_xr_extension, JPEG_XR_TYPES[self._dialect]
        part = NewPart(part_names.image(stem, extension), file.data, content_type, surplus)
        self._add(part)
        if self._room:
            self._room.count(part)
        written = Bitmap.load(file.data, self._context.limits)
        return ImagePart(part.name, written.width, written.height)

    def _ink_profile(self, planes: Planes) -> Profile | None:
        """None unless it is CMYK that can stay so."""
        color, log = planes.color, self._context.log
        profile = cmyk.ink_profile(cmyk.process_space(color.space, log, offer_option=not self._named_colors))
        if profile is None:
            return None
        if planes.alpha or planes.color_key:
            log.warn("CMYK images with transparency became sRGB.")
        elif not cmyk.has_plain_inks(color):
            log.warn("Images in several named inks became sRGB.")
        elif not self._has_room(_surplus(planes, profile)):
            log.warn("There are too many small CMYK images to give each its profile, so some became sRGB.")
        else:
            return profile
        return None

    def _has_room(self, surplus: int) -> bool:
        if surplus >= 0:
            return True
        if self._room is None:
            raise OutOfTurnError
        return self._room.left + surplus >= 0


def _surplus(planes: Planes, profile: Profile) -> int:
    return planes.color.row_bytes * planes.color.height - len(profile.data)


def _has_own_gamut(planes: Planes) -> bool:
    """Gray loses nothing in sRGB, and CMYK has warnings of its own."""
    space = planes.color.space
    space = space.base if isinstance(space, Indexed) else space
    return (
        isinstance(space, IccBased)
        and space.profile.signature not in ("GRAY", "CMYK")
        and not space.profile.is_srgb
    )


def _encoded(bitmap: Bitmap) -> ImageFile:
    return replace(bitmap, dpi=DEFAULT_DPI).encoded({"jpeg"})


def _enlargement(image: Image, scale: float) -> int:
    """XPS always smooths an image (§18.7.2), so pixels that are meant to show as squares are repeated."""
    bitmap = image.bitmap
    pixel = scale * min(image.rect.width / bitmap.width, image.rect.height / bitmap.height)
    if image.interpolate or not pixel > _COARSE or bitmap.width * bitmap.height == 1:
        return 1
    return max(
        1, int(min(pixel / _SHARP, math.sqrt(MAX_ENLARGED_IMAGE_PIXELS / (bitmap.width * bitmap.height))))
    )


def _redrawn(image: Image, factor: int, ink: str | None) -> ImageFile:
    from PIL.Image import Resampling

    pixels, file = image.bitmap.pillow(smooth=image.interpolate), io.BytesIO()
    # Finer alpha may have enlarged it already.
    share = min(image.bitmap.width / pixels.width, image.bitmap.height / pixels.height)
    factor = max(1, int(factor * share))
    pixels = pixels.resize((pixels.width * factor, pixels.height * factor), Resampling.NEAREST)
    if ink:
        pixels = pixels.convert("L").point(lambda gray: int(gray < 128))
        pixels.putpalette(bytes.fromhex(ink[1:]) * 2)
        pixels.save(file, "PNG", bits=1, transparency=0)
    else:
        pixels.info.clear()
        pixels.save(file, "PNG")
    return ImageFile(file.getvalue(), "png")
