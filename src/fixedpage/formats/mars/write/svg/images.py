"""Bitmaps as files in the four formats of Mars, with no loss and seldom any decoding (§11)."""

from dataclasses import replace
from typing import NamedTuple

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, ColorSpace, Indexed
from fixedpage.formats.mars import jbig2
from fixedpage.formats.mars.table.scalars import spell_numbers
from fixedpage.formats.mars.write.extras import Extras
from fixedpage.formats.mars.write.package import Package
from fixedpage.formats.svg.write.markup import Attributes
from fixedpage.images import Bitmap, Planes, Samples
from fixedpage.model import Image, Value


class Picture(NamedTuple):
    """One plane of an image: its file, and what the image element must say about it."""

    file: str
    width: int
    height: int
    space: ColorSpace
    attributes: Attributes


class Images:
    def __init__(self, package: Package, extras: Extras) -> None:
        self._package, self._extras = package, extras
        self._known: dict[tuple[str, bool, bytes], tuple[Picture, Picture | None]] = {}

    def pictures(self, image: Image) -> tuple[Picture, Picture | None]:
        """The colour and the alpha. A stencil is a mask, and so is white where it paints."""
        bitmap, is_stencil, extras = image.bitmap, image.stencil is not None, image.extras or {}
        key = bitmap.key, is_stencil, self._extras.key(extras)
        if key not in self._known:
            planes = bitmap.planes()
            color, alpha = planes.color, planes.alpha
            if is_stencil:
                color, alpha = color.inverted(), None
            elif planes.color_key and not alpha:
                alpha = _keyed_out(color, planes.color_key)
            matte: Attributes = {"pdf:Matte": spell_numbers(planes.matte) if planes.matte else None}
            mask = self._picture(alpha, "mask", matte) if alpha else None
            self._known[key] = self._picture(color, "image", {}, extras.get("Metadata")), mask
        return self._known[key]

    def _picture(
        self, samples: Samples, stem: str, attributes: Attributes, metadata: Value = None
    ) -> Picture:
        data, extension, is_recoded = _file(samples)
        # Without Decode, a JPEG file of four channels is taken to be inverted.
        if not samples.has_default_decode or (extension == "jpg" and samples.space.channels == 4):
            attributes["pdf:Decode"] = spell_numbers(samples.decode or samples.default_decode)
        if extension == "jpg" and "ColorTransform" in samples.parameters:
            attributes["fp:ColorTransform"] = samples.number("ColorTransform", 1)
        if is_recoded:
            attributes["fp:recoded"] = "true"
        file = self._package.store(data, f"/image/{stem}.{extension}", metadata)
        return Picture(file, samples.width, samples.height, samples.space, attributes)


def _file(samples: Samples) -> tuple[bytes, str, bool]:
    """The data, its extension, and whether it is JPEG 2000 only because PNG has too few channels."""
    if samples.encoding in ("jpeg", "jpx"):
        return samples.data, "jpg" if samples.encoding == "jpeg" else "jp2", False
    if samples.encoding == "jbig2":
        shared = samples.parameters.get("JBIG2Globals", b"")
        if isinstance(shared, bytes) and (data := jbig2.as_file(shared, samples.data)):
            return data, "jb2", False
    channels = samples.space.channels
    if channels not in (1, 3):
        return _jpeg_2000(samples), "jp2", True
    if channels == 3 and samples.bits < 8:
        from fixedpage.images.decode import decode
        from fixedpage.images.packing import pack, rescale

        samples = pack(rescale(decode(samples), samples.bits, 8), 8, samples.space)
    plain = replace(samples, space=_shown_as(samples), decode=None)
    return Bitmap.from_planes(Planes(plain)).encoded(("png",)).data, "png", False


def _shown_as(samples: Samples) -> ColorSpace:
    """A space that PNG has. The image element names the true one."""
    space = samples.space
    if not isinstance(space, Indexed) or samples.bits > 8:
        return DEVICE_GRAY if space.channels == 1 else DEVICE_RGB
    if space.base == DEVICE_RGB:
        return space
    colors = (space.to_srgb([index]) for index in range(len(space.table) // space.base.channels))
    return Indexed(DEVICE_RGB, bytes(round(value * 255) for color in colors for value in color))


def _jpeg_2000(samples: Samples) -> bytes:
    import imagecodecs

    from fixedpage.images.decode import decode
    from fixedpage.images.packing import rescale

    pixels = decode(samples) if samples.bits >= 8 else rescale(decode(samples), samples.bits, 8)
    space = "CMYK" if samples.space.channels == 4 else "UNSPECIFIED"
    return bytes(
        imagecodecs.jpeg2k_encode(
            pixels, codecformat="jp2", colorspace=space, planar=False, reversible=True, mct=False
        )
    )


def _keyed_out(color: Samples, key: tuple[int, ...]) -> Samples:
    """A colour key, which Mars does not have, as a mask of one bit."""
    from fixedpage.images.decode import decode
    from fixedpage.images.packing import pack
    from fixedpage.images.pixels import keyed_alpha

    return pack(keyed_alpha(decode(color), key) & 1, 1, DEVICE_GRAY)
