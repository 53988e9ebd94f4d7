"""JobDigitalSignatureProcessing (S10.12), and the fonts that forbid putting XPS on sheets (M2.43)."""

import io

import pypdfium2
import pytest

import fixedpage
from tests.support import editing, xps
from tests.support.fonts import box_font
from tests.support.tickets import feature, ticket, ticketed
from tests.support.xps_input import converted, glyphs, with_font


def signed(option):
    job = ticket(feature("JobDigitalSignatureProcessing", option))
    return editing.signed(ticketed(editing.square(), job=job, width=816, height=1056))


def tampered(option):
    return editing.replaced(signed(option), xps.PAGE, b"#000000", b"#ff0000")


def printed(data, **options):
    out = io.BytesIO()
    report = fixedpage.convert(data, out, to="pdf", **options)
    return report, [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(out.getvalue())]


def test_a_job_that_demands_valid_signatures_is_refused_only_when_printed():
    data = tampered("PrintOnlyValidSignatures")
    with pytest.raises(fixedpage.InputError, match=r"S10\.12.*broken"):
        printed(data, print_layout=True)
    assert printed(data)[1] == [""]


@pytest.mark.parametrize("option", ["PrintOnlyValidSignatures", "PrintInvalidSignaturesWithErrorReport"])
def test_an_intact_signature_lets_the_job_print(option):
    report, texts = printed(signed(option), print_layout=True)
    assert (report.warnings, texts) == ([], [""])
    assert any("--trust" in note.message for note in report.notes)


def test_an_error_page_ends_the_job():
    report, (_, last) = printed(tampered("PrintInvalidSignaturesWithErrorReport"), print_layout=True)
    assert [warning.rule for warning in report.warnings] == ["S10.12"]
    assert all(words in last for words in ("not valid", "CN=Ada is broken", xps.PAGE))


def test_signatures_can_be_ignored():
    report, texts = printed(tampered("PrintInvalidSignatures"), print_layout=True)
    assert (report.warnings, texts) == ([], [""])


RESTRICTED = with_font(glyphs("A"), glyphs("B"), font=box_font(fs_type=4))


@pytest.mark.parametrize(
    "options", [{"paper": "A4"}, {"print_layout": True}, {"paper": "A4", "pages": "1"}], ids=str
)
def test_a_print_and_preview_document_goes_on_sheets_only_outside_xps(options):
    with pytest.raises(fixedpage.InputError, match=r"M2\.43"):
        converted(RESTRICTED, "xps", **options)
    assert converted(RESTRICTED, "pdf", **options).startswith(b"%PDF")
