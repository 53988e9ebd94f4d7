"""Decoding the strips or tiles of a TIFF image into one array."""

from itertools import product

import imagecodecs
import numpy as np

from fixedpage.color.arrays import Array, clamp
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.flate import inflate
from fixedpage.images.packing import decoding, rescale, rows_of, unpack
from fixedpage.images.read import jpeg
from fixedpage.images.read import tiff_layout as tiff
from fixedpage.images.read.tiff_layout import Layout

_NONE, _MODIFIED_HUFFMAN, _GROUP_3, _LZW, _PACKBITS = 1, 2, 3, 5, 32773
_DEFLATE = (8, 32946)
_FAX = (_MODIFIED_HUFFMAN, _GROUP_3, tiff.GROUP_4)
_SIGNED, _FLOAT = 2, 3
_HORIZONTAL, _FLOATING_POINT = 2, 3


def can_decode(layout: Layout) -> bool:
    if layout.compression == tiff.JPEG:
        return True
    return layout.photometric != tiff.YCBCR and layout.compression in (
        _NONE,
        _LZW,
        _PACKBITS,
        *_DEFLATE,
        *_FAX,
    )


def decode(layout: Layout) -> tuple[Array, int]:
    """All samples as [height, width, samples], and their depth: the file's own, if PDF has it."""
    tags, width, height = layout.tags, layout.width, layout.height
    across = tags.integer(tiff.TILE_WIDTH) or width
    down = tags.integer(tiff.TILE_HEIGHT) or min(tags.integer(tiff.ROWS_PER_STRIP) or height, height)
    if across * down > 4 * width * height + (1 << 22):
        raise InputError("The image has tiles far larger than itself.")
    together = 1 if tags.integer(tiff.PLANAR) == 2 else layout.samples
    places = range(0, layout.samples, together), range(0, height, down), range(0, width, across)
    pieces = layout.pieces()
    if len(pieces) < len(places[0]) * len(places[1]) * len(places[2]):
        raise InputError("The image lacks some of its strips.")
    if across > width or down > height:
        charge(across * down * together * -(-layout.bits // 8), copies=4)
    depth = min(layout.bits, 16)
    pixels = np.zeros((height, width, layout.samples), np.uint8 if depth <= 8 else np.uint16)
    for piece, (sample, y, x) in zip(pieces, product(*places), strict=False):
        target = pixels[y : y + down, x : x + across, sample : sample + together]
        with decoding("TIFF"):
            block = _block(layout, piece, (len(target), across, together), down)
            target[...] = block[: len(target), : target.shape[1]]
    if depth in (1, 2, 4, 8, 16):
        return pixels, depth
    wider = 8 if depth < 8 else 16
    return (pixels if layout.photometric == tiff.PALETTE else rescale(pixels, depth, wider)), wider


def _block(layout: Layout, piece: memoryview, shape: tuple[int, int, int], full_height: int) -> Array:
    """One strip or tile, of which only the rows in `shape` are needed."""
    tags, (height, width, samples) = layout.tags, shape
    if layout.compression == tiff.JPEG:
        return _jpeg(layout, bytes(piece), width * full_height)
    data = bytes(piece).translate(tiff.REVERSED_BITS) if tags.integer(tiff.FILL_ORDER) == 2 else piece
    if layout.compression in _FAX:
        if len(data) * 8 < height:
            raise InputError("The image is cut short.")
        if layout.compression == _GROUP_3:
            black = imagecodecs.ccittfax3_decode(data, height, width, t4options=tags.integer(tiff.T4_OPTIONS))
        elif layout.compression == tiff.GROUP_4:
            black = imagecodecs.ccittfax4_decode(data, height, width)
        else:
            black = imagecodecs.ccittrle_decode(data, height, width)
        return np.atleast_3d(black)
    row_bytes = (width * samples * layout.bits + 7) // 8
    rows = rows_of(_expanded(layout.compression, data, height * row_bytes), height, row_bytes)
    return _values(layout, rows, shape)


def _expanded(compression: int, data: bytes | memoryview, size: int) -> bytes | bytearray | memoryview:
    if compression in _DEFLATE:
        return inflate(data, size)
    if compression == _LZW:
        return bytes(imagecodecs.lzw_decode(data, out=size))
    if compression == _PACKBITS:
        return _unpacked_bits(data, size)
    return data


def _unpacked_bits(data: bytes | memoryview, size: int) -> bytes | bytearray:
    try:
        return bytes(imagecodecs.packbits_decode(data, out=size))
    except imagecodecs.PackbitsError:
        pass  # the library refuses what follows the last row, as in a strip without a byte count
    result, start = bytearray(), 0
    while len(result) < size and start < len(data):
        code = data[start]
        length = code + 1 if code < 128 else int(code > 128)
        result += bytes(data[start + 1 : start + 1 + length]) * (1 if code < 128 else 257 - code)
        start += 1 + length
    return result


def _values(layout: Layout, rows: Array, shape: tuple[int, int, int]) -> Array:
    """Unsigned samples of at most 16 bits, with the predictor undone."""
    bits, tags = layout.bits, layout.tags
    compressed = layout.compression not in (_NONE, _PACKBITS)
    predictor, kind = tags.integer(tiff.PREDICTOR) if compressed else 0, tags.integer(tiff.SAMPLE_FORMAT)
    if bits not in (16, 32, 64):
        values = unpack(rows, shape[1], shape[2], bits)
    elif predictor == _FLOATING_POINT:  # the row holds each byte of its samples in turn, the highest first
        lanes = (
            rows.reshape(len(rows), -1, shape[2])
            .cumsum(axis=1, dtype=np.uint8)
            .reshape(len(rows), bits // 8, -1)
        )
        values = lanes.transpose(0, 2, 1).copy().view(f">u{bits // 8}").reshape(shape).astype(f"u{bits // 8}")
    else:
        values = rows.view(f"{tags.order}u{bits // 8}").reshape(shape).astype(f"u{bits // 8}")
    if predictor == _HORIZONTAL:
        values = values.cumsum(axis=1, dtype=values.dtype)
        values &= (1 << bits) - 1
    if kind == _FLOAT:
        scaled: Array = clamp(values.view(f"f{bits // 8}").astype(np.float32)) * 65535 + 0.5
        return scaled.astype(np.uint16)
    if kind == _SIGNED and layout.photometric != tiff.CIELAB:
        values = values ^ 1 << bits - 1
    return values >> bits - 16 if bits > 16 else values


def _jpeg(layout: Layout, data: bytes, area: int) -> Array:
    frame = jpeg.parse(data)
    if frame.width * frame.height > 4 * area + (1 << 16):
        raise InputError("The image has a JPEG strip far larger than it is declared to be.")
    stored = {3: "YCbCr" if layout.photometric == tiff.YCBCR or frame.jfif else "RGB", 4: "CMYK"}.get(
        frame.channels
    )
    pixels = imagecodecs.jpeg8_decode(
        jpeg.complete(data, frame),
        tables=layout.tags.blob(tiff.JPEG_TABLES) or None,
        colorspace=stored,
        outcolorspace="RGB" if stored == "YCbCr" else stored,
    )
    return np.atleast_3d(pixels)
