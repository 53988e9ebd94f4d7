"""JPEG XR and its forerunner HD Photo, in every pixel format of XPS §15.3. jxrlib decodes the codestream."""

from __future__ import annotations

import struct
from typing import TYPE_CHECKING, Literal, NamedTuple

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, Profile
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.file import DEFAULT_DPI, Header, resolution
from fixedpage.images.read.color_space import choose_space
from fixedpage.images.read.ifd import ICC_PROFILE, Directory
from fixedpage.images.samples import Planes

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

_PIXEL_FORMAT, _TRANSFORMATION, _WIDTH, _HEIGHT, _X_DPI, _Y_DPI = (
    0xBC01,
    0xBC02,
    0xBC80,
    0xBC81,
    0xBC82,
    0xBC83,
)
_IMAGE_START, _IMAGE_BYTES, _ALPHA_START, _ALPHA_BYTES = 0xBCC0, 0xBCC1, 0xBCC2, 0xBCC3
_FIXED_ONE = {2: 1 << 13, 4: 1 << 24}  # by the bytes in a sample
_FLIP_VERTICAL, _FLIP_HORIZONTAL, _ROTATE = 1, 2, 4
_FAMILY = bytes.fromhex("24c3dd6f034efe4bb1853d77768dc9")  # all but the last byte of most formats' GUIDs
_RGB_FLOAT = bytes.fromhex("8fd7fee3dbe8cf4a84c1e97f6136b327")


class _Format(NamedTuple):
    channels: int
    alpha: Literal["straight", "premultiplied"] | None = None
    numbers: Literal["integer", "float", "fixed", "rgbe"] = "integer"
    stand_in: bytes | None = None
    """A format with the same codestream, for one that imagecodecs refuses or whose alpha it drops."""


def _guid(last: int) -> bytes:
    return _FAMILY + bytes([last])


_FORMATS = {
    **{_guid(last): _Format(1) for last in (0x05, 0x08, 0x0B)},  # black and white, gray
    **{_guid(last): _Format(3) for last in (0x09, 0x0A, 0x0D, 0x14, 0x15)},  # 555, 565, RGB, 101010, RGB 16
    _guid(0x0C): _Format(3),  # BGR
    _guid(0x0E): _Format(3, stand_in=_guid(0x0C)),  # BGR in 32 bits
    _guid(0x0F): _Format(3, "straight"),  # BGRA
    _guid(0x10): _Format(3, "premultiplied", stand_in=_guid(0x0F)),
    _guid(0x16): _Format(3, "straight"),
    _guid(0x17): _Format(3, "premultiplied"),
    bytes.fromhex("956b8cd9fe3ed647bb25eb1748ab0cf1"): _Format(3, stand_in=_guid(0x0D)),  # RGB in 32 bits
    bytes.fromhex("2dadc7f58d6add43a7a8a29935261ae9"): _Format(3, "straight"),  # RGBA
    bytes.fromhex("50a6c43c27a5374da9163142c7ebedba"): _Format(3, "premultiplied"),
    **{_guid(last): _Format(4) for last in (0x1C, 0x1F)},  # CMYK
    **{_guid(last): _Format(4, "straight") for last in (0x2C, 0x2D)},
    **{
        _guid(0x20 + index): _Format(3 + index % 6) for index in range(12)
    },  # 3 to 8 channels, of 8 and of 16 bits
    **{_guid(0x2E + index): _Format(3 + index % 6, "straight") for index in range(12)},
    **{_guid(last): _Format(1, None, "float") for last in (0x11, 0x3E)},
    _RGB_FLOAT: _Format(3, None, "float"),
    _guid(0x1B): _Format(3, None, "float", _RGB_FLOAT),
    _guid(0x3B): _Format(3, None, "float"),
    _guid(0x42): _Format(3, None, "float", _guid(0x3B)),
    **{_guid(last): _Format(3, "straight", "float") for last in (0x19, 0x3A)},
    _guid(0x1A): _Format(3, "premultiplied", "float"),
    _guid(0x13): _Format(1, None, "fixed", _guid(0x3E)),
    _guid(0x3F): _Format(1, None, "fixed", _guid(0x11)),
    **{_guid(last): _Format(3, None, "fixed", _guid(0x3B)) for last in (0x12, 0x40)},
    **{_guid(last): _Format(3, None, "fixed", _RGB_FLOAT) for last in (0x18, 0x41)},
    _guid(0x1D): _Format(3, "straight", "fixed", _guid(0x3A)),
    _guid(0x1E): _Format(3, "straight", "fixed", _guid(0x19)),
    _guid(0x3D): _Format(3, None, "rgbe"),
}
_PACKED_DEPTHS = {_guid(0x09): (5, 5, 5), _guid(0x0A): (5, 6, 5), _guid(0x14): (10, 10, 10)}


class _Layout(NamedTuple):
    tags: Directory
    format: _Format
    width: int
    height: int
    transformation: int
    codestreams: list[int]


