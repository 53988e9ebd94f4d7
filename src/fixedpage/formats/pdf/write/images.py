"""Bitmaps as image XObjects, with their data as it was encoded (ISO 32000-1 §8.9)."""

from fixedpage.formats.pdf.write.color_spaces import intent_of, space_value
from fixedpage.images import Planes, Samples, flate
from fixedpage.model import Dictionary, Name, Stream

_FILTERS = {
    "flate": "FlateDecode",
    "jpeg": "DCTDecode",
    "jpx": "JPXDecode",
    "jbig2": "JBIG2Decode",
    "ccitt": "CCITTFaxDecode",
}


def image_value(planes: Planes, *, interpolate: bool, compress: bool) -> Stream:
    smooth: Dictionary = {"Interpolate": True} if interpolate else {}
    entries = smooth | {
        "ColorSpace": space_value(planes.color.space),
        "Intent": intent_of(planes.color.space),
    }
    if planes.color_key:
        entries["Mask"] = [*planes.color_key]
    if (alpha := planes.alpha) and alpha.bits == 1:
        entries["Mask"] = stencil_value(alpha, compress=compress, paints_white=True)
    elif alpha:
        matte: Dictionary = {"Matte": [*planes.matte]} if planes.matte else {}
        entries["SMask"] = _stream(alpha, smooth | matte | {"ColorSpace": Name("DeviceGray")}, compress)
    return _stream(planes.color, entries, compress)


def stencil_value(samples: Samples, *, compress: bool, paints_white: bool = False) -> Stream:
    is_inverted = bool(samples.decode and samples.decode[0]) != paints_white
    return _stream(samples, {"ImageMask": True, "Decode": [1, 0] if is_inverted else None}, compress)


def _stream(samples: Samples, entries: Dictionary, compress: bool) -> Stream:
    if compress:
        samples = flate.compress(samples)
    head: Dictionary = {
        "Subtype": Name("Image"),
        "Width": samples.width,
        "Height": samples.height,
        "BitsPerComponent": samples.bits,
        "Decode": [*samples.decode] if samples.decode else None,
    }
    if samples.encoding in _FILTERS:
        parameters: Dictionary = {
            key: Stream({}, value) if isinstance(value, bytes) else value
            for key, value in samples.parameters.items()
        }
        head |= {"Filter": Name(_FILTERS[samples.encoding]), "DecodeParms": parameters or None}
    return Stream(head | entries, samples.data)
