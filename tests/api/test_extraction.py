import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import fixedpage
from fixedpage.pipeline.extraction import safe_name
from tests.support.fonts import box_font
from tests.support.images import saved
from tests.support.xps import OPC
from tests.support.xps_input import SQUARE, glyphs, with_font

THUMBNAIL = f"{OPC}/relationships/metadata/thumbnail"
JPEG, PNG = (saved(Image.new("RGB", (4, 4), "red"), format) for format in ("JPEG", "PNG"))
PICTURE = (
    f'<Path Data="{SQUARE}"><Path.Fill><ImageBrush ImageSource="/a.jpg" ViewboxUnits="Absolute" '
    'TileMode="Tile" '
    'ViewportUnits="Absolute" Viewbox="0,0,4,4" Viewport="0,0,9,9"/></Path.Fill></Path>'
)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_images_thumbnails_and_models_come_out_as_they_are(tmp_path):
    parts = {"/a.jpg": JPEG, "/thumb.png": PNG, "/cube.x3d": b"<X3D/>"}
    data = with_font(
        glyphs("A"), PICTURE, PICTURE, parts=parts, relationships={"/": [(THUMBNAIL, "/thumb.png")]}
    )
    fixedpage.extract(data, tmp_path / "out")
    assert contents(tmp_path / "out") == {"page-2-image-1.jpg": JPEG, "thumb.png": PNG, "cube.x3d": b"<X3D/>"}


def test_a_font_is_not_saved_whatever_the_package_calls_it(tmp_path):
    data = with_font("", parts={"/a.x3d": box_font()}, relationships={"/": [(THUMBNAIL, "/box.ttf")]})
    report = fixedpage.extract(data, tmp_path)
    assert (contents(tmp_path), len(report.warnings)) == ({}, 2)


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "page-1-image-1.jpg").write_bytes(b"mine")
    fixedpage.extract(with_font(PICTURE, parts={"/a.jpg": JPEG}), tmp_path)
    assert contents(tmp_path) == {"page-1-image-1.jpg": b"mine", "page-1-image-1 (2).jpg": JPEG}


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("../../a.txt", "a.txt"),
        ("C:\\x\\a:b.", "a_b"),
        (".bashrc", "bashrc"),
        ("NUL.txt", "_NUL.txt"),
        ("a\x1b\u202e.exe", "a__.exe"),
    ],
)
def test_safe_names(name, safe):
    assert safe_name(name) == safe


@given(st.text(st.characters(), max_size=300))
def test_any_name_becomes_one_plain_file(name):
    safe = safe_name(name)
    assert safe.isprintable()
    assert len(safe.encode()) < 200
    assert not set(safe) & set("/\\:")
    assert not safe.startswith((".", "-"))