def _layout(data: bytes) -> _Layout:
    tags = Directory(data)
    pixel_format = _FORMATS.get(tags.blob(_PIXEL_FORMAT))
    if pixel_format is None:
        raise InputError("The image has a JPEG XR pixel format that is not supported.")
    starts = [tags.integer(_IMAGE_START)]
    if pixel_format.alpha and tags.integer(_ALPHA_START):
        starts.append(tags.integer(_ALPHA_START))
    sizes = set()
    for start in starts:
        if not data.startswith(b"WMPHOTO\0", start) or start + 20 > len(data):
            raise InputError("The image lacks its JPEG XR codestream.")
        sizes.add(struct.unpack_from(">HH" if data[start + 10] & 0x80 else ">II", data, start + 12))
    if len(sizes) > 1:
        raise InputError("The image and its alpha differ in size.")
    width, height = sizes.pop()
    transformation = tags.integer(_TRANSFORMATION, data[starts[0] + 9] >> 3) & 7
    return _Layout(tags, pixel_format, width + 1, height + 1, transformation, starts)


def header(data: bytes) -> Header:
    layout = _layout(data)
    size = layout.width, layout.height
    dpi = resolution(layout.tags.real(_X_DPI), layout.tags.real(_Y_DPI)) or DEFAULT_DPI
    if layout.transformation & _ROTATE:
        size, dpi = size[::-1], dpi[::-1]
    return Header(*size, dpi, layout.format.alpha is not None, layout.format.channels)


def planes(data: bytes, profile: Profile | None) -> Planes:
    from fixedpage.images.packing import split_planes

    layout = _layout(data)
    channels, alpha, numbers, _ = layout.format
    size = layout.width * layout.height * (channels + bool(alpha)) * (2 if numbers == "integer" else 4)
    charge(size, copies=3, steps_per_byte=0)  # `jxrlib` charges for the time
    pixels = _decode(layout)
    alpha_index = channels if alpha else None
    if numbers != "integer":  # scRGB, to which no profile applies
        space = DEVICE_GRAY if channels == 1 else DEVICE_RGB
        return split_planes(_from_scrgb(pixels, layout.format), 8, space, alpha_index)
    bits = 1 if pixels.dtype == bool else 8 * pixels.itemsize
    return split_planes(
        pixels.view("u1") & 1 if bits == 1 else pixels,
        bits,
        choose_space(channels, profile, layout.tags.blob(ICC_PROFILE)),
        alpha_index,
        premultiplied=alpha == "premultiplied",
    )


def _decode(layout: _Layout) -> Array:
    import numpy as np

    from fixedpage.images.read import jxrlib

    pixels: Array = np.atleast_3d(jxrlib.decode(_plain_file(layout)))
    if depths := _PACKED_DEPTHS.get(layout.tags.blob(_PIXEL_FORMAT)):
        pixels = pixels | pixels >> np.array(depths, pixels.dtype)  # jxrlib leaves the low bits empty
    if layout.transformation & _ROTATE:
        pixels = np.rot90(pixels, -1)
    if layout.transformation & _FLIP_VERTICAL:
        pixels = pixels[::-1]
    return pixels[:, ::-1] if layout.transformation & _FLIP_HORIZONTAL else pixels


def _plain_file(layout: _Layout) -> bytes:
    """The codestreams, upright, in a container with nothing else: jxrlib trusts every tag."""
    tags, streams = layout.tags, []
    for start, size_tag in zip(layout.codestreams, (_IMAGE_BYTES, _ALPHA_BYTES), strict=False):
        size = tags.integer(size_tag)
        # Microsoft's encoder gives the alpha plane the size of the whole file.
        if start + size > len(tags.data) and (size != len(tags.data) or size_tag == _IMAGE_BYTES):
            raise InputError("The image is cut short.")
        stream = bytearray(tags.data[start : start + max(size, 20) if size else None])
        stream[9] &= 0b11000111
        streams.append(stream)
    entries = {_WIDTH: layout.width, _HEIGHT: layout.height, _IMAGE_START: 128, _IMAGE_BYTES: len(streams[0])}
    if len(streams) > 1:
        entries |= {_ALPHA_START: 128 + len(streams[0]), _ALPHA_BYTES: len(streams[1])}
    head = b"II\xbc\1" + struct.pack("<I", 24) + (layout.format.stand_in or tags.blob(_PIXEL_FORMAT))
    head += struct.pack("<HHHII", len(entries) + 1, _PIXEL_FORMAT, 1, 16, 8)
    head += b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in entries.items())
    return b"".join([head.ljust(128, b"\0"), *streams])


def _from_scrgb(pixels: Array, pixel_format: _Format) -> Array:
    """8-bit sRGB, with straight alpha, from linear values."""
    import numpy as np

    from fixedpage.color.arrays import clamp, from_linear
    from fixedpage.images.packing import bands

    channels, alpha, numbers, _ = pixel_format
    result = np.empty((*pixels.shape[:2], channels + bool(alpha)), np.uint8)
    for band in bands(pixels):
        stored = np.ascontiguousarray(pixels[band])
        with np.errstate(all="ignore"):
            if numbers == "rgbe":
                values = np.ldexp(stored[..., :3].astype(np.float32), stored[..., 3:].astype(np.int32) - 136)
            elif numbers == "fixed":
                values = stored.view(f"i{stored.itemsize}").astype(np.float32) / _FIXED_ONE[stored.itemsize]
            else:
                values = stored.astype(np.float32)
            if alpha == "premultiplied":
                values[..., :channels] /= values[..., channels:]
        values[..., :channels] = from_linear(values[..., :channels])
        result[band] = clamp(values) * 255 + 0.5
    return result
