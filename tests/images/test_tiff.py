import io

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from fixedpage.color import DEVICE_CMYK, lab_to_srgb
from fixedpage.errors import InputError
from fixedpage.images import Bitmap
from fixedpage.images.decode import decode
from tests.support.images import distance, noise, saved, shown, tiff_file
from tests.support.profiles import ink_profile, inks

PIXEL = {256: 1, 257: 1}
RGB = {**PIXEL, 258: [8, 8, 8], 262: 2, 277: 3}
RGBA = {**RGB, 258: [8] * 4, 277: 4}


@pytest.mark.parametrize("compression", ["raw", "tiff_ccitt", "group3", "group4", "tiff_lzw", "packbits"])
@pytest.mark.parametrize("tags", [{}, {262: 0}, {266: 2}, {278: 7}, {292: 5}], ids=str)
def test_bilevel(compression, tags):
    data = saved(Image.fromarray(noise(20, 37) > 128), "TIFF", compression=compression, tiffinfo=tags)
    assert distance(shown(data), Image.open(io.BytesIO(data)).convert("L")) == 0


def test_group_4_passes_through():
    assert (
        Bitmap.load(saved(Image.new("1", (9, 9)), "TIFF", compression="group4")).planes().color.encoding
        == "ccitt"
    )


@pytest.mark.parametrize("compression", ["raw", "tiff_lzw", "packbits", "tiff_adobe_deflate", "jpeg", "lzma"])
@pytest.mark.parametrize("mode", ["L", "RGB", "YCbCr", "RGBA"])
def test_compression(compression, mode):
    if (compression, mode) == ("raw", "YCbCr"):
        mode = "P"
    image = Image.fromarray(noise(20, 16, 3)).convert(mode)
    data = saved(image, "TIFF", compression=compression, tiffinfo={278: 16})
    assert (
        distance(Bitmap.load(data).pillow().convert("RGB"), Image.open(io.BytesIO(data)).convert("RGB")) <= 1
    )


@pytest.mark.parametrize("top", [255, 65535])
@pytest.mark.parametrize(
    "options", [{"tile": (16, 16)}, {"predictor": True}, {"bigtiff": True}, {"byteorder": ">"}], ids=str
)
def test_layout(top, options):
    pixels = noise(20, 21, 3, top=top)
    data = imagecodecs.tiff_encode(pixels.copy(), compression="lzw", photometric="rgb", **options)
    assert np.array_equal(decode(Bitmap.load(data).planes().color), pixels)


@pytest.mark.parametrize("predictor", [False, True])
def test_floating_point(predictor):
    data = imagecodecs.tiff_encode(
        np.array([[0.2, 2, -1]], np.float32), compression="lzw", predictor=predictor
    )
    assert shown(data).tolist() == [[51, 255, 0]]


@pytest.mark.parametrize(
    ("tags", "strips", "expected"),
    [
        ({**RGBA, 338: 0}, [b"\1\2\3\4"], [1, 2, 3]),
        (RGBA, [b"\1\2\3\4"], [1, 2, 3]),
        ({**RGBA, 338: 1}, [b"\x0a\x14\xff\x33"], [50, 100, 255, 51]),
        ({**RGBA, 338: 2}, [b"\1\2\3\4"], [1, 2, 3, 4]),
        ({**RGB, 284: 2}, [b"\1", b"\2", b"\3"], [1, 2, 3]),
        ({**RGB, 262: 1}, [b"\1\2\3"], [1, 2, 3]),
        ({**RGB, 258: 8}, [b"\1\2\3"], [1, 2, 3]),
        ({**RGB, 262: 8}, [b"\x80\0\0"], [119, 119, 119]),
        ({**PIXEL, 258: 4, 262: 0}, [b"\x30"], 204),
        ({**PIXEL, 258: 12, 262: 1}, [b"\x33\x30"], 51),
        ({**PIXEL, 262: 3, 320: [0, 0x1111, 0, 0x2222, 0, 0x3333]}, [b"\x80"], [17, 34, 51]),
    ],
)
def test_pixel(tags, strips, expected):
    assert shown(tiff_file(tags, strips))[0, 0].tolist() == expected


@pytest.mark.parametrize(
    ("code", "encode"), [(1, bytes), (5, imagecodecs.lzw_encode), (32773, imagecodecs.packbits_encode)]
)
def test_missing_byte_counts(code, encode):
    tags = {256: 2, 257: 2, 258: 8, 259: code, 262: 1, 278: 1}
    assert shown(tiff_file(tags, [encode(b"\1\2"), encode(b"\3\4")], ">", counts=False)).tolist() == [
        [1, 2],
        [3, 4],
    ]


@pytest.mark.parametrize("whole", [True, False])
def test_old_jpeg(whole):
    jpeg = saved(Image.new("RGB", (16, 16), (200, 100, 50)), "JPEG")
    split = jpeg.index(b"\xff\xda") + 14
    tags = {**RGB, 256: 16, 257: 16, 259: 6, 262: 6, 512: 1, 513: 8, 514: len(jpeg) if whole else split}
    data = tiff_file(tags, [jpeg])
    if not whole:  # the strip holds only the coded pixels
        data = data.replace(
            b"\x11\1\3\0\1\0\0\0\x08\0", b"\x11\1\3\0\1\0\0\0" + (8 + split).to_bytes(2, "little")
        )
    assert distance(shown(data)[8, 8], (200, 100, 50)) <= 2


def test_cmyk_is_kept():
    planes = Bitmap.load(tiff_file({**PIXEL, 258: [8] * 5, 262: 5, 277: 5, 338: 2}, [b"abcde"])).planes()
    assert (planes.color.space, planes.color.data, planes.alpha.data) == (DEVICE_CMYK, b"abcd", b"e")


def test_six_inks_go_through_their_profile():
    tags = {**PIXEL, 258: [8] * 6, 262: 5, 277: 6, 332: 2, 34675: ink_profile(6).data}
    color = Bitmap.load(tiff_file(tags, [b"\0\0\0\0\xff\0"])).planes().color
    assert distance(list(color.data), np.array(lab_to_srgb(inks(0, 0, 0, 0, 1, 0))) * 255) <= 1


@pytest.mark.parametrize(("unit", "dpi"), [(1, (100, 50)), (2, (100, 50)), (3, (254, 127))])
def test_resolution(unit, dpi):
    assert Bitmap.load(tiff_file({**RGB, 282: 100.0, 283: 50.0, 296: unit}, [b"abc"])).dpi == dpi


def test_orientation_is_ignored():
    assert shown(tiff_file({256: 2, 257: 1, 258: 8, 262: 1, 274: 6}, [b"\1\2"])).tolist() == [[1, 2]]


def test_short_strip():
    with pytest.raises(InputError, match="cut short"):
        shown(tiff_file(RGB, [b"ab"]))
