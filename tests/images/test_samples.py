import struct
import zlib

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB
from fixedpage.errors import InputError
from fixedpage.images import Bitmap, Samples
from fixedpage.images.decode import decode
from fixedpage.images.flate import compress
from tests.support.images import noise, saved

BITS = (noise(12, 19) > 128).astype(np.uint8)


def fax(compression, **options):
    data = saved(Image.fromarray(BITS > 0), "TIFF", compression=compression, **options)
    return data[8 : int.from_bytes(data[4:8], "little")]


@pytest.mark.parametrize(
    ("bits", "data", "expected"),
    [
        (1, b"\xa0", [1, 0, 1]),
        (2, b"\x6c", [1, 2, 3]),
        (4, b"\x12\x30", [1, 2, 3]),
        (16, b"\0\1\1\0\0\0", [1, 256, 0]),
    ],
)
def test_raw(bits, data, expected):
    assert decode(Samples(3, 2, bits, DEVICE_GRAY, data * 2))[..., 0].tolist() == [expected] * 2


@pytest.mark.parametrize(
    ("parameters", "data"),
    [
        ({}, b"\1\2\3\4"),
        ({"Predictor": 2, "Columns": 2}, b"\1\1\3\1"),
        ({"Predictor": 12, "Columns": 2}, b"\2\1\2\2\2\2"),
        ({"Predictor": 12, "Columns": 4}, b"\1\1\1\1\1"),
    ],
)
def test_flate(parameters, data):
    assert (
        decode(Samples(2, 2, 8, DEVICE_GRAY, zlib.compress(data), "flate", parameters)).tobytes()
        == b"\1\2\3\4"
    )


def test_compressing_uses_a_predictor_where_it_pays():
    smooth = noise(100, 100, 3, top=2).cumsum(axis=1, dtype=np.uint8)
    packed = compress(Samples(100, 100, 8, DEVICE_RGB, smooth.tobytes(), decode=(1, 0) * 3))
    assert len(packed.data) < len(zlib.compress(smooth.tobytes())) / 2
    assert (decode(packed).tobytes(), packed.decode) == (smooth.tobytes(), (1, 0) * 3)


@pytest.mark.parametrize("black_is_1", [True, False])
@pytest.mark.parametrize(
    ("compression", "tags", "parameters"),
    [
        ("group4", {}, {"K": -1}),
        ("group3", {}, {"K": 0}),
        ("group3", {292: 1}, {"K": 4}),
        ("tiff_ccitt", {}, {"EncodedByteAlign": True}),
    ],
)
def test_ccitt(compression, tags, parameters, black_is_1):
    parameters = {**parameters, "Columns": 19, "BlackIs1": black_is_1}
    pixels = decode(Samples(19, 12, 1, DEVICE_GRAY, fax(compression, tiffinfo=tags), "ccitt", parameters))
    assert np.array_equal(pixels[..., 0], BITS if black_is_1 else 1 - BITS)


def test_jbig2():
    page = struct.pack(">4IBH", 19, 12, 0, 0, 0, 0)
    region = struct.pack(">4IBB", 19, 12, 0, 0, 0, 1) + fax("group4")  # a generic region in fax coding
    data = b"".join(
        struct.pack(">I3BI", number, kind, 0, 1, len(body)) + body
        for number, (kind, body) in enumerate([(48, page), (38, region)])
    )
    assert np.array_equal(decode(Samples(19, 12, 1, DEVICE_GRAY, data, "jbig2"))[..., 0], 1 - BITS)


@pytest.mark.parametrize("kind", ["jp2", "j2k"])
@pytest.mark.parametrize("top", [255, 65535])
def test_jpeg_2000(kind, top):
    pixels = noise(9, 8, 3, top=top)
    data = imagecodecs.jpeg2k_encode(pixels, codecformat=kind, reversible=True)
    color = Bitmap.load(data).planes().color
    assert (color.encoding, color.data) == ("jpx", data)
    assert np.array_equal(decode(color), pixels)


def test_jpeg_2000_alpha():
    pixels = noise(9, 8, 4)
    assert np.array_equal(Bitmap.load(saved(Image.fromarray(pixels), "JPEG2000")).pillow(), pixels)


@pytest.mark.parametrize("encoding", ["raw", "flate", "jpeg", "jpx"])
def test_broken_data(encoding):
    with pytest.raises(InputError):
        decode(Samples(9, 9, 8, DEVICE_GRAY, b"broken", encoding))
