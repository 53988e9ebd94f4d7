import contextlib
import io
import pickle
import random
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from PIL import Image

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB, IccBased, Indexed, adobe_rgb_profile, cmyk_profile
from fixedpage.errors import InputError, LimitError
from fixedpage.images import Bitmap, Planes, Samples
from fixedpage.limits import Limits
from tests.support import outside
from tests.support.images import distance, noise, png_file, saved, shown

PHOTO = Image.fromarray(noise(16, 16, 3))


@pytest.mark.parametrize("format", ["GIF", "BMP", "WEBP"])
def test_other_formats(format):
    data = saved(PHOTO, format)
    assert distance(shown(data), Image.open(io.BytesIO(data)).convert("RGB")) == 0
    assert Bitmap.load(data).encoded({format.lower()}).media_type == f"image/{format.lower()}"


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGB", "RGBA"])
def test_from_pillow_to_png(mode):
    image = Image.fromarray(noise(9, 9, 4)).convert("RGB" if mode == "P" else "RGBA").convert(mode)
    file = pickle.loads(pickle.dumps(Bitmap.from_pillow(image))).encoded({"png"})
    assert distance(Image.open(io.BytesIO(file.data)).convert("RGBA"), image.convert("RGBA")) == 0


def test_key_follows_content():
    def bitmap(table):
        return Bitmap.from_planes(Planes(Samples(1, 1, 8, Indexed(DEVICE_RGB, table), b"\0")))

    assert bitmap(b"abc") == bitmap(b"abc") != bitmap(b"abd")


def test_explicit_mask_of_another_size():
    mask = Samples(2, 1, 1, DEVICE_GRAY, b"\x80", decode=(1, 0))
    image = Bitmap.from_planes(Planes(Samples(1, 1, 8, DEVICE_RGB, b"\1\2\3"), mask)).pillow()
    assert image.tobytes() == b"\1\2\3\0\1\2\3\xff"


def test_matte_is_taken_out():
    planes = Planes(
        Samples(1, 1, 8, DEVICE_RGB, b"\x0a\x14\x1e"), Samples(1, 1, 8, DEVICE_GRAY, b"\x33"), None, (0, 0, 0)
    )
    assert Bitmap.from_planes(planes).pillow().getpixel((0, 0)) == (50, 100, 150, 51)


@pytest.mark.parametrize("make", [adobe_rgb_profile, cmyk_profile])
def test_large_and_small_images_get_the_same_colours(make):
    space = IccBased(make())
    row = noise(300, space.channels).tobytes()
    small, large = (Bitmap.from_planes(Planes(Samples(300, n, 8, space, row * n))).pillow() for n in (1, 300))
    assert abs(np.asarray(small, int) - np.asarray(large)[:1]).mean() < 0.5


def test_limit_comes_before_decoding():
    with pytest.raises(LimitError, match="pixels"):
        Bitmap.load(png_file(50_000, 50_000, 8, 6, b""))


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "empty"), (b"<svg/>", "no known"), (png_file(0, 1, 8, 0, b""), "no pixels")]
)
def test_not_an_image(data, cause):
    with pytest.raises(InputError, match=cause):
        Bitmap.load(data)


def test_passing_through_needs_neither_numpy_nor_pillow(tmp_path):
    (tmp_path / "a").write_bytes(saved(PHOTO, "JPEG"))
    (tmp_path / "b").write_bytes(saved(Image.fromarray(noise(4, 4, 4)), "PNG"))
    code = """import sys, fixedpage.images.flate
for name in "ab":
    fixedpage.images.flate.compress(fixedpage.images.Bitmap.load(open(name, "rb").read()).planes().color)
assert not {"numpy", "PIL"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)


@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF", "JPEG2000", "GIF", "BMP"])
def test_damaged_files_raise_only_our_errors(format):
    chance, original, readable = random.Random(1), saved(PHOTO, format), 0
    for _ in range(150):
        data = bytearray(original)
        data[chance.randrange(200)] = chance.choice([0, 1, 2, 128, 255])
        with contextlib.suppress(InputError, LimitError):
            bitmap = Bitmap.load(data, Limits(pixels=10_000))
            assert bitmap.pillow().size == (bitmap.width, bitmap.height)
            readable += 1
    assert readable < 150


def test_microsofts_n_channel_images_use_their_embedded_profiles():
    folder, spaces = outside.shared("corpus/xps"), []
    with zipfile.ZipFile(next(folder.rglob("WPF_WMPhotoImage_RGB*"))) as package:
        for data in map(package.read, package.namelist()):
            if data.startswith(b"II\xbc") and b"8CLR" in data:
                spaces.append(Bitmap.load(data).planes().color.space)
    assert set(spaces) == {DEVICE_RGB}
