"""PNG. Its compressed rows are what PDF's Flate filter with a predictor takes, so they are rarely decoded.

gAMA, cHRM, sRGB and sBIT are ignored, as XPS §9.1.5.2 demands.
"""

import struct
import zlib
from collections.abc import Iterator
from typing import NamedTuple

import deflate

from fixedpage.color import DEVICE_GRAY, ColorSpace, Indexed, Profile
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.file import DEFAULT_DPI, Header, resolution
from fixedpage.images.flate import BEST_RATIO, Deflater, inflate, inflate_bands, predicted
from fixedpage.images.png import SIGNATURE
from fixedpage.images.read.color_space import choose_space
from fixedpage.images.samples import Planes, Samples
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_ICC_PROFILE_BYTES

_PALETTE, _ALPHA = 3, 4
# For each colour type: the samples in a pixel, and the bits that a sample may have.
_KINDS = {0: (1, (1, 2, 4, 8, 16)), 2: (3, (8, 16)), 3: (1, (1, 2, 4, 8)), 4: (2, (8, 16)), 6: (4, (8, 16))}
# Adam7's passes: first column, first row, column step, row step.
ADAM7 = ((0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2))
# A row of full alpha under each filter type, as the byte of its first pixel and that of the others.
_OPAQUE_TOP_ROW = ((255, 255), (255, 0), (255, 255), (255, 128), (255, 0))
_OPAQUE_LATER_ROW = ((255, 255), (255, 0), (0, 0), (128, 0), (0, 0))
_SHOWN_DIFFERENTLY = {b"gAMA", b"cHRM", b"cICP", b"eXIf", b"acTL", b"fcTL", b"fdAT"}
_NEEDED = (b"IHDR", b"PLTE", b"tRNS", b"pHYs", b"iCCP")
_LAST_FILTER = 4
_QUICK_BYTES, _QUICK_STREAM_BYTES = 4 << 20, 64 << 10


class _Layout(NamedTuple):
    width: int
    height: int
    bits: int
    color_type: int
    interlaced: bool

    @property
    def samples(self) -> int:
        return _KINDS[self.color_type][0]

    @property
    def channels(self) -> int:
        return 3 if self.color_type & 2 else 1

    def stride(self, width: int) -> int:
        """The bytes of a row, with its filter type."""
        return 1 + (width * self.samples * self.bits + 7) // 8


def _chunks(data: bytes) -> Iterator[tuple[bytes, memoryview]]:
    """Each chunk's type, and the whole chunk from its length to its checksum."""
    view, start = memoryview(data), len(SIGNATURE)
    while start + 12 <= len(data):
        size, kind = struct.unpack_from(">I4s", data, start)
        yield kind, view[start : start + size + 12]
        if kind == b"IEND":
            return
        start += size + 12


def _is_sound(chunk: memoryview) -> bool:
    return bool(deflate.crc32(chunk[4:-4]) == int.from_bytes(chunk[-4:]))


def _require_needless(kind: bytes, chunk: memoryview) -> None:
    """Refuse a damaged chunk that bears on the picture, even if its type is what is damaged."""
    for needed in _NEEDED:
        if kind == needed or deflate.crc32(chunk[8:-4], deflate.crc32(needed)) == int.from_bytes(chunk[-4:]):
            raise InputError(f"The image has a damaged {needed.decode()} chunk.")


def _start(data: bytes) -> tuple[_Layout, dict[bytes, bytes]]:
    """The layout, and the content of the chunks that precede the pixels."""
    found: dict[bytes, bytes] = {}
    for kind, chunk in _chunks(data):
        if kind == b"IDAT":
            break
        if not _is_sound(chunk):
            _require_needless(kind, chunk)
        elif kind in _NEEDED:
            found.setdefault(kind, bytes(chunk[8:-4]))
    if len(found.get(b"IHDR", b"")) != 13:
        raise InputError("The image has no PNG header.")
    width, height, bits, color_type, compression, filtering, interlace = struct.unpack(
        ">II5B", found[b"IHDR"]
    )
    if bits not in _KINDS.get(color_type, (0, ()))[1] or compression or filtering or interlace > 1:
        raise InputError("The image is a kind of PNG that does not exist.")
    return _Layout(width, height, bits, color_type, bool(interlace)), found


