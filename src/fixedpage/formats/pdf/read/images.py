"""Image XObjects and inline images, with their data left as encoded (ISO 32000-1 §8.9)."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from fixedpage.color import DEVICE_GRAY, ColorSpace
from fixedpage.errors import InputError
from fixedpage.formats.pdf.read.color_spaces import Spaces
from fixedpage.formats.pdf.read.filters import Filter, filters, measure_flate
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.images import Bitmap, Encoding, Planes, Samples, flate
from fixedpage.limits import MAX_IMAGE_PADDING_BYTES, MAX_INLINE_IMAGE_BYTES
from fixedpage.model.typed_values import as_flag, as_floats, as_integer, require_stream
from fixedpage.model.values import Dictionary, Stream, direct

_INLINE_KEYS = {
    "BPC": "BitsPerComponent",
    "CS": "ColorSpace",
    "D": "Decode",
    "DP": "DecodeParms",
    "F": "Filter",
    "H": "Height",
    "I": "Interpolate",
    "IM": "ImageMask",
    "L": "Length",
    "W": "Width",
}
# Each filter's encoding, and the parameters that it takes.
_ENCODINGS: dict[str, tuple[Encoding, str]] = {
    "FlateDecode": ("flate", "Predictor Colors BitsPerComponent Columns"),
    "DCTDecode": ("jpeg", "ColorTransform"),
    "JPXDecode": ("jpx", ""),
    "JBIG2Decode": ("jbig2", ""),
    "CCITTFaxDecode": (
        "ccitt",
        "K EndOfLine EncodedByteAlign Columns Rows EndOfBlock BlackIs1 DamagedRowsBeforeError",
    ),
}
_INFLATED_PER_INSTRUCTION_BYTE = 256  # what takes about as long


class Picture(NamedTuple):
    """An image XObject or inline image, before it is placed on a page."""

    bitmap: Bitmap
    is_stencil: bool
    interpolate: bool
    has_mask: bool
    entries: Dictionary


def spelled_out(entries: Dictionary) -> Dictionary:
    """The entries of an inline image under their full keys. Where it has both, the short one counts."""
    return entries | {_INLINE_KEYS[key]: value for key, value in entries.items() if key in _INLINE_KEYS}


def inline_length(
    spaces: Spaces, charge: Callable[[int], None], entries: Dictionary, rest: memoryview
) -> int:
    """The least number of bytes in the data of an inline image, with which `rest` begins."""
    entries = spelled_out(entries)
    chain = filters(entries)
    if chain and chain[0].name == "FlateDecode" and "Length" not in entries:
        used, size, is_sound = measure_flate(rest, MAX_INLINE_IMAGE_BYTES)
        charge(size // _INFLATED_PER_INSTRUCTION_BYTE + (0 if is_sound else used))
        return used if is_sound else 0
    if chain:
        return as_integer(entries.get("Length"))
    try:
        bits = (
            as_integer(entries.get("BitsPerComponent"), 1) * spaces.read(entries.get("ColorSpace")).channels
        )
    except InputError:
        bits = 1
    return (as_integer(entries.get("Width")) * bits + 7) // 8 * as_integer(entries.get("Height"))


def read_image(pdf: Objects, spaces: Spaces, stream: Stream) -> Picture:
    entries = stream.entries
    is_stencil = as_flag(entries.get("ImageMask"))
    planes = _planes(pdf, spaces, stream, DEVICE_GRAY if is_stencil else None)
    if not is_stencil:
        try:
            planes = _masked(pdf, spaces, planes, entries)
        except InputError as error:
            pdf.damage(f"The mask of an image was left out. {error}")
    elif planes.color.bits > 1:
        raise InputError("A stencil mask is more than one bit deep.")
    bitmap = Bitmap.from_planes(planes, pdf.limits)
    return Picture(bitmap, is_stencil, as_flag(entries.get("Interpolate")), planes.alpha is not None, entries)


def _masked(pdf: Objects, spaces: Spaces, planes: Planes, entries: Dictionary) -> Planes:
    soft, hard = direct(entries.get("SMask")), direct(entries.get("Mask"))
    channels = planes.color.space.channels
    mask = soft if isinstance(soft, Stream) else hard
    if isinstance(mask, Stream):
        # Viewers go by what a mask is, not by the key that it is under: a stencil is opaque where it is 0.
        alpha = _planes(pdf, spaces, mask, DEVICE_GRAY).color
        if as_flag(mask.entries.get("ImageMask")):
            alpha = alpha.inverted()
        matte = as_floats(mask.entries.get("Matte"))
        return replace(planes, alpha=alpha, matte=matte if len(matte) == channels else None)
    if len(key := as_floats(hard)) >= 2 * channels:
        most = (1 << planes.color.bits) - 1
        return replace(planes, color_key=tuple(min(max(int(end), 0), most) for end in key[: 2 * channels]))
    return planes


def _planes(pdf: Objects, spaces: Spaces, stream: Stream, space: ColorSpace | None) -> Planes:
    """The samples of an image or mask. A `space` overrides what its own entries say."""
    entries = stream.entries
    width, height = as_integer(entries.get("Width")), as_integer(entries.get("Height"))
    if width < 1 or height < 1:
        raise InputError("An image has no pixels.")
    pdf.limits.require("pixels", width * height, "An image")
    data, rest, _ = pdf.decode(stream, "An image", keep_flate=True)
    encoding, parameters = _encoding(pdf, rest)
    if space is None and "ColorSpace" in entries:
        space = spaces.read(entries["ColorSpace"])
    is_bilevel = as_flag(entries.get("ImageMask")) or encoding in ("jbig2", "ccitt")
    bits = 1 if is_bilevel else as_integer(entries.get("BitsPerComponent"), 8)
    if encoding == "jpeg":
        planes = Planes(replace(_jpeg(pdf, spaces, data, space), parameters=parameters))
    elif encoding == "jpx":
        planes = _jpx(pdf, entries, data, space)
    elif bits not in (1, 2, 4, 8, 16) or (space is None and bits > 1):
        raise InputError("An image does not say what its samples mean.")
    else:
        samples = Samples(width, height, bits, space or DEVICE_GRAY, data, encoding, parameters)
        if encoding == "flate" and not _is_sound(samples):
            samples = Samples(width, height, bits, samples.space, pdf.decode(stream, "An image").data)
        planes = Planes(_complete(pdf, samples) if samples.encoding == "raw" else samples)
    color = planes.color
    decode = as_floats(entries.get("Decode"))[: 2 * color.space.channels]
    if len(decode) == len(color.default_decode) and decode != color.default_decode:
        return replace(planes, color=replace(color, decode=decode))
    return planes


def _encoding(pdf: Objects, last: Filter | None) -> tuple[Encoding, dict[str, int | bool | bytes]]:
    if last is None:
        return "raw", {}
    encoding, keys = _ENCODINGS[last.name]
    given = {key: direct(last.parameters.get(key)) for key in keys.split()}
    parameters: dict[str, int | bool | bytes] = {
        key: value if isinstance(value, int) else int(value)
        for key, value in given.items()
        if isinstance(value, int | float)
    }
    if encoding == "jbig2" and "JBIG2Globals" in last.parameters:
        what = "The shared data of a JBIG2 image"
        parameters["JBIG2Globals"] = pdf.data(require_stream(last.parameters["JBIG2Globals"], what), what)
    return encoding, {} if encoding == "flate" and parameters.get("Predictor", 1) == 1 else parameters


def _is_sound(samples: Samples) -> bool:
    """Flate data goes into other files as it is, so this is the only chance to notice that it is broken."""
    needed = min(samples.row_bytes * samples.height, MAX_INLINE_IMAGE_BYTES)
    _, size, is_sound = measure_flate(samples.data, min(2 * needed + samples.height, MAX_INLINE_IMAGE_BYTES))
    return is_sound and size >= needed


def _complete(pdf: Objects, samples: Samples) -> Samples:
    """Pad data that is cut short with zeros, as viewers do, or in one bit with white."""
    size = samples.row_bytes * samples.height
    if len(samples.data) >= size:
        return replace(samples, data=samples.data[:size])
    if size - len(samples.data) > max(len(samples.data), MAX_IMAGE_PADDING_BYTES):
        raise InputError("Most of the data of an image is missing.")
    pdf.damage("The data of an image is cut short.")
    padding = b"\xff" if samples.bits == 1 else b"\0"
    return flate.compress(replace(samples, data=samples.data.ljust(size, padding)))


def _jpeg(pdf: Objects, spaces: Spaces, data: bytes, space: ColorSpace | None) -> Samples:
    """JPEG data knows its own size and channels, and viewers believe it."""
    from fixedpage.images.read import jpeg

    frame = jpeg.parse(data)
    if space is None or space.channels != frame.channels:
        space = spaces.device.get(frame.channels)
    if space is None:
        raise InputError("A JPEG image does not fit its colour space.")
    try:
        jpeg.complete(data, frame)
    except InputError:
        pdf.damage("The data of a JPEG image is cut short.")
    return Samples(frame.width, frame.height, 8, space, data, "jpeg")


def _jpx(pdf: Objects, entries: Dictionary, data: bytes, space: ColorSpace | None) -> Planes:
    """JPEG 2000 data may also hold its colour space and its mask (§7.4.9)."""
    from fixedpage.images.read import jp2

    header = jp2.header(data)
    pdf.limits.require("pixels", header.width * header.height, "An image")
    masking = as_integer(entries.get("SMaskInData"))
    if space and space.channels <= header.channels + header.has_alpha and not (masking and header.has_alpha):
        bits = as_integer(entries.get("BitsPerComponent"), 8)
        return Planes(Samples(header.width, header.height, 16 if bits > 8 else 8, space, data, "jpx"))
    planes = jp2.planes(data, None)
    color = (
        replace(planes.color, space=space) if space and space.channels == header.channels else planes.color
    )
    if not (masking and planes.alpha):
        return Planes(color)
    return Planes(color, planes.alpha, matte=(0.0,) * color.space.channels if masking == 2 else None)
