"""Recognised text reaches every output, and changes nothing else."""

import io
import json
import subprocess
from dataclasses import replace

import pikepdf
import pypdfium2
import pytest
from PIL import ImageChops

import fixedpage
from fixedpage.geometry import Rect
from fixedpage.model import Page
from tests.support import outside, tagged_pdf
from tests.support.drawing import render
from tests.support.ocr import HEIGHT, WIDTH, converted, letters, run, xps

PHRASE = "I saw a quick brown fox"


def pdfium_text(path):
    with pypdfium2.PdfDocument(path) as document:
        return document[0].get_textpage().get_text_range()


def mupdf_text(path):
    command = [outside.program("mutool"), "draw", "-q", "-F", "txt", "-o", "-", path]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode()


def poppler_text(path):
    command = [outside.program("pdftotext"), path, "-"]
    return subprocess.run(command, capture_output=True, check=True).stdout.decode()


each_reader = pytest.mark.parametrize("extract", [pdfium_text, mupdf_text, poppler_text])


@each_reader
@pytest.mark.parametrize("nodes", [letters(PHRASE), [replace(run(PHRASE), texts=[""] * len(PHRASE))]])
def test_other_programs_extract_it(extract, nodes, tmp_path):
    report = fixedpage.convert(xps(nodes), tmp_path / "a.pdf", ocr=True, strict=True)
    assert extract(tmp_path / "a.pdf").replace("\u200b", "").split() == PHRASE.split()
    assert not report.notes


@each_reader
@pytest.mark.parametrize(
    "line", ["Съешь ещё булок", "日本語の文章 𠮷野家", "שלום עולם", "مرحبا بالعالم", "हिन्दी भाषा"]
)
def test_any_script(extract, line, tmp_path):
    outside.module("tesserocr")
    import numpy as np

    from fixedpage.ocr.engine import is_leftward
    from fixedpage.ocr.lines import Line
    from fixedpage.ocr.text_layer import text_layer
    from fixedpage.ocr.words import Letter, Reading, Word

    texts = line.split()[::-1] if is_leftward(line) else line.split()
    boxes = [Rect(20 + 45 * at, 30, 60 + 45 * at, 40) for at in range(len(texts))]
    words = [Word(text, 90, [Letter((0,), box)]) for text, box in zip(texts, boxes, strict=True)]
    layer = text_layer([Reading(Line(np.arange(len(boxes)), np.array(boxes), 0), words)])
    data = xps(Page(WIDTH, HEIGHT, layer))
    assert converted(data, "txt", ocr=False).decode().strip() == line
    fixedpage.convert(data, tmp_path / "a.pdf")
    found = extract(tmp_path / "a.pdf").replace("\u202b", "").replace("\u202c", "").split()
    if extract is mupdf_text and is_leftward(line) and found[0] not in line:
        found = [word[::-1] for word in found]  # older versions give all text from left to right
    assert sorted(found) == sorted(line.split())


@pytest.mark.parametrize("to", ["pdf", "xps", "oxps", "mars", "svg"])
def test_it_is_read_back_and_the_page_looks_the_same(to):
    data = xps(letters(PHRASE))
    result = converted(data, to)
    with fixedpage.open(result, ocr=True) as document:
        assert document.text().split() == PHRASE.split()
    assert converted(result, "txt", ocr=False).decode().split() == PHRASE.split()
    difference = ImageChops.difference(render(result), render(converted(data, to, ocr=False)))
    assert difference.convert("L").getextrema()[1] <= (2 if to == "svg" else 0)


@pytest.mark.parametrize("to", ["html", "md", "txt"])
def test_formats_that_are_text(to):
    assert b"quick" in converted(xps(letters(PHRASE)), to)


def test_json_marks_recognised_words():
    [page] = json.loads(converted(xps([run("Real"), *letters("Drawn", y=70)]), "json"))["pages"]
    marks = {word["text"]: word.get("recognized") for line in page["lines"] for word in line["words"]}
    assert marks == {"Real": None, "Drawn": True}


@pytest.fixture
def pages_recognised(monkeypatch):
    """Grows by one for each page that is recognised in this process."""
    outside.module("tesserocr")
    from fixedpage.ocr import document

    calls, recognize = [], document.recognize
    monkeypatch.setattr(document, "recognize", lambda *given: calls.append(1) or recognize(*given))
    return calls


def test_a_page_is_recognised_once_and_only_for_its_text(pages_recognised):
    with fixedpage.open(xps(letters(PHRASE), letters("Second page")), ocr=True) as document:
        document[0].render()
        document.save(io.BytesIO(), to="tif")
        assert not pages_recognised
        document.save(io.BytesIO(), to="pdf", pages=1)
        assert document[0].text().strip() == PHRASE
        assert len(pages_recognised) == 1
        assert [match.page for match in document.search("second")] == [1]
        assert len(document[1].words()) == len(pages_recognised) == 2


@pytest.mark.parametrize("to", ["pdf", "oxps"])
def test_two_pages_go_to_two_processes_and_give_the_same_bytes(to, pages_recognised):
    data = xps(letters(PHRASE), letters("Second page"))
    shared = converted(data, to, jobs=2)
    assert not pages_recognised
    assert shared == converted(data, to)


def test_merging(tmp_path):
    sources = [xps(letters("First file")), xps(letters("Second file"), letters("Last page"))]
    fixedpage.merge(sources, tmp_path / "a.oxps", ocr=True, pages="1,3")
    with fixedpage.open(tmp_path / "a.oxps") as document:
        assert document.text().split() == ["First", "file", "Last", "page"]


def test_pdfa_with_unicode_and_the_language():
    data = converted(xps(letters(PHRASE)), "pdf", pdfa_level="2u", language="eng", strict=True)
    assert tagged_pdf.broken_rules(data, "2u") == []
    with pikepdf.open(io.BytesIO(data)) as pdf:
        assert pdf.open_metadata().pdfa_status == "2U"
        assert pdf.Root.Lang == "en"


def test_letters_that_were_read_are_no_figure():
    data = converted(xps(letters(PHRASE)), "pdf", pdfa_level="2a", language="en")
    with pikepdf.open(io.BytesIO(data)) as pdf:
        roles = {
            str(each.S)
            for each in pdf.objects
            if isinstance(each, pikepdf.Dictionary) and "/P" in each and "/S" in each
        }
    assert "/P" in roles and "/Figure" not in roles
