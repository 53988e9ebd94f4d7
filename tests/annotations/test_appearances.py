import pytest

from fixedpage.annotations.default_appearance import default_appearance
from fixedpage.geometry import Rect
from fixedpage.model import Glyphs, Name, Ref
from fixedpage.model.traversal import placed_nodes
from tests.support.drawing import assert_pixels, render
from tests.support.pdf import HELVETICA, mupdf, pdf, poppler, stray_pixels

RED, GREEN, YELLOW, BLACK, WHITE = "#ff0000", "#00ff00", "#ffff00", "#000000", "#ffffff"
LINES = "/QuadPoints[20 80 80 80 20 50 80 50 20 45 60 45 20 15 60 15]"
PAINTS = "/C[1 0 0]/IC[0 1 0]/BS<</W 4>>"
FIELD = "/Subtype/Widget/T(a)/MK<</BC[0]/BG[1 1 0]{}>>/DA(/F 14 Tf 0 0 1 rg)"


def annotated(entries, content=""):
    annotation = f"<</Type/Annot/F 4/Rect[10 10 90 90]{entries}>>"
    form = f"/AcroForm<</Fields[{'10 0 R' * ('Widget' in entries)}]/DR<<{HELVETICA}>>>>"
    return pdf(content, page="/Annots[10 0 R]", catalog=form, objects={10: annotation})


def shown(entries, content=""):
    return render(annotated(entries, content))


@pytest.mark.parametrize(
    ("viewer", "entries"),
    [
        *((mupdf, f"/Subtype/{kind}/C[1 0 0]{LINES}") for kind in ("Highlight", "Underline", "StrikeOut")),
        (mupdf, f"/Subtype/Ink{PAINTS}/InkList[[20 20 50 80 80 20][20 50 80 50]]"),
        (poppler, f"/Subtype/Line{PAINTS}/L[20 20 80 60]"),
        (poppler, f"/Subtype/Line{PAINTS}/L[20 30 80 30]/LL 30/LLE 10"),
        (poppler, f"/Subtype/Square{PAINTS}"),
        (poppler, f"/Subtype/Circle{PAINTS}/CA .5"),
        (poppler, "/Subtype/Circle/Border[0 0 6]"),
        (poppler, f"/Subtype/Polygon{PAINTS}/Vertices[20 20 50 80 80 20]"),
        (poppler, f"/Subtype/PolyLine{PAINTS}/Vertices[20 20 50 80 80 20]"),
        (mupdf, FIELD.format("") + "/FT/Tx/V(Hello)/Q 1"),
        (mupdf, FIELD.format("/R 90") + "/FT/Tx/V(Hello)"),
    ],
)
def test_drawn_as_another_program_draws_it(viewer, entries):
    data = annotated(entries)
    assert stray_pixels(viewer(pdf()), viewer(data)) > 100
    assert stray_pixels(viewer(data), render(data)) < 40


@pytest.mark.parametrize(
    ("entries", "pixels"),
    [
        ("/Subtype/Underline/C[1 0 0]/QuadPoints[10 10 90 10 90 90 10 90]", {(50, 78): RED, (50, 21): WHITE}),
        ("/Subtype/Underline/C[1 0 0]/QuadPoints[10 10 10 90 90 10 90 90]", {(78, 50): RED, (21, 50): WHITE}),
        ("/Subtype/Squiggly/C[1 0 0]", {(21, 76): RED, (21, 87): WHITE, (33, 87): RED}),
        ("/Subtype/Redact/Rect[10.5 10.5 89.5 89.5]", {(10, 50): RED, (50, 50): WHITE}),
        (f"/Subtype/Square{PAINTS}/RD[20 0 0 0]", {(20, 50): WHITE, (31, 50): RED, (50, 50): GREEN}),
        ("/Subtype/Square/C[]/IC[0 1 0]", {(11, 50): GREEN}),
        ("/Subtype/Square/Border[0 0 4[20]]", {(20, 88): BLACK, (40, 88): WHITE, (60, 88): BLACK}),
        (f"/Subtype/Square{PAINTS}/BE<</S/C/I 2>>/RD[20 20 20 20]", {(50, 50): GREEN, (12, 50): WHITE}),
        (f"/Subtype/Line{PAINTS}/L[20 50 90 50]/LE[/Square/ClosedArrow]", {(14, 44): GREEN, (65, 43): GREEN}),
        (f"/Subtype/Ink{PAINTS}/Path[[20 20][20 90 80 90 80 20]]", {(50, 27): RED, (50, 80): WHITE}),
        ("/Subtype/Link/Border[0 0 4]/C[1 0 0]", {(11, 50): RED, (50, 50): WHITE}),
        ("/Subtype/Link/BS<</W 4/S/U>>", {(11, 50): WHITE, (50, 88): BLACK}),
        ("/Subtype/Link/Border[0 0 4]/F 0", {(11, 50): WHITE}),
        ("/Subtype/Text/C[1 1 0]", {(12, 12): YELLOW, (30, 30): WHITE}),
        ("/Subtype/Text/C[1 1 0]/Rect[10 88 12 90]", {(23, 23): YELLOW, (30, 30): WHITE}),
        ("/Subtype/Caret/C[1 0 0]", {(50, 80): RED, (20, 30): WHITE}),
        (
            FIELD.format("") + "/FT/Btn/Ff 32768/AS/On/DA(1 0 0 rg)",
            {(50, 50): RED, (20, 50): YELLOW, (12, 12): WHITE},
        ),
        (FIELD.format("") + "/FT/Btn/Ff 32768/AS/Off", {(50, 50): YELLOW}),
        (
            FIELD.format("") + "/FT/Btn/Ff 65536/BS<</S/B/W 4>>",
            {(11, 50): BLACK, (15, 50): WHITE, (84, 50): "#808080"},
        ),
    ],
)
def test_pixels(entries, pixels):
    assert_pixels(shown(entries), pixels)


