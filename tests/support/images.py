"""Image files written by hand, for the variants that no library writes."""

import io
import struct
import zlib

import numpy as np

from fixedpage.images import Bitmap


def noise(*shape, top=255, seed=1):
    return np.random.default_rng(seed).integers(
        0, top, shape, np.uint8 if top < 256 else np.uint16, endpoint=True
    )


def saved(image, format, **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def shown(data, **options):
    return np.asarray(Bitmap.load(data, **options).pillow())


def distance(a, b):
    assert np.shape(a) == np.shape(b)
    return np.abs(np.asarray(a, float) - np.asarray(b, float)).max()


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_file(width, height, bits, color_type, rows, chunks=b"", interlace=0):
    head = png_chunk(b"IHDR", struct.pack(">II5B", width, height, bits, color_type, 0, 0, interlace))
    return (
        b"\x89PNG\r\n\x1a\n"
        + head
        + chunks
        + png_chunk(b"IDAT", zlib.compress(rows))
        + png_chunk(b"IEND", b"")
    )


def tiff_file(tags, strips, order="<", counts=True):
    """`tags` maps numbers to an integer, a list of integers, a float or bytes."""
    body = bytearray(8)
    tags = {273: [], **tags} | ({279: [len(strip) for strip in strips]} if counts else {})
    for strip in strips:
        tags[273].append(len(body))
        body += strip
    entries = b""
    for tag, value in sorted(tags.items()):
        if isinstance(value, bytes):
            kind, count, data = 7, len(value), value
        elif isinstance(value, float):
            kind, count, data = 5, 1, struct.pack(order + "II", round(value * 100), 100)
        else:
            values = value if isinstance(value, list) else [value]
            kind, code = (3, "H") if max(values) < 65536 else (4, "I")
            count, data = len(values), struct.pack(f"{order}{len(values)}{code}", *values)
        if len(data) > 4:
            data, body = struct.pack(order + "I", len(body)), body + data
        entries += struct.pack(order + "HHI4s", tag, kind, count, data)
    body[:8] = (b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, len(body))
    return bytes(body) + struct.pack(order + "H", len(tags)) + entries + bytes(4)
