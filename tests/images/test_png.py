import io
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from fixedpage.color import DEVICE_RGB, IccBased, adobe_rgb_profile, srgb_profile
from fixedpage.errors import InputError
from fixedpage.images import Bitmap, encode_png
from fixedpage.images.decode import decode
from tests.support.images import distance, noise, png_chunk, png_file, saved, shown

FILTERS = ["NONE", "SUB", "UP", "AVG", "PAETH"]


@pytest.mark.parametrize("kind", FILTERS)
@pytest.mark.parametrize("top", [255, 65535])
@pytest.mark.parametrize("samples", [1, 2, 3, 4])
def test_every_filter_depth_and_channel(kind, top, samples):
    pixels = noise(5, 7, samples, top=top)
    planes = Bitmap.load(imagecodecs.png_encode(pixels, filter=imagecodecs.PNG.FILTER[kind])).planes()
    assert np.array_equal(
        np.dstack([decode(plane) for plane in (planes.color, planes.alpha) if plane]), pixels
    )


@pytest.mark.parametrize("kind", FILTERS)
@pytest.mark.parametrize("top", [255, 65535])
def test_alpha_is_dropped_only_if_opaque(kind, top):
    pixels = noise(4, 4, 4, top=top)
    pixels[..., 3] = top
    options = {"filter": imagecodecs.PNG.FILTER[kind]}
    assert Bitmap.load(imagecodecs.png_encode(pixels, **options)).planes().alpha is None
    pixels[3, 3, 3] -= 1
    assert Bitmap.load(imagecodecs.png_encode(pixels, **options)).planes().alpha is not None


def test_rows_pass_through():
    color = Bitmap.load(png_file(1, 1, 8, 2, b"\0abc")).planes().color
    assert color.data == zlib.compress(b"\0abc")
    assert color.parameters == {"Predictor": 15, "Colors": 3, "BitsPerComponent": 8, "Columns": 1}


@pytest.mark.parametrize(("alphas", "key"), [(b"\xff\0\0", (1, 2)), (b"\0\xff\0", None), (b"\x80", None)])
def test_palette_transparency(alphas, key):
    chunks = png_chunk(b"PLTE", bytes(range(12))) + png_chunk(b"tRNS", alphas)
    data = png_file(4, 1, 2, 3, b"\0\x1b", chunks)
    assert Bitmap.load(data).planes().color_key == key
    assert shown(data)[0].tolist() == [
        [3 * i, 3 * i + 1, 3 * i + 2, a] for i, a in enumerate(alphas.ljust(4, b"\xff"))
    ]


def test_colour_key():
    data = png_file(2, 1, 8, 2, b"\0\1\2\3\1\2\4", png_chunk(b"tRNS", b"\0\1\0\2\0\3"))
    assert Bitmap.load(data).planes().color_key == (1, 1, 2, 2, 3, 3)
    assert shown(data)[0, :, 3].tolist() == [0, 255]


def test_sixteen_bit_key_becomes_alpha():
    planes = Bitmap.load(png_file(2, 1, 16, 0, b"\0\1\2\1\3", png_chunk(b"tRNS", b"\1\2"))).planes()
    assert (planes.color_key, decode(planes.alpha).ravel().tolist()) == (None, [0, 255])


@pytest.mark.parametrize(("bits", "color_type", "samples"), [(1, 0, 1), (8, 6, 4)])
def test_interlaced(bits, color_type, samples):
    pixels, rows = noise(9, 3, samples, top=2**bits - 1), b""
    for x, y, dx, dy in [(0, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]:
        rows += b"".join(
            b"\0" + (np.packbits(row) if bits == 1 else row).tobytes() for row in pixels[y::dy, x::dx]
        )
    data = png_file(3, 9, bits, color_type, rows, interlace=1)
    assert distance(shown(data), Image.open(io.BytesIO(data)).convert("L" if bits == 1 else "RGBA")) == 0


@pytest.mark.parametrize(
    ("density", "dpi"), [((7559, 3780, 1), (192, 96)), ((5, 1, 0), (96, 96)), ((0, 0, 1), (96, 96))]
)
def test_resolution(density, dpi):
    data = png_file(1, 1, 8, 0, b"\0\0", png_chunk(b"pHYs", struct.pack(">IIB", *density)))
    assert Bitmap.load(data).dpi == pytest.approx(dpi, abs=0.02)


def test_gamma_is_ignored_and_not_handed_on():
    data = png_file(1, 1, 8, 0, b"\0\x80", png_chunk(b"gAMA", struct.pack(">I", 100000)))
    assert shown(data).tolist() == [[128]]
    assert Bitmap.load(data).encoded({"png"}).data == png_file(1, 1, 8, 0, b"\0\x80")


@pytest.mark.parametrize(
    ("profile", "space"),
    [
        (srgb_profile().data, DEVICE_RGB),
        (adobe_rgb_profile().data, IccBased(adobe_rgb_profile())),
        (b"no", DEVICE_RGB),
    ],
    ids=["sRGB", "other", "unusable"],
)
def test_embedded_profile(profile, space):
    assert (
        Bitmap.load(saved(Image.new("RGB", (1, 1)), "PNG", icc_profile=profile)).planes().color.space == space
    )


def test_damage_is_found_without_decoding():
    data = imagecodecs.png_encode(noise(20, 20, 3))
    for broken in (data[:600], data[:600] + b"?" + data[601:]):
        with pytest.raises(InputError, match=r"^Picture (is cut short|has damaged)"):
            Bitmap.load(broken, name="Picture").planes()
    assert distance(shown(data[:-12]), shown(data)) == 0


def test_too_few_rows_in_sound_chunks():
    with pytest.raises(InputError, match="cut short"):
        Bitmap.load(png_file(1, 2, 8, 0, b"\0\0")).planes()


@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA"])
def test_encode(mode):
    padded = noise(3, 5, len(mode))
    image = Image.open(io.BytesIO(encode_png(padded.tobytes(), 4, 3, mode, 150, stride=5 * len(mode))))
    assert (image.mode, image.tobytes()) == (mode, padded[:, :4].tobytes())
    assert image.info["dpi"] == pytest.approx((150, 150), abs=0.02)
