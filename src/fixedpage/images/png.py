"""Writing PNG files, without numpy or Pillow."""

import struct

import deflate

SIGNATURE = b"\x89PNG\r\n\x1a\n"

MODES = {"L": (0, 1), "LA": (4, 2), "RGB": (2, 3), "RGBA": (6, 4)}  # colour type, bytes per pixel
_LEVEL = 5  # pages are mostly blank, so this takes hardly longer than level 2


def chunk(kind: bytes, data: bytes | bytearray) -> bytes:
    checksum = deflate.crc32(data, deflate.crc32(kind))
    return b"".join([struct.pack(">I", len(data)), kind, data, struct.pack(">I", checksum)])


def assemble(
    width: int,
    height: int,
    bits: int,
    color_type: int,
    compressed: bytes,
    dpi: float | tuple[float, float] | None = None,
    extra: bytes = b"",
) -> bytes:
    """A file around rows that are already filtered and compressed. `extra` is chunks that precede them."""
    parts = [SIGNATURE, chunk(b"IHDR", struct.pack(">IIBB3x", width, height, bits, color_type))]
    if dpi:
        pair = dpi if isinstance(dpi, tuple) else (dpi, dpi)
        per_metre = (min(round(value / 0.0254), 0x7FFFFFFF) for value in pair)
        parts.append(chunk(b"pHYs", struct.pack(">IIB", *per_metre, 1)))
    return b"".join([*parts, extra, chunk(b"IDAT", compressed), chunk(b"IEND", b"")])


def encode_png(
    pixels: bytes | bytearray | memoryview,
    width: int,
    height: int,
    mode: str,
    dpi: float | tuple[float, float] | None = None,
    stride: int | None = None,
) -> bytes:
    """A PNG file of 8-bit pixels whose rows start `stride` bytes apart. Alpha is not premultiplied."""
    color_type, _ = MODES[mode]
    rows = filtered_rows(pixels, width, height, mode, stride)
    return assemble(width, height, 8, color_type, deflate.zlib_compress(rows, _LEVEL), dpi)


def filtered_rows(
    pixels: bytes | bytearray | memoryview, width: int, height: int, mode: str, stride: int | None = None
) -> bytes:
    """Each row gets filter type 0: on text and line art, filters cost time and save nothing."""
    _, depth = MODES[mode]
    size = width * depth
    stride = stride or size
    view = memoryview(pixels).cast("B")
    return b"\0".join([b"", *(view[start : start + size] for start in range(0, height * stride, stride))])