def test_a_highlight_leaves_text_black():
    assert_pixels(shown("/Subtype/Highlight", "0 0 50 100 re f"), {(30, 50): BLACK, (70, 50): YELLOW})


def lines(subtype, form=None, **entries):
    """The text of each run, with the left and right ends of its baseline and its height."""
    annotation = {"Subtype": Name(subtype), "Rect": [0, 0, 100, 50], "DA": b"/Cour 10 Tf", **entries}
    appearance = default_appearance(
        {key: value for key, value in annotation.items() if value is not None}, form
    )
    runs = [leaf for leaf in placed_nodes(appearance.children) if isinstance(leaf.node, Glyphs)]
    boxes = [(leaf.node.text, leaf.node.box().transformed(leaf.matrix)) for leaf in runs]
    return [(text, round(box.x0), round(box.x1)) for text, box in boxes]


def field(kind, form=None, **entries):
    return lines("Widget", form, FT=Name(kind), **entries)


@pytest.mark.parametrize(("quadding", "left"), [(0, 2), (1, 44), (2, 86)])
def test_quadding(quadding, left):
    assert field("Tx", V=b"ab", Q=quadding) == [("ab", left, left + 12)]


def test_entries_are_inherited_from_parents_and_the_form():
    parent = Ref("p", {"FT": Name("Tx"), "V": "ab"})
    form = {
        "DA": b"/My#20Font 20 Tf",
        "Q": 2,
        "DR": {"Font": {"My Font": {"BaseFont": Name("Courier-Bold")}}},
    }
    assert lines("Widget", form, Parent=parent, DA=None) == [("ab", 74, 98)]


def test_a_size_of_zero_fits_the_text():
    assert field("Tx", V=b"a" * 16, DA=b"/Cour 0 Tf") == [("a" * 16, 2, 98)]


def test_lines_wrap_at_spaces_and_inside_long_words():
    found = field("Tx", V=b"one two three four\r" + b"x" * 18, Ff=1 << 12)
    assert [text for text, *_ in found] == ["one two three", "four", "x" * 15, "xxx"]


def test_a_comb_has_a_cell_for_each_character():
    assert field("Tx", V=b"ab", Ff=1 << 24, MaxLen=5) == [("a", 7, 13), ("b", 27, 33)]


def test_a_password_is_not_shown():
    assert field("Tx", V=b"ab", Ff=1 << 13)[0][0] == "**"


def test_right_to_left_text():
    assert [text for text, *_ in field("Tx", V="אב")] == ["אב"]


def test_choices_show_their_labels():
    options = [[b"a", b"Ant"], [b"b", b"Bee"], b"Cat"]
    assert field("Ch", V=b"b", Opt=options, Ff=1 << 17)[0][0] == "Bee"
    assert [text for text, *_ in field("Ch", V=b"b", Opt=options, TI=1)] == ["Bee", "Cat"]


def test_buttons():
    assert field("Btn", Ff=1 << 16, MK={"CA": b"Go"}) == [("Go", 44, 56)]
    assert field("Btn", V=Name("Yes"), MK={"CA": b"8"})[0][0] == "✘"


def test_free_text_falls_back_on_its_rich_text_and_style():
    found = lines(
        "FreeText", RC=b"<p>a &amp;<b>b</b></p><p>c</p>", DS=b"font: Courier 20pt; text-align:right"
    )
    assert found == [("a &b", 50, 98), ("c", 86, 98)]


def test_a_stamp_spells_its_name():
    assert lines("Stamp", Name=Name("NotForPublicRelease"))[0][0] == "NOT FOR PUBLIC RELEASE"


def test_the_caption_of_a_line():
    assert lines("Line", L=[0, 9, 100, 9], Cap=True, Contents=b"5 m")[0][0] == "5 m"


@pytest.mark.parametrize("subtype", ["Link", "Popup", "Ink", "Line", "Polygon", "Widget", "Screen", "Own"])
def test_nothing_to_show(subtype):
    assert default_appearance({"Subtype": Name(subtype), "Rect": [0, 0, 9, 9]}) is None


@pytest.mark.parametrize("rect", [[0, 0, 0, 0], [0, 0, 9, 0], [0, 0, 1e15, 1e-15]])
def test_absurd_entries_still_give_a_form_or_nothing(rect):
    entries = {
        "Rect": rect,
        "BE": {"S": Name("C"), "I": 1},
        "L": [1] * 4,
        "Vertices": [1] * 6,
        "Contents": b"a b",
    }
    entries |= {"FT": Name("Tx"), "V": b"a", "Ff": 1 << 24, "MaxLen": 10**12, "LE": [Name("Circle")] * 2}
    kinds = "Highlight Squiggly Line Square Circle Polygon PolyLine FreeText Stamp Text Caret Widget"
    for subtype in kinds.split():
        form = default_appearance({"Subtype": Name(subtype), **entries})
        assert form is None or form.bbox == Rect(*rect)