def header(data: bytes) -> Header:
    layout, found = _start(data)
    dpi = None
    if len(density := found.get(b"pHYs", b"")) == 9 and density[8] == 1:
        dpi = resolution(*(value * 0.0254 for value in struct.unpack_from(">II", density)))
    has_alpha = bool(layout.color_type & _ALPHA) or b"tRNS" in found
    return Header(layout.width, layout.height, dpi or DEFAULT_DPI, has_alpha, layout.channels)


def planes(data: bytes, profile: Profile | None) -> Planes:
    layout, found = _start(data)
    space = choose_space(layout.channels, profile, _embedded_profile(found.get(b"iCCP", b"")))
    if layout.color_type == _PALETTE:
        palette = found.get(b"PLTE", b"")[: 3 << layout.bits]
        if len(palette) < 3:
            raise InputError("The image lacks its palette.")
        space = Indexed(space, palette[: len(palette) // 3 * 3])
    stream = _stream(data, layout)
    if layout.interlaced:
        result = _deinterlaced(stream, layout, space)
    elif layout.color_type & _ALPHA:
        result = _split(stream, layout, space)
    else:
        result = Planes(predicted(layout.width, layout.height, layout.bits, space, stream))
    if b"tRNS" in found and not layout.color_type & _ALPHA:
        return _keyed(result.color, found[b"tRNS"])
    return result


def plain(data: bytes) -> bytes:
    """The file without the chunks that would make a browser show it otherwise than XPS does."""
    _stream(data, _start(data)[0], is_passed_on=True)
    chunks = list(_chunks(data))
    kept = [chunk for kind, chunk in chunks if kind not in _SHOWN_DIFFERENTLY]
    return data if len(kept) == len(chunks) else b"".join([SIGNATURE, *kept])


def _embedded_profile(chunk: bytes) -> bytes | None:
    try:
        return zlib.decompressobj().decompress(chunk.partition(b"\0")[2][1:], MAX_ICC_PROFILE_BYTES)
    except zlib.error:
        return None


def _stream(data: bytes, layout: _Layout, *, is_passed_on: bool = False) -> bytes:
    """The compressed rows. They are inflated as a test, unless that is slow and the CRCs vouch for them."""
    chunks = list(_chunks(data))
    pieces = [chunk for kind, chunk in chunks if kind == b"IDAT"]
    stream = b"".join(chunk[8 : 8 + int.from_bytes(chunk[:4])] for chunk in pieces)
    stride = layout.stride(layout.width)
    if len(stream) * BEST_RATIO < layout.height * stride:
        raise InputError("The image is cut short.")
    is_quick = layout.height * stride <= _QUICK_BYTES or len(stream) <= _QUICK_STREAM_BYTES
    is_intact = chunks[-1][0] == b"IEND" and all(_is_sound(chunk) for _, chunk in chunks)
    is_decoded_anyway = not is_passed_on and (layout.interlaced or layout.color_type & _ALPHA)
    if not is_intact or (is_quick and not is_decoded_anyway):
        for rows in inflate_bands(stream, layout.height, stride):
            if not layout.interlaced:
                _require_known_filters(rows, stride)
    return stream


def _require_known_filters(rows: bytes | bytearray, stride: int) -> None:
    if max(rows[::stride]) > _LAST_FILTER:
        raise InputError("The image has a row with an unknown filter.")


def _split(stream: bytes, layout: _Layout, space: ColorSpace) -> Planes:
    """Part colour from alpha. Filters work on each channel alone, so the rows can stay filtered."""
    width, height, bits = layout[:3]
    stride = layout.stride(width)
    color, alpha = Deflater(), Deflater()
    is_opaque = True
    for number, rows in enumerate(inflate_bands(stream, height, stride)):
        charge(len(rows), copies=3)
        _require_known_filters(rows, stride)
        color_rows, alpha_rows = split_rows(memoryview(rows), layout)
        is_opaque = is_opaque and _is_opaque(alpha_rows, width, bits // 8, is_top=number == 0)
        color.add(color_rows)
        alpha.add(alpha_rows)
    plane = predicted(width, height, bits, space, color.finish())
    if is_opaque:
        return Planes(plane)
    return Planes(plane, predicted(width, height, bits, DEVICE_GRAY, alpha.finish()))


@kernel
def split_rows(rows: memoryview, layout: _Layout) -> tuple[bytearray, bytearray]:
    stride, depth = layout.stride(layout.width), layout.bits // 8
    step = layout.samples * depth
    color, alpha = bytearray(), bytearray()
    for start in range(0, len(rows), stride):
        row = bytearray(rows[start : start + stride])
        if depth == 1:
            alpha += row[::step]  # the filter type comes along, as it stands just before the first pixel
            del row[step::step]
        else:
            pairs = bytearray(1 + 2 * layout.width)
            pairs[::2], pairs[1::2] = row[::step], row[step - 1 :: step]
            alpha += pairs
            del row[step::step], row[step - 1 :: step - 1]
        color += row
    return color, alpha


def _is_opaque(rows: bytearray, width: int, depth: int, *, is_top: bool) -> bool:
    """Whether filtered rows of alpha are all opaque, as any above them are, told without unfiltering."""
    later = _opaque_rows(_OPAQUE_LATER_ROW, width, depth)
    expected = _opaque_rows(_OPAQUE_TOP_ROW, width, depth) if is_top else later
    for start in range(0, len(rows), 1 + width * depth):
        if not rows.startswith(expected[rows[start]], start):
            return False
        expected = later
    return True


def _opaque_rows(table: tuple[tuple[int, int], ...], width: int, depth: int) -> list[bytes]:
    rows = []
    for kind, (first, other) in enumerate(table):
        rows.append(bytes([kind, *[first] * depth]) + bytes([other]) * (width - 1) * depth)
    return rows


def _deinterlaced(stream: bytes, layout: _Layout, space: ColorSpace) -> Planes:
    import numpy as np

    from fixedpage.images.packing import split_planes, unfilter, unpack

    charge(layout.height * layout.width * layout.samples * -(-layout.bits // 8), copies=5)
    pixels = np.zeros(
        (layout.height, layout.width, layout.samples), np.uint16 if layout.bits > 8 else np.uint8
    )
    passes = [pixels[y::down, x::across] for x, y, across, down in ADAM7]
    parts = [part for part in passes if part.size]
    sizes = [len(part) * layout.stride(part.shape[1]) for part in parts]
    rows = memoryview(inflate(stream, sum(sizes)))
    for part, size in zip(parts, sizes, strict=True):
        height, width, samples = part.shape
        packed = unfilter(rows[:size], height, max(samples * layout.bits // 8, 1))
        part[...] = unpack(packed, width, samples, layout.bits)
        rows = rows[size:]
    return split_planes(pixels, layout.bits, space, -1 if layout.color_type & _ALPHA else None)


def _keyed(color: Samples, transparency: bytes) -> Planes:
    """Apply a tRNS chunk: as a colour key where that can say the same, else as an alpha plane."""
    if not isinstance(color.space, Indexed):
        if len(transparency) < 2 * color.space.channels:
            return Planes(color)
        values = struct.unpack_from(f">{color.space.channels}H", transparency)
        key = tuple(value & (1 << color.bits) - 1 for value in values for _ in range(2))
        return Planes(color, color_key=key)
    alphas = transparency[: 1 << color.bits]
    run = alphas.strip(b"\xff")
    if not run:
        return Planes(color)
    if not any(run):
        return Planes(color, color_key=(alphas.index(0), alphas.rindex(0)))
    from fixedpage.images.predictors import decode_bands

    table, levels = alphas.ljust(256, b"\xff"), Deflater()
    for indices in decode_bands(color):
        levels.add(indices.tobytes().translate(table))
    return Planes(color, Samples(color.width, color.height, 8, DEVICE_GRAY, levels.finish(), "flate"))
