"""Paths, clips, the graphics state and forms (ISO 32000-1 §8.2 to §8.5, §8.10)."""

import io

import pikepdf
import pytest

from fixedpage.errors import Log
from fixedpage.model import Group
from tests.support.pdf import assert_drawn_alike, form, marks, mupdf, opened, pdf, rewritten, stream

STAR = "50 90 m 25 10 l 90 60 l 10 60 l 75 10 l "
ZIGZAG = "20 20 m 50 80 l 80 20 l "
PAGE = " 0 0 100 100 re f "
PAINTING = ["S", "s", "f", "F", "f*", "B", "B*", "b", "b*"]
CONTENTS = {
    **{operator: f"1 0 0 rg 4 w {STAR} {operator}" for operator in PAINTING},
    "curves": "10 10 m 10 90 40 90 50 50 c 90 90 90 50 v 90 10 50 10 y f",
    "backward rectangle": "10 10 80 80 re 70 30 -40 40 re f",
    "line after close": "5 w 10 10 m 50 10 l 50 50 l h 10 90 l S",
    "line after rectangle": "5 w 10 10 30 30 re 50 90 l S",
    **{f"cap {n}": f"16 w {n} J {ZIGZAG} S" for n in range(3)},
    **{f"join {n}": f"16 w {n} j {ZIGZAG} S" for n in range(3)},
    "miter limit": f"16 w 1.5 M {ZIGZAG} S",
    "dashes": f"6 w [12 6 3] 5 d {ZIGZAG} S",
    "dots": "8 w 1 J [0 16] 0 d 10 50 m 90 50 l S",
    "dashed rectangle": "6 w [25 10] 0 d 10 10 80 60 re S",
    "hairline": f"0 w {ZIGZAG} S",
    "point with round caps": "20 w 1 J 50 50 m 50 50 l S",
    "closed point": "20 w 1 J 50 50 m h S 0 0 5 5 re f",
    "thin rectangles": "10 10 80 0 re f 10 20 0 70 re f 20 50 70 0.1 re f",
    "stretched pen": "4 0 0 1 0 0 cm 4 w [9 4] 0 d 5 20 15 60 re S",
    "turned and scaled pen": "1.4 1.4 -1.4 1.4 50 0 cm 4 w [5 2.2] 0 d 10 10 20 20 re S",
    "mirrored": f"-1 0 0 1 90 0 cm 5 w {STAR} S",
    "singular transform": f"q 1 0 0 0 0 50 cm {STAR} n Q 0 0 9 9 re f",
    "clip": f"{STAR} W n {PAGE}",
    "even-odd clip": f"{STAR} W* n {PAGE}",
    "clip after painting": "10 w 20 20 60 60 re W S 1 0 0 rg 0 45 100 10 re f",
    "nested clips": f"q 0 0 60 100 re W n q {STAR} W n {PAGE} Q 1 0 0 rg 0 0 100 20 re f Q 0 90 100 9 re f",
    "empty clip": f"q 0 0 0 0 re W n {PAGE} Q 0 0 9 9 re f",
    "clips that miss each other": f"q 0 0 9 9 re W n 50 50 9 9 re W n {PAGE} Q 0 90 9 9 re f",
    "many clips": "1 0 0 1 50 50 cm"
    + " .9986 .0523 -.0523 .9986 0 0 cm -40 -40 80 80 re W n" * 40
    + " -50 -50 100 100 re f",
    "deep saves": "q 1 0 0 1 0.1 0.1 cm " * 400 + "0 0 30 30 re f",
    "surplus restores": "Q Q 1 0 0 rg Q 10 10 30 30 re f",
    "state is restored": f"q 1 0 0 RG 9 w [3] 0 d 2 0 0 2 0 0 cm Q {ZIGZAG} S",
    "comments": "10 10 % 1 0 0 rg\r30 30 re f%\n",
    "number spellings": "+10 .5 30. 0030 re 50 50 -.5 -20.25 re 60 60 20 20 re f",
    "no spaces": "[4 2]0 d/DeviceRGB CS 1 0 0 SC 9 w 10 10 80 80 re S",
    "compatibility section": "BX 1 2 frob /x nicate EX 10 10 30 30 re f",
}


@pytest.mark.parametrize("name", CONTENTS)
def test_content(name):
    assert_drawn_alike(pdf(CONTENTS[name]))


def test_line_parameters_from_a_dictionary():
    state = "/ExtGState<</G<</LW 12/LC 1/LJ 2/ML 3/D[[20 20]4]>>>>"
    assert_drawn_alike(pdf(f"/G gs {ZIGZAG} S", state))


