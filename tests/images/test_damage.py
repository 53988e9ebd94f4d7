"""Damaged data is never taken in silence, and large images are worked on in bands or refused."""

import io
import struct
import warnings
import zlib

import numpy as np
import pytest
from PIL import Image, ImageFile

from fixedpage import budget, locks
from fixedpage.color import DEVICE_GRAY, DEVICE_RGB
from fixedpage.errors import InputError, LimitError
from fixedpage.images import Bitmap, Planes, Samples, bilevel, decode, flate, predictors
from fixedpage.limits import DEFAULT_LIMITS
from tests.support.images import noise, saved


def flips(data):
    for place in range(len(data)):
        yield data[:place] + bytes([data[place] ^ 0x10]) + data[place + 1 :]


def shown(data):
    bitmap = Bitmap.load(data)
    return bitmap.dpi, Bitmap.from_planes(bitmap.planes()).pillow().convert("RGBA").tobytes()


@pytest.mark.parametrize(("mode", "options"), [("RGB", {"transparency": (0, 0, 0)}), ("RGBA", {}), ("P", {})])
def test_a_flipped_bit_in_a_png_changes_nothing_or_is_reported(mode, options):
    pixels = noise(5, 4, 4)
    pixels[0, 0] = 0
    data = saved(Image.fromarray(pixels).convert(mode), "PNG", dpi=(200, 200), **options)
    expected, refused = shown(data), 0
    for damaged in flips(data):
        try:
            assert shown(damaged) == expected
        except InputError:
            refused += 1
    assert refused > len(data) / 2


def test_a_flipped_bit_in_flate_data_changes_nothing_or_is_reported():
    rows = b"the quick brown fox jumps over the lazy dog " * 9
    for damaged in flips(zlib.compress(rows)):
        try:
            found = flate.inflate(damaged, len(rows))
        except InputError:
            continue
        assert found == rows


def test_flate_data_may_lack_its_checksum_or_have_rows_to_spare():
    assert flate.inflate(zlib.compress(b"abcdef")[:-4], 6) == b"abcdef"
    assert flate.inflate(zlib.compress(b"abcdef"), 3) == b"abc"


@pytest.mark.parametrize("progressive", [False, True])
def test_a_cut_jpeg_is_refused_whatever_the_host_has_told_pillow(progressive, monkeypatch):
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", True)
    data = saved(Image.fromarray(noise(64, 64, 3)), "JPEG", progressive=progressive)
    with pytest.raises(InputError, match="cut short"):
        Bitmap.load(data[:-300]).planes()


def test_pdfium_is_called_under_its_lock(monkeypatch):
    import pypdfium2

    held, original = [], pypdfium2.PdfDocument
    monkeypatch.setattr(
        pypdfium2, "PdfDocument", lambda file: held.append(locks.PDFIUM.locked()) or original(file)
    )
    bilevel.ccitt(Samples(8, 1, 1, DEVICE_GRAY, b"\x98\0\0", "ccitt", {"Columns": 8}))
    assert held == [True]


def test_the_filters_of_warnings_are_not_touched(monkeypatch):
    """Not even for a moment, since another thread would see it."""
    data = saved(Image.fromarray(noise(8, 8, 3)).convert("YCbCr"), "TIFF", compression="tiff_lzw")
    with monkeypatch.context() as patch:
        patch.delattr(warnings, "catch_warnings")
        assert Bitmap.load(data).pillow().size == (8, 8)


@pytest.fixture
def small_bands(monkeypatch):
    for module in (flate, predictors, decode):
        monkeypatch.setattr(module, "BAND_BYTES", 500)


@pytest.mark.parametrize(
    ("mode", "format"), [*((mode, "PNG") for mode in ["1", "L", "P", "RGB", "LA", "RGBA"]), ("RGB", "BMP")]
)
def test_bands_give_the_same_pixels(mode, format, small_bands):
    smooth = noise(41, 37, 4).cumsum(axis=0, dtype=np.uint8) // 16
    data = saved(Image.fromarray(smooth * 16).convert(mode), format)
    assert shown(data)[1] == Image.open(io.BytesIO(data)).convert("RGBA").tobytes()


def test_bands_need_not_have_the_rows_of_the_predictor(small_bands):
    pixels = noise(30, 30, 3)
    rows = pixels.reshape(-1, 45)
    above = np.vstack([np.zeros_like(rows[:1]), rows[:-1]])
    filtered = np.hstack([np.full((len(rows), 1), 2, np.uint8), rows - above])
    parameters = {"Predictor": 12, "Columns": 45}
    samples = Samples(30, 30, 8, DEVICE_RGB, zlib.compress(filtered.tobytes()), "flate", parameters)
    assert np.array_equal(decode.decode(samples), pixels)


def test_a_wrong_checksum_is_found_after_the_last_band(small_bands):
    samples = Samples(50, 50, 8, DEVICE_GRAY, zlib.compress(bytes(2500))[:-1] + b"\xff", "flate")
    with pytest.raises(InputError, match="damaged"):
        Bitmap.from_planes(Planes(samples)).pillow()


def enlarged(format, old, new, **options):
    """A small file whose header claims some 19,000 pixels each way."""
    data = saved(Image.new("RGB", (77, 77)), format, **options)
    assert old in data
    return data.replace(old, new)


@pytest.mark.parametrize(
    "data",
    [
        lambda: enlarged("TIFF", struct.pack("<I", 77), struct.pack("<I", 19000)),
        lambda: enlarged("BMP", struct.pack("<I", 77), struct.pack("<I", 19000)),
        lambda: enlarged("GIF", struct.pack("<HH", 77, 77), struct.pack("<HH", 19000, 19000)),
        lambda: enlarged("JPEG2000", struct.pack(">II", 77, 77), struct.pack(">II", 19000, 19000)),
    ],
    ids=["tiff", "bmp", "gif", "jp2"],
)
def test_what_cannot_be_done_in_bands_is_refused_before_it_takes_memory(data):
    with pytest.raises(LimitError, match="limit 'work'"), budget.budgeted(DEFAULT_LIMITS):
        Bitmap.load(data()).pillow()
