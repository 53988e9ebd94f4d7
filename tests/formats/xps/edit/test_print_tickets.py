from fixedpage.errors import Log
from fixedpage.formats.xps.read.document import XpsDocument
from fixedpage.formats.xps.read.print_tickets import FRAMEWORK, KEYWORDS
from tests.support import xps
from tests.support.editing import opened, rewritten

LEVELS = {"job": xps.SEQUENCE, "document": xps.DOCUMENT, "page": xps.PAGE}
LANDSCAPE, PORTRAIT = {"PageOrientation": "Landscape"}, {"PageOrientation": "Portrait"}


def ticketed(prefix="psk", **levels):
    parts = {}
    for level, features in levels.items():
        rows = "".join(
            f'<f:Feature name="{prefix}:{name}"><f:Option name="{prefix}:{option}"/></f:Feature>'
            for name, option in features.items()
        )
        root = f'f:PrintTicket xmlns:f="{FRAMEWORK}" xmlns:{prefix}="{KEYWORDS}" version="1"'
        parts[f"/{level}.ticket"] = f"<{root}>{rows}</f:PrintTicket>"
    relationships = {LEVELS[level]: [("printticket", f"/{level}.ticket")] for level in levels}
    return xps.package("", parts=parts, relationships=relationships)


def settings(data):
    document = XpsDocument(opened(data), Log(strict=True))
    return [document.print_settings(index).features for index in range(document.page_count)]


def test_each_page_of_a_merge_is_printed_as_it_would_have_been():
    packages = [
        ticketed(job=LANDSCAPE | {"DocumentDuplex": "TwoSidedLongEdge"}),
        ticketed(),
        ticketed("k", job=PORTRAIT, document={"PageOutputColor": "Monochrome"}),
        ticketed(job=PORTRAIT | {"PageOutputColor": "Color"}, document=LANDSCAPE),
        ticketed(job=LANDSCAPE, page=PORTRAIT),
    ]
    expected = [settings(each)[0] for each in packages]
    assert expected[2] == {"PageOrientation": "Portrait", "PageOutputColor": "Monochrome"}
    assert settings(rewritten(*packages)) == expected
    assert settings(rewritten(*packages[::-1])) == expected[::-1]


def test_tickets_that_agree_are_left_alone():
    data = ticketed(job=LANDSCAPE | {"JobInputBin": "Manual"})
    parts = xps.parts_of(rewritten(data, data))
    assert [part for part in parts.values() if b"PrintTicket" in part] == [xps.parts_of(data)["/job.ticket"]]


def test_settings_for_the_whole_job_are_the_first_packages():
    log = Log()
    merged = rewritten(*(ticketed(job={"JobInputBin": each}) for each in ("Manual", "Cassette")), log=log)
    assert settings(merged) == [{"JobInputBin": "Manual"}] * 2
    assert "those of the first document" in log.entries[0].message


def test_a_repeated_page_keeps_its_ticket():
    assert settings(rewritten((ticketed(page=LANDSCAPE), [0, 0]))) == [LANDSCAPE] * 2
