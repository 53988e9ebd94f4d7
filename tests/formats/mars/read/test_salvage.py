"""What is saved of damaged Mars packages."""

import pytest

import fixedpage
from fixedpage.errors import InputError
from tests.support import xps
from tests.support.damage import converted, messages, streamed, text_and_report
from tests.support.pdf import HELVETICA, pdf

WORDS = [f"page{number}" for number in range(7)]
WHOLE = converted(pdf([f"BT/F 9 Tf 9 9 Td({word})Tj ET" for word in WORDS], HELVETICA), "mars")[0]
PARTS = xps.parts_of(WHOLE)


def test_a_lost_directory_costs_nothing():
    words, report = text_and_report(WHOLE[:-1])
    assert (words, report.damaged) == (WORDS, False)
    assert any(finding.severity == "error" for finding in fixedpage.validate(WHOLE[:-1]))


def test_a_lost_backbone_is_rebuilt_from_the_pages():
    data = streamed({name: part for name, part in PARTS.items() if not name.endswith("info.xml")})
    cut = data[: data.index(b"page/4/pg.svg")]
    words, report = text_and_report(cut)
    assert (words, report.damaged) == (WORDS[:4], True)
    with fixedpage.open(cut) as document:
        assert (document.pages[0].width, document.pages[0].height) == (100, 100)


def test_a_backbone_that_is_cut_gains_the_pages_that_it_did_not_list():
    parts = dict(PARTS)
    parts["/backbone.xml"] = parts.pop("/backbone.xml")
    data = streamed(parts, 0)
    words, report = text_and_report(data[: data.index(b"page/3/info.xml", data.index(b"<Pages"))])
    assert words == WORDS and "cut short" in messages(report)


def test_a_package_that_was_zipped_with_its_folder():
    assert text_and_report(xps.zipped({f"/job{name}": part for name, part in PARTS.items()}))[0] == WORDS


def test_a_cut_before_any_page_is_refused():
    with pytest.raises(InputError, match="truncated"):
        converted(WHOLE[:99])
