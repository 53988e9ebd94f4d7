"""JPEG 2000, as a JP2 file or a bare codestream."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from io import BytesIO
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.color import Profile
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.file import DEFAULT_DPI, Header, resolution
from fixedpage.images.read.color_space import choose_space
from fixedpage.images.samples import Planes, Samples
from fixedpage.limits import MAX_JP2_COMPONENTS, STEPS_PER_ARITHMETIC_CODED_SAMPLE

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

_CODESTREAM, _END = b"\xff\x4f\xff\x51", b"\xff\xd9"
_ENUMERATED_CHANNELS = {12: 4, 16: 3, 17: 1, 18: 3}  # CMYK, sRGB, gray, sYCC
_ENUMERATED_SPACES = {1: 17, 3: 16, 4: 12}
_IMAGE_HEADER = struct.Struct(">IIH4B")  # height, width, components, depth, compression and two flags
_BYTES_PER_SAMPLE = 8  # that OpenJPEG and its caller need
_VARYING_DEPTH, _WAVELET = 255, 7
_COMPONENTS_AT = 42  # in a codestream: the depth and the two sampling steps of each component


class _Layout(NamedTuple):
    width: int
    height: int
    bits: int
    components: int
    boxes: dict[bytes, memoryview]

    @property
    def profile(self) -> bytes | None:
        color = self.boxes.get(b"colr", b"")
        return bytes(color[3:]) if color[:1] in (b"\2", b"\3") else None

    @property
    def channels(self) -> int:
        """The components that are colour."""
        color, roles = self.boxes.get(b"colr", b""), bytes(self.boxes.get(b"cdef", b""))
        if count := sum(roles[start : start + 2] == b"\0\0" for start in range(4, len(roles), 6)):
            return min(count, self.components)
        stated = _ENUMERATED_CHANNELS.get(int.from_bytes(color[3:7])) if color[:1] == b"\1" else None
        return min(stated or (1 if self.components == 2 else self.components), self.components)


def _boxes(data: memoryview, depth: int = 0) -> Iterator[tuple[bytes, memoryview]]:
    while len(data) >= 8:
        size, kind = struct.unpack_from(">I4s", data)
        start, size = (16, int.from_bytes(data[8:16])) if size == 1 else (8, size or len(data))
        if kind in (b"jp2h", b"res ") and depth < 2:
            yield from _boxes(data[start:size], depth + 1)
        yield kind, data[start:size]
        data = data[max(size, start) :]


def _layout(data: bytes) -> _Layout:
    view = memoryview(data)
    boxes = {b"jp2c": view} if data.startswith(_CODESTREAM) else dict(reversed(list(_boxes(view))))
    stream = boxes.get(b"jp2c", b"")
    if stream[:4] != _CODESTREAM or len(stream) < 45:
        raise InputError("The image has no JPEG 2000 codestream.")
    right, bottom, left, top, components, depth = struct.unpack_from(">4I16xHB", stream, 8)
    if len(palette := boxes.get(b"pclr", b"")) > 3:
        components, depth = palette[2], palette[3]
    if not 0 < components <= MAX_JP2_COMPONENTS:
        raise InputError("The image has an impossible number of channels.")
    return _Layout(right - left, bottom - top, (depth & 0x7F) + 1, components, boxes)


def header(data: bytes) -> Header:
    layout = _layout(data)
    dpi = None
    box = layout.boxes.get(b"resd") or layout.boxes.get(b"resc")
    if box and len(box) == 10:
        y, y_divisor, x, x_divisor, y_power, x_power = struct.unpack(">4H2b", box)
        if x_divisor and y_divisor:
            dpi = resolution(x / x_divisor * 10.0**x_power * 0.0254, y / y_divisor * 10.0**y_power * 0.0254)
    has_alpha = layout.components > layout.channels
    return Header(layout.width, layout.height, dpi or DEFAULT_DPI, has_alpha, layout.channels)


def planes(data: bytes, profile: Profile | None) -> Planes:
    layout = _layout(data)
    space = choose_space(layout.channels, profile, layout.profile)
    bits = 8 if layout.bits <= 8 else 16
    if layout.components == space.channels and _END in bytes(layout.boxes[b"jp2c"][-32:]):
        return Planes(Samples(layout.width, layout.height, bits, space, data, "jpx"))
    from fixedpage.images.packing import rescale, split_planes

    pixels, depth = decode(data)
    if pixels.shape[2] < space.channels:
        raise InputError("The image has fewer channels than its colour space.")
    alpha = layout.channels if pixels.shape[2] > layout.channels else None
    return split_planes(rescale(pixels, depth, bits), bits, space, alpha)


def is_archivable(data: bytes) -> bool:
    """Whether PDF/A takes the data as it is (ISO 19005-2 §6.2.8.3)."""
    if data.startswith(_CODESTREAM):
        return False
    layout = _layout(data)
    colors = [content for kind, content in _boxes(memoryview(data)) if kind == b"colr"]
    image_header = layout.boxes.get(b"ihdr", b"")
    if len(colors) != 1 or len(image_header) < _IMAGE_HEADER.size or not _has_uniform_components(layout):
        return False
    _, _, components, depth, *_ = _IMAGE_HEADER.unpack_from(image_header)
    method, space = bytes(colors[0][:1]), int.from_bytes(colors[0][3:7])
    is_named = method == b"\1" and space in _ENUMERATED_CHANNELS
    has_one_depth = depth != _VARYING_DEPTH
    return components in _ENUMERATED_SPACES and has_one_depth and (is_named or method in (b"\2", b"\3"))


def boxed(data: bytes) -> bytes | None:
    """A bare codestream as a file that PDF/A takes. None if it is not one, or boxes would not do."""
    layout = _layout(data)
    space = _ENUMERATED_SPACES.get(layout.components)
    if not (data.startswith(_CODESTREAM) and space and _has_uniform_components(layout)):
        return None
    depth = data[_COMPONENTS_AT]
    image_header = _IMAGE_HEADER.pack(layout.height, layout.width, layout.components, depth, _WAVELET, 0, 0)
    brand = b"jpx " if layout.components == 4 else b"jp2 "  # CMYK came with part 2 of the standard
    return b"".join(
        [
            _box(b"jP  ", b"\r\n\x87\n"),
            _box(b"ftyp", brand + bytes(4) + brand + b"jpxb"),
            _box(b"jp2h", _box(b"ihdr", image_header) + _box(b"colr", struct.pack(">B2xI", 1, space))),
            _box(b"jp2c", data),
        ]
    )


def _box(kind: bytes, content: bytes) -> bytes:
    return struct.pack(">I4s", 8 + len(content), kind) + content


def _has_uniform_components(layout: _Layout) -> bool:
    """Whether all have one depth, and none is subsampled."""
    stream = layout.boxes[b"jp2c"]
    count = int.from_bytes(stream[_COMPONENTS_AT - 2 : _COMPONENTS_AT])
    sizes = bytes(stream[_COMPONENTS_AT : _COMPONENTS_AT + 3 * count])
    return sizes == (sizes[:1] + b"\1\1") * count


def decode(data: bytes) -> tuple[Array, int]:
    """Every component as [height, width, components], and how many bits they have."""
    import imagecodecs
    import numpy as np

    from fixedpage.images.packing import decoding

    layout = _layout(data)
    bits = layout.bits
    samples = layout.width * layout.height * layout.components
    charge(samples, copies=_BYTES_PER_SAMPLE, steps_per_byte=STEPS_PER_ARITHMETIC_CODED_SAMPLE)
    with decoding("JPEG 2000"):
        try:
            pixels = np.atleast_3d(imagecodecs.jpeg2k_decode(data))
        except NotImplementedError:  # components that differ in depth or sampling
            from PIL.Jpeg2KImagePlugin import Jpeg2KImageFile

            pixels = np.atleast_3d(np.asarray(Jpeg2KImageFile(BytesIO(data))))
            bits = 8 * pixels.itemsize
    if pixels.dtype.kind == "i":
        pixels = pixels.astype(f"u{pixels.itemsize}") + (1 << bits - 1) & (1 << bits) - 1
    return ((pixels >> bits - 16).astype(np.uint16), 16) if bits > 16 else (pixels, bits)
