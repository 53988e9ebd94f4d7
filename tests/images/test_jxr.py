import subprocess

import imagecodecs
import numpy as np
import pytest

from fixedpage.color import DEVICE_CMYK, lab_to_srgb
from fixedpage.errors import InputError
from fixedpage.images import Bitmap
from tests.support import outside
from tests.support.images import distance, noise, shown, tiff_file
from tests.support.profiles import ink_profile, inks

FAMILY = bytes.fromhex("24c3dd6f034efe4bb1853d77768dc9")
LINEAR = np.array([0.5, 0.25, 1.5, 0.75])
SRGB = [188, 137, 255, 191]


def flat(pixel, dtype):
    return np.tile(np.array(pixel, dtype), (16, 16, 1))


@pytest.mark.parametrize(
    ("pixel", "dtype", "expected"),
    [
        ([7], "u1", 7),
        ([0x3333], "u2", 51),
        ([1, 2, 3], "u1", [1, 2, 3]),
        ([1, 2, 3, 4], "u1", [1, 2, 3, 4]),
        ([0.5], "f2", 188),
        ([0.5], "f4", 188),
        *[(LINEAR[:n], dtype, SRGB[:n]) for n in (3, 4) for dtype in ("f2", "f4")],
    ],
)
def test_common_formats(pixel, dtype, expected):
    assert shown(imagecodecs.jpegxr_encode(flat(pixel, dtype).squeeze()))[0, 0].tolist() == expected


@pytest.mark.parametrize(
    ("pixel", "dtype", "last", "expected"),
    [
        ([10, 20, 30, 51], "u1", 0x10, [50, 100, 150, 51]),
        ([2570, 5140, 7710, 13107], "u2", 0x17, [50, 100, 150, 51]),
        ([0.375, 0.1875, 0.75, 0.75], "f4", 0x1A, SRGB),
        ([1, 2, 3], "u1", 0x0C, [1, 2, 3]),
        ([1, 2, 3], "u1", 0x0E, [1, 2, 3]),
        (LINEAR[:3], "f2", 0x42, SRGB[:3]),
        (LINEAR[:3], "f4", 0x1B, SRGB[:3]),
    ],
)
def test_formats_that_share_a_codestream(pixel, dtype, last, expected):
    data = imagecodecs.jpegxr_encode(flat(pixel, dtype))
    place = int.from_bytes(data[data.index(b"\x01\xbc\x01\0\x10\0\0\0") + 8 :][:4], "little")
    assert shown(data[:place] + FAMILY + bytes([last]) + data[place + 16 :])[0, 0].tolist() == expected


def by_jxrlib(folder, suffix, source, *options):
    (folder / f"in.{suffix}").write_bytes(source)
    command = [outside.program("JxrEncApp"), "-i", f"in.{suffix}", "-o", "out.jxr", *map(str, options)]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "out.jxr").read_bytes()


@pytest.mark.parametrize(
    ("size", "channels", "code", "alpha"),
    [(2, 1, 4, 0), (4, 1, 7, 0), (2, 3, 11, 0), (4, 3, 14, 0), (2, 4, 24, 2), (2, 4, 24, 3), (4, 4, 27, 2)],
)
def test_fixed_point(tmp_path, size, channels, code, alpha):
    pixels = flat(LINEAR[:channels] * {2: 2**13, 4: 2**24}[size], f"<i{size}")
    tags = {256: 16, 257: 16, 258: [8 * size] * channels, 259: 1, 262: 1 + (channels > 1), 277: channels}
    tags |= {278: 16, 339: [2] * channels} | ({338: 2} if alpha else {})
    data = by_jxrlib(
        tmp_path, "tif", tiff_file(tags, [pixels.tobytes()]), "-c", code, *(["-a", alpha] if alpha else [])
    )
    assert shown(data)[0, 0].ravel().tolist() == SRGB[:channels]


@pytest.mark.parametrize(("code", "dtype", "top"), [(29, "u1", 255), (30, "u1", 255), (31, "<u2", 65535)])
def test_packed(tmp_path, code, dtype, top):
    pixels = flat((top, top // 2 + 1, 0), dtype)
    tags = {256: 16, 257: 16, 258: [8 * pixels.itemsize] * 3, 259: 1, 262: 2, 277: 3, 278: 16}
    data = by_jxrlib(tmp_path, "tif", tiff_file(tags, [pixels.tobytes()]), "-c", code)
    assert shown(data)[0, 0].tolist() == [255, pytest.approx(130, abs=2), 0]


def test_rgbe(tmp_path):
    source = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16 +X 16\n" + bytes([128, 64, 0, 128]) * 256
    assert shown(by_jxrlib(tmp_path, "hdr", source, "-c", 16))[0, 0].tolist() == [188, 137, 0]


@pytest.mark.parametrize("orientation", range(4))
def test_orientation(tmp_path, orientation):
    data = bytearray(imagecodecs.jpegxr_encode(noise(16, 32)))
    (tmp_path / "in.jxr").write_bytes(data)
    command = [outside.program("JxrDecApp"), "-i", "in.jxr", "-o", "out.tif", "-O", str(orientation)]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    data[data.index(b"\x02\xbc\x04\0\1\0\0\0") + 8] = orientation
    assert distance(shown(data), imagecodecs.tiff_decode((tmp_path / "out.tif").read_bytes())) == 0


def test_rotation_is_clockwise():
    pixels = noise(16, 32)
    data = bytearray(imagecodecs.jpegxr_encode(pixels, resolution=(300, 150)))
    data[data.index(b"\x02\xbc\x04\0\1\0\0\0") + 8] = 4
    bitmap = Bitmap.load(data)
    assert (bitmap.width, bitmap.height, bitmap.dpi) == (16, 32, (150, 300))
    assert shown(data)[0].tolist() == pixels[::-1, 0].tolist()


def test_damage_that_crashes_the_decoder_is_survived():
    pixels = noise(16, 16, 3)
    original, refused = imagecodecs.jpegxr_encode(pixels), 0
    for kinds in (0x01, 0x3F, 0x77):  # the colour format and depth, at odds with the container's
        data = bytearray(original)
        data[data.index(b"WMPHOTO") + 11] = kinds
        try:
            shown(data)
        except InputError:
            refused += 1
    assert refused
    assert distance(shown(original), pixels) == 0


def test_black_and_white():
    pixels = noise(16, 24) > 128
    assert distance(shown(imagecodecs.jpegxr_encode(pixels)), pixels * 255) == 0


def test_n_channels_with_and_without_a_profile():
    data = imagecodecs.jpegxr_encode(flat([0, 0, 0, 0, 255, 0, 51], "u1"), hasalpha=True)
    expected = [*np.array(lab_to_srgb(inks(0, 0, 0, 0, 1, 0))) * 255, 51]
    assert distance(shown(data, profile=ink_profile(6))[0, 0], expected) <= 1
    assert Bitmap.load(data).planes().color.space is DEVICE_CMYK
    with pytest.raises(InputError, match="for 5 channels, not for 6"):
        Bitmap.load(data, profile=ink_profile(5))


def test_resolution_and_truncation():
    data = imagecodecs.jpegxr_encode(noise(16, 16), resolution=(300, 150))
    assert Bitmap.load(data).dpi == (300, 150)
    with pytest.raises(InputError, match="cut short"):
        shown(data[:-20])
