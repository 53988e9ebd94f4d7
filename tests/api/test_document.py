import dataclasses
import io
import json
import pickle
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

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


def test_a_document_is_the_sequence_of_its_pages():
    document = fixedpage.open(DATA)
    assert (len(document), document[-1].index, [page.index for page in document[::-1]]) == (2, 1, [1, 0])
    assert list(document) == list(document.pages)


def test_nothing_private_shows():
    page = fixedpage.open(DATA).pages[0]
    assert list(dataclasses.asdict(page.words()[0])) == ["text", "box", "font", "size"]
    with pytest.raises(fixedpage.UsageError, match=r"fixedpage\.open"):
        fixedpage.Document("a.xps")
    with pytest.raises(fixedpage.UsageError, match="path or bytes"):
        pickle.dumps(page)


def test_threads_take_turns_with_a_document():
    class Watched(io.BytesIO):
        readers = most = 0

        def read(self, *size):
            self.readers += 1
            time.sleep(0.002)
            self.most = max(self.most, self.readers)
            self.readers -= 1
            return super().read(*size)

    file = Watched(with_font(*[glyphs(str(number)) for number in range(8)]))
    with fixedpage.open(file) as document, ThreadPoolExecutor(4) as threads:
        list(threads.map(fixedpage.Page.text, document))
    assert file.most == 1


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be replaced")
def test_workers_do_not_read_a_file_that_has_replaced_the_input(tmp_path, monkeypatch):
    monkeypatch.setattr("fixedpage.pipeline.inputs._SMALL_FILE_BYTES", 0)
    monkeypatch.setattr("fixedpage.pipeline.parallel_pages._is_worth_it", lambda *seconds: True)
    (path := tmp_path / "a.xps").write_bytes(with_font(glyphs("A"), glyphs("B")))
    with fixedpage.open(path) as document:
        document.save(path, pages="2-1")
        document.save(tmp_path / "a.pdf", jobs=2)
    assert fixedpage.open(tmp_path / "a.pdf").text().split() == ["A", "B"]
