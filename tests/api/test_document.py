import io
import json
import subprocess
import sys

import pytest
from PIL import Image

import fixedpage
from tests.support.outside import ROOT
from tests.support.xps_input import glyphs, with_font

DATA = with_font(glyphs("AB C", x=8, y=40), "")


def test_pages_words_and_search():
    with fixedpage.open(DATA) as document:
        page = document.pages[0]
        assert (document.format, len(document.pages), page.width, page.height) == ("XPS", 2, 75, 75)
        assert [word.text for word in page.words()] == ["AB", "C"]
        [match] = document.search("ab")
        assert (match.page, *match.boxes[0]) == pytest.approx((0, 6, 18, 36, 33))
        assert document.text() == "AB C\n\f"


def test_a_page_shows_itself_in_a_notebook():
    assert Image.open(io.BytesIO(fixedpage.open(DATA).pages[0]._repr_png_())).size == (100, 100)


def test_info_is_json():
    info = json.loads(json.dumps(fixedpage.open(DATA).info()))
    assert info["page_sizes"] == [{"first": 1, "last": 2, "width": 75, "height": 75}]


def test_a_closed_document_says_so_and_leaves_the_callers_file_open():
    file = io.BytesIO(DATA)
    with fixedpage.open(file) as document:
        page = document.pages[0]
    with pytest.raises(fixedpage.UsageError, match="closed"):
        page.text()
    assert not file.closed


def test_every_save_reports_the_damage():
    with fixedpage.open(with_font("<Oval/>")) as document:
        assert [document.save(io.BytesIO(), to=to).damaged for to in ("pdf", "svg")] == [True, True]


def test_every_public_name_exists():
    assert [name for name in fixedpage.__all__ if not callable(getattr(fixedpage, name))] == []


def test_xps_to_pdf_loads_no_heavy_library():
    script = (
        "import fixedpage, io, sys; fixedpage.convert(sys.argv[1], io.BytesIO(), to='pdf'); "
        "print(*sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, ROOT / "examples/example.oxps"], capture_output=True, check=True
    )
    heavy = {"numpy", "PIL", "pikepdf", "fontTools", "cryptography", "pypdfium2_raw", "subprocess"}
    assert not heavy & set(run.stdout.decode().split())
