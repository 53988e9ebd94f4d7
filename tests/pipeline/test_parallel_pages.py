"""Pages in several processes give what one process gives."""

import io
import os

import pytest

import fixedpage
from fixedpage.parallel import workers
from fixedpage.parallel.work_queue import shares
from tests.support.outside import ROOT, shared
from tests.support.xps_input import converted, glyphs, with_font

PAGES = [glyphs(text) for text in ("AB", "BC", "a1", "Zz", "AB", "CD", "99")]
SOURCES = {
    "text": lambda: with_font(*PAGES, "<Oval/>", glyphs("X", more='Indices="2"')),
    "tagged": lambda: shared("corpus/xps/misc/xps2img-multiplepages.xps"),
    "PDF": lambda: converted(ROOT / "examples/example.oxps"),
    "example": lambda: ROOT / "examples/example.oxps",
}


def result(source, **options):
    out = io.BytesIO()
    report = fixedpage.convert(source, out, **options)
    return out.getvalue(), report.warnings


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("text", {"to": "pdf"}),
        ("text", {"to": "tif", "dpi": 30}),
        ("text", {"to": "pdf", "pages": "9-1", "paper": "A5", "pdfa": True}),
        ("text", {"to": "txt"}),
        ("tagged", {"to": "pdf", "pages": "1-3,1-3"}),
        ("tagged", {"to": "json", "pages": "1-3,1-3"}),
        ("PDF", {"to": "pdf", "pages": "1,2,1,2,1,2"}),
        ("example", {"to": "pdf", "pages": "2,2,1,2,1,1"}),
    ],
)
def test_the_bytes_and_warnings_are_the_same(name, options, started):
    source = SOURCES[name]()
    assert result(source, jobs=3, **options) == result(source, **options)
    assert len(started) == 3


def test_without_fork(started, monkeypatch):
    monkeypatch.setattr(workers, "can_fork", lambda: False)
    source = SOURCES["text"]()
    assert result(source, to="pdf", jobs=2) == result(source, to="pdf")
    assert len(started) == 2


def test_an_error_in_a_worker_is_raised_here(started):
    with pytest.raises(fixedpage.LimitError, match="'depth'"):
        result(with_font(*PAGES, "<Canvas>" * 300 + "</Canvas>" * 300), to="pdf", jobs=2)
    assert [worker.close() != 0 for worker in started] == [True, True]


def test_the_first_error_in_the_document_is_the_one_raised(started):
    slow = "<Canvas/>" * 30_000 + '<Path Data="M0,0 L9,9" Stroke="#000000" StrokeDashArray="1e-9 1e-9"/>'
    source = with_font(slow, "<Canvas>" * 300 + "</Canvas>" * 300, *PAGES)
    with pytest.raises(fixedpage.LimitError, match="dashes"):
        result(source, to="pdf", jobs=2)


@pytest.mark.parametrize("can_fork", [False, workers.can_fork()])
@pytest.mark.parametrize("indices", [range(3, 5), range(2048), range(7, 100_000)])
def test_the_shares_have_each_page_once(indices, can_fork, monkeypatch):
    monkeypatch.setattr(workers, "can_fork", lambda: can_fork)
    with shares(indices, 2) as (one, other):
        first = iter(one)
        taken = [[next(first)], list(other)]
        taken[0] += first
    assert sorted(taken[0] + taken[1]) == list(indices)
    assert all(each == sorted(each) for each in taken)


def test_a_worker_that_dies_is_reported():
    with pytest.raises(fixedpage.FixedPageError, match="ended with the status 7"):
        list(workers.Worker().run(os._exit, 7))


def test_a_small_file_starts_no_process(monkeypatch):
    monkeypatch.delattr(workers, "Worker")
    assert result(with_font(*PAGES[:3]), to="pdf", jobs=8)[0].startswith(b"%PDF")
