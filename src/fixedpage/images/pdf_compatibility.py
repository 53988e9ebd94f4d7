"""Making planes fit for PDF and its viewers."""

from dataclasses import replace

from fixedpage.color import DEVICE_RGB, IccBased, Indexed, fits_pdf
from fixedpage.images.samples import Planes, Samples


def portable(planes: Planes) -> Planes:
    """The planes themselves, or else converted to sRGB if PDF lacks their colour space."""
    color, space = planes.color, planes.color.space
    fits = fits_pdf(space)
    if fits and not (planes.color_key and color.bits == 16):  # viewers compare a key with 8-bit samples
        return planes
    from fixedpage.images import pixels
    from fixedpage.images.decode import decode_in_bands
    from fixedpage.images.packing import pack_bands

    if isinstance(space, Indexed) and isinstance(space.base, IccBased):
        colors = (space.to_srgb((index,)) for index in range(int(space.ranges[0][1]) + 1))
        table = bytes(round(value * 255) for rgb in colors for value in rgb)
        return replace(planes, color=replace(color, space=Indexed(DEVICE_RGB, table)))
    alpha, key = planes.alpha, planes.color_key
    if key and not alpha:
        keyed = (pixels.keyed_alpha(stored, key) for stored in decode_in_bands(color))
        alpha = pack_bands(keyed, color.width, color.height)
    if fits:
        return Planes(color, alpha, None, planes.matte)
    return Planes(pack_bands(pixels.srgb_bands(planes), color.width, color.height), alpha)


def archivable(planes: Planes) -> Planes:
    """The planes with only such JPEG 2000 as PDF/A allows (ISO 19005-2 §6.2.8.3). No pixel changes."""
    return replace(planes, color=_archivable(planes.color), alpha=planes.alpha and _archivable(planes.alpha))


def _archivable(samples: Samples) -> Samples:
    if samples.encoding != "jpx":
        return samples
    from fixedpage.images.read import jp2

    if jp2.is_archivable(samples.data):
        return samples
    if data := jp2.boxed(samples.data):
        return replace(samples, data=data)
    from fixedpage.images.decode import decode
    from fixedpage.images.packing import pack

    return replace(pack(decode(samples), samples.bits, samples.space), decode=samples.decode)
