"""Rotation, the options of search, "Save as PDF", and how pages are stored."""

import io
import random
import webbrowser
import zlib

import numpy as np
import pypdfium2
import pytest
from click.testing import CliRunner

import fixedpage
from fixedpage.cli import commands
from fixedpage.model import Page
from fixedpage.model.document import LoadedDocument
from fixedpage.pipeline import parallel_pages
from tests.support.browser import screenshot
from tests.support.drawing import assert_pixels
from tests.support.outside import ROOT, shared
from tests.support.svg_output import RED, box, run
from tests.support.viewer import copied, current, frame_of, html, settle

EXAMPLE = ROOT / "examples/example.oxps"


def lines(*texts, under=()):
    runs = [run("a" * len(text), 50, 200 + 30 * n, 20, texts=text) for n, text in enumerate(texts)]
    return LoadedDocument([Page(600, 800, [*under, *runs])])


def test_pages_turn_with_their_text_and_links(tab):
    def at(x, y):
        frame = frame_of(tab)
        for _ in range(turns):
            x, y = 1 - y, x
        return round(frame["x"] + x * frame["width"]), round(frame["y"] + y * frame["height"])

    tab.keyboard.press("f")
    for key, turns in [("r", 1), ("r", 2), ("r", 3), ("Shift+R", 2)]:
        tab.keyboard.press(key)
        settle(tab)
        frame = frame_of(tab)
        assert frame["width"] / frame["height"] == pytest.approx(4 / 3 if turns % 2 else 3 / 4, abs=0.01)
        assert_pixels(screenshot(tab), {at(390 / 600, 310 / 800): RED})
        tab.mouse.dblclick(*at(140 / 600, 95 / 800))
        assert copied(tab) == "leaf"
    tab.click("#rotate")
    turns = 3
    tab.mouse.click(*at(100 / 600, 310 / 800))
    assert current(tab) == 8
    assert pypdfium2.PdfDocument(tab.pdf(prefer_css_page_size=True))[0].get_size() == pytest.approx(
        (600, 800), abs=1
    )


def test_match_case_and_whole_word(view):
    tab = view(lines("Cat cat, cats", "bobcat CÂT", "漢cat字"))
    tab.keyboard.type("/cat\n")
    assert tab.text_content("#matches") == "1 of 6"
    for button, count in [("#whole-word", 4), ("#match-case", 2), ("#whole-word", 4), ("#match-case", 6)]:
        tab.click(button)
        assert tab.text_content("#matches") == f"1 of {count}"
        assert tab.locator(".matches > *").count() == count


@pytest.mark.parametrize("paper", [(255, 115, 0), (255, 212, 0), (0, 50, 200), (0, 0, 0), (255, 255, 255)])
def test_every_match_shows_on_any_colour(view, paper):
    tab = view(lines("one two one", under=[box(paper, 0, 0, 600, 800)]))
    before = np.asarray(screenshot(tab).convert("L"), int)
    tab.keyboard.type("/one\n")
    change = np.abs(np.asarray(screenshot(tab).convert("L"), int) - before)
    assert tab.locator(".matches > *").count() == 2
    for mark in tab.locator(".matches > *").all():
        x, y, width, height = map(round, mark.bounding_box().values())
        assert (change[y - 6 : y + height + 6, x - 6 : x + width + 6] > 90).sum() > width + height


def test_view_offers_the_pdf(view, monkeypatch, tmp_path):
    assert view(lines("a")).is_hidden("#save-pdf")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(webbrowser, "open", lambda address: True)
    assert CliRunner().invoke(commands, ["view", str(EXAMPLE), "--pages", "1"]).exit_code == 0
    [file] = tmp_path.glob("*/*.html")
    tab = view(file.read_bytes())
    with tab.expect_download() as download:
        tab.click("#save-pdf")
    [page] = pypdfium2.PdfDocument(download.value.path())
    assert (download.value.suggested_filename, page.get_textpage().get_text_range()[:5]) == (
        "example.pdf",
        "Hello",
    )


def test_the_viewer_undoes_what_zlib_compresses(tab):
    chance = random.Random(1)
    words = [chance.randbytes(chance.choice([1, 2, 5, 40, 300])) for _ in range(200)]
    data = b"".join(chance.choices(words, k=1200)) + bytes(999)
    for level, strategy in [(0, 0), (1, 0), (9, 0), (6, zlib.Z_FIXED), (6, zlib.Z_HUFFMAN_ONLY)]:
        packer = zlib.compressobj(level, wbits=-zlib.MAX_WBITS, strategy=strategy)
        packed = packer.compress(data) + packer.flush()
        script = """([hex, size]) => [...inflate(hex.match(/../g).map((pair) => parseInt(pair, 16)), size)]
            .map((byte) => byte.toString(16).padStart(2, "0")).join("")"""
        assert tab.evaluate(script, [packed.hex(), len(data)]) == data.hex()


def test_pages_are_compressed():
    boxes = [box(RED, n % 50, n // 50, 60, 60) for n in range(2000)]
    full, blank = (len(html(LoadedDocument([Page(99, 99, nodes)]))) for nodes in (boxes, []))
    assert full - blank < 10 * len(boxes)


@pytest.mark.parametrize(
    "name", [None, "xps/misc/xps2img-multiplepages.xps", "mars/adobe/7_Page_Content.pdfxml"]
)
def test_the_bytes_do_not_depend_on_the_jobs(name, monkeypatch):
    source = shared(f"corpus/{name}") if name else EXAMPLE
    asked, results = [], []
    monkeypatch.setattr(parallel_pages, "_is_worth_it", lambda seconds: not asked.append(seconds))
    for jobs in (1, 3):
        out = io.BytesIO()
        report = fixedpage.convert(source, out, to="html", pages="2,1,last,1,2", jobs=jobs)
        results.append((out.getvalue(), report.warnings, report.notes))
    assert asked
    assert results[0] == results[1]