BOX = "10 10 30 30 re B "
FORMS = {
    "matrix": ("/X Do", form(BOX, "/Matrix[1 .5 0 2 20 0]")),
    "box clips": ("/X Do", form(PAGE, box="80 80 20 30")),
    "inherits colour and line": ("1 0 0 rg 8 w /X Do 1 0 0 1 50 50 cm 0 0 1 rg 2 w /X Do", form(BOX)),
    "inherits a space": ("/DeviceRGB cs /X Do", form("0 1 0 sc " + BOX)),
    "state stays inside": ("/X Do 50 50 30 30 re f", form("q 1 0 0 rg 2 0 0 2 0 0 cm " + BOX)),
    "nested": ("1 0 0 rg /X Do", form("/X Do 1 0 0 1 40 40 cm /X Do", "", f"/XObject<</X{form(BOX)}>>")),
}


@pytest.mark.parametrize("name", FORMS)
def test_form(name):
    content, xobject = FORMS[name]
    assert_drawn_alike(pdf(content, f"/XObject<</X{xobject}>>"), mupdf)


def test_a_form_without_resources_has_those_of_its_page():
    inner = stream("/Subtype/Form/BBox[0 0 99 99]", "/G gs " + BOX)
    assert_drawn_alike(pdf("/X Do", f"/XObject<</X{inner}>>/ExtGState<</G<</ca .5>>>>"))


def test_a_form_that_is_used_twice_shares_its_nodes():
    first, second = marks(pdf("/X Do 1 0 0 1 9 9 cm /X Do", f"/XObject<</X{form('0 g 0 0 9 9 re f')}>>"))
    assert first is second


def test_postscript_is_not_drawn():
    assert not marks(pdf("/X Do", f"/XObject<</X{stream('/Subtype/PS', 'showpage')}>>"))


@pytest.mark.parametrize(
    "page",
    [
        *(f"/Rotate {angle}/CropBox[5 10 95 70]" for angle in (0, 90, 180, 270, -90, 450)),
        "/MediaBox[90 120 -20 -10]",
        "/CropBox[-50 -50 60 70]",
        "/CropBox[0 0 0 0]",
    ],
)
def test_page_geometry(page):
    assert_drawn_alike(pdf(f"{STAR} f 1 0 0 rg 10 10 20 10 re f", page=page))


def test_boxes_are_in_page_space_and_in_user_units():
    page = opened(pdf(page="/UserUnit 2/TrimBox[10 10 50 30]/ArtBox[0 0 5 5]/BleedBox[0 0 99 99]")).page(0)
    assert (page.width, page.height, page.trim_box) == (200, 200, (20, 140, 100, 180))
    assert (page.content_box, page.bleed_box) == ((0, 190, 10, 200), (0, 2, 198, 200))


def test_attributes_are_inherited_from_the_page_tree():
    assert opened(pdf(tree="/Rotate 90/CropBox[0 0 40 20]")).page_size(0) == (20, 40)


def test_contents_may_be_split_between_any_two_tokens():
    assert_drawn_alike(pdf(page=f"/Contents[{stream('', '10 10 30')}{stream('', '30 re')}{stream('', 'f')}]"))


def test_print_state_is_kept_and_defaults_are_not():
    states = "/ExtGState<</A<</OP true/OPM 1/SA false>>/B<</OP false/OPM 0>>>>"
    first, second = (
        opened(pdf(f"/A gs /Perceptual ri {PAGE} /B gs /RelativeColorimetric ri {PAGE}", states))
        .page(0)
        .children
    )
    assert first.print_state == {"OP": True, "op": True, "OPM": 1, "RI": "Perceptual"}
    assert not isinstance(second, Group)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("frob", "unknown operator 'frob'"),
        ("1 2 re", "re has the wrong operands"),
        ("/X Do", "XObject/X is missing"),
        ("/S sh", "Shading/S is missing"),
        ("/G gs", "ExtGState/G is missing"),
    ],
)
def test_a_broken_operator_costs_only_itself(content, message):
    log = Log()
    assert len(marks(pdf(PAGE + content + PAGE), log)) == 2
    [entry] = log.entries
    assert message in entry.message
    assert (entry.damage, entry.part) == (True, "page 1")


def test_a_form_on_many_pages_is_written_once():
    data = pdf([f"1 0 0 1 {n} 0 cm /X Do /X Do" for n in range(3)], f"/XObject<</X{form(STAR + 'f')}>>")
    with pikepdf.open(io.BytesIO(rewritten(data))) as result:
        assert len({each.objgen for page in result.pages for each in page.Resources.XObject.values()}) == 1
