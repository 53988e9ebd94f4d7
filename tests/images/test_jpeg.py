import io
import struct

import imagecodecs
import numpy as np
import pytest
from PIL import Image

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, IccBased, adobe_rgb_profile, srgb_profile
from fixedpage.errors import InputError
from fixedpage.images import Bitmap, Planes, Samples
from tests.support.images import distance, noise, saved, shown

PHOTO = Image.fromarray(noise(32, 32, 3))
PHOTOSHOP = b"Photoshop 3.0\08BIM\x03\xed\0\0" + struct.pack(">II4xI4x", 16, 50 << 16, 60 << 16)


def exif(tags):
    result = Image.Exif()
    result.update(tags)
    return result


@pytest.mark.parametrize(
    ("options", "dpi"),
    [
        ({"dpi": (200, 100), "exif": exif({282: 300, 283: 150})}, (300, 150)),
        ({"dpi": (200, 100), "exif": exif({282: 0, 283: 0})}, (200, 100)),
        ({"exif": exif({282: 100, 283: 100, 296: 3})}, (254, 254)),
        ({"extra": b"\xff\xed" + struct.pack(">H", len(PHOTOSHOP) + 2) + PHOTOSHOP}, (50, 60)),
        ({}, (96, 96)),
    ],
)
def test_resolution(options, dpi):
    assert Bitmap.load(saved(PHOTO, "JPEG", **options)).dpi == dpi


@pytest.mark.parametrize("options", [{}, {"progressive": True}, {"keep_rgb": True}])
def test_data_passes_through(options):
    data = saved(PHOTO, "JPEG", **options)
    bitmap = Bitmap.load(data)
    assert bitmap.planes().color.data == bitmap.encoded({"jpeg"}).data == data
    assert distance(bitmap.pillow(), Image.open(io.BytesIO(data))) <= 1


def test_adobe_cmyk_is_inverted():
    bitmap = Bitmap.load(saved(Image.new("CMYK", (8, 8), (255, 0, 0, 0)), "JPEG"))
    assert bitmap.planes().color.decode == (1, 0) * 4
    assert distance(bitmap.pillow().getpixel((0, 0)), (0, 174, 239)) <= 2
    assert bitmap.encoded({"jpeg", "png"}).format == "png"


def test_profile_in_several_markers():
    padded = adobe_rgb_profile().data + bytes(70000)
    assert Bitmap.load(saved(PHOTO, "JPEG", icc_profile=padded)).planes().color.space.profile.data == padded


def test_exif_names_adobe_rgb():
    bitmap = Bitmap.load(saved(PHOTO, "JPEG", exif=exif({34665: {40961: 0xFFFF, 40965: {1: "R03"}}})))
    assert bitmap.planes().color.space == IccBased(adobe_rgb_profile())
    assert (
        Image.open(io.BytesIO(bitmap.encoded({"jpeg"}).data)).info["icc_profile"] == adobe_rgb_profile().data
    )


def test_associated_profile_overrides():
    data = saved(PHOTO, "JPEG", icc_profile=adobe_rgb_profile().data)
    bitmap = Bitmap.load(data, profile=srgb_profile())
    assert bitmap.planes().color.space is DEVICE_RGB
    assert bitmap.key != Bitmap.load(data).key
    assert "icc_profile" not in Image.open(io.BytesIO(bitmap.encoded({"jpeg"}).data)).info


def test_orientation_is_not_handed_on():
    data = saved(PHOTO, "JPEG", exif=exif({274: 6, 282: 300, 283: 300}))
    image = Image.open(io.BytesIO(Bitmap.load(data).encoded({"jpeg"}).data))
    assert (dict(image.getexif()), image.info["dpi"]) == ({}, (300, 300))
    assert distance(image, Image.open(io.BytesIO(data))) == 0


def test_inverted_plane_is_not_handed_on_as_jpeg():
    color = Samples(8, 8, 8, DEVICE_GRAY, saved(Image.new("L", (8, 8)), "JPEG"), "jpeg", decode=(1, 0))
    file = Bitmap.from_planes(Planes(color)).encoded({"jpeg", "png"})
    assert Image.open(io.BytesIO(file.data)).getextrema() == (255, 255)


def test_twelve_bits_are_decoded():
    data = imagecodecs.jpeg8_encode(np.full((8, 8), 2056, np.uint16), 100, bitspersample=12)
    assert Bitmap.load(data).planes().color.encoding == "raw"
    assert shown(data)[0, 0] == 128


def test_cut_file():
    data = saved(PHOTO, "JPEG")
    assert Bitmap.load(data[:-2]).planes().color.data == data
    for length in (100, len(data) - 200):
        with pytest.raises(InputError, match="cut short"):
            Bitmap.load(data[:length]).planes()
