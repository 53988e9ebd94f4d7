"""Real files. What is expected was read off pictures of their pages (model-labelled)."""

import pytest

import fixedpage
from tests.support import outside

CASES = {
    "xps/dotnet/chocolate.xps": "made in recent years in the knowledge of dietetics than the remarkable",
    "xps/office2007/EUROTEST.xps": "text box. Euro character. The quick brown fox",
    "xps/office2007/publisher_Kerning.xps": "Kerning set to Expand by 3pts w/auto kerning on:",
    "xps/pdfsharp/eben-Culture.xps": "ארצות הברית המונח",
    "xps/qualitylogic/mb07.xps": "Radio >10⁹ >10 <3 x 10⁹ <10⁻⁵ Microwave",
    "xps/showcase/Outlook2007_Calendar.xps": "7 00 30 8 00 Registration & Breakfast 30 9 00",
    "xps/tika/testXPS_various.xps": "The البني fox لثعلب brown السريع",
    "pdf/pdfjs/vertical.pdf": "あいうえお 日本語",
}


@pytest.mark.parametrize("name", CASES)
def test_the_first_page_reads_as_it_looks(name):
    with fixedpage.open(outside.shared(f"corpus/{name}")) as document:
        assert CASES[name] in " ".join(document.pages[0].text().split())
