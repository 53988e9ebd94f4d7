import io
import subprocess

import pytest
from lxml import etree
from PIL import Image

from fixedpage.containers import opc
from fixedpage.formats.xps.check import check
from fixedpage.formats.xps.names import OPENXPS
from tests.support import outside, xps
from tests.support.editing import errors, filled, opened, page_parts, picture, replaced, rewritten, text
from tests.support.fonts import box_font
from tests.support.images import saved

PARTS = {
    "/f.ttf": box_font(),
    **{f"/{name}.png": saved(Image.new("L", (1, 1), "ab".index(name)), "PNG") for name in "ab"},
}
PAGES = text("/f.ttf") + filled(picture("/a.png")), filled(picture("/b.png")), text("/f.ttf"), ""
PLAIN = xps.package(*PAGES, parts=PARTS)


def page(number):
    return f"/Documents/1/Pages/{number}.fpage"


def discards(data):
    package = opened(data)
    (part,) = package.related("/", package.dialect.discard_control)
    return {each.get("Target"): each.get("SentinelPage") for each in package.xml(part)}


def test_a_resource_is_discarded_at_the_page_after_its_last_use():
    assert discards(rewritten(PLAIN, interleave=True)) == {
        "/a.png": page(2),
        "/b.png": page(3),
        "/f.ttf": page(4),
    }


def test_a_resource_is_not_discarded_before_a_page_that_uses_it_without_saying_so():
    parts = xps.parts_of(PLAIN)
    del parts[opc.relationships_part(page(3))]
    assert discards(rewritten(xps.zipped(parts), interleave=True, valid=False))["/f.ttf"] == page(4)


def test_a_resource_that_merged_packages_share_lasts_until_the_last_of_them():
    merged = rewritten(PLAIN, PLAIN, interleave=True, dialect=OPENXPS)
    assert discards(merged)["/a.png"] == page_parts(merged)[5]


def test_a_consumer_has_all_that_a_page_needs_when_the_document_lists_it():
    arrived = {}
    listed = []
    for name, data in xps.parts_of(rewritten(PLAIN, interleave=True)).items():
        part = piece[1] if (piece := opc.PIECE.fullmatch(name)) else name
        arrived[part] = arrived.get(part, b"") + data
        if part == xps.DOCUMENT:
            number = arrived[part].count(b"<PageContent")
            listed.append(number)
            needed = {opc.CONTENT_TYPES, "/_rels/.rels", page(number), opc.relationships_part(page(number))}
            assert needed | {each for each in PARTS if each in PAGES[number - 1]} <= arrived.keys()
            assert page(number + 1) not in arrived
            assert number == 1 or page(number).encode() in arrived["/DiscardControl.xml"]
            assert number > 1 or "/b.png" not in arrived
    assert listed == [1, 2, 3, 4]


def test_the_recommendations_for_interleaving_are_followed():
    data = rewritten(PLAIN, PLAIN, interleave=True)
    package = opened(data)
    assert [each for each in check(io.BytesIO(data)) if each.rule.startswith("S10.")] == []
    tickets = {tuple(package.related(name, package.dialect.print_ticket)) for name in (xps.SEQUENCE, page(2))}
    ((ticket,),) = tickets
    assert (etree.QName(package.xml(ticket)).localname, len(package.xml(ticket))) == ("PrintTicket", 0)


def test_markup_and_resources_keep_their_bytes():
    before, after = opened(PLAIN), opened(rewritten(PLAIN, interleave=True))
    assert all(after.read(name) == before.read(name) for name in before.names if not name.endswith(".rels"))


@pytest.mark.parametrize("target", [opc.CONTENT_TYPES, "/Documents/2/FixedDocument.fdoc"])
def test_no_part_is_written_twice_whatever_a_page_calls_its_resource(target):
    data = replaced(rewritten(PLAIN, PLAIN), xps.PAGE, b"/a.png", target.encode())
    findings = errors(rewritten(data, interleave=True, valid=False))
    assert {each.part for each in findings} <= {xps.PAGE, target}
    assert not any(each.rule in ("M1.12", "M2.11", "M3.3") for each in findings)


def test_interleaving_again_changes_nothing():
    once = rewritten(PLAIN, interleave=True)
    assert xps.parts_of(rewritten(once, interleave=True)) == xps.parts_of(once)


def test_taking_pages_drops_a_discard_control_that_is_no_longer_true():
    package = opened(rewritten((rewritten(PLAIN, interleave=True), [2, 0])))
    assert package.related("/", package.dialect.discard_control) == []


@pytest.mark.parametrize("dialect", [None, OPENXPS])
@pytest.mark.parametrize(
    "command",
    [["xpstopng", "-r", "96", "in.xps", "out"], ["mutool", "draw", "-r", "96", "-o", "out-%d.png", "in.xps"]],
)
def test_other_programs_read_it(command, dialect, tmp_path):
    (tmp_path / "in.xps").write_bytes(
        rewritten((PLAIN, [0, 1, 2, 3, 3, 2]), interleave=True, dialect=dialect)
    )
    subprocess.run([outside.program(command[0]), *command[1:]], cwd=tmp_path, check=True, capture_output=True)
    inked = [Image.open(path).convert("L").getpixel((20, 30)) < 64 for path in sorted(tmp_path.glob("*.png"))]
    assert inked == [True, True, True, False, False, True]
