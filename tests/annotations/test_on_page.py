import pytest

from fixedpage.annotations.on_page import with_appearances
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import Form, Name, Page, PageFrame, Ref
from fixedpage.model.traversal import bounds, placed_nodes
from tests.support import pdf
from tests.support.svg_output import BLUE, RED, box, color

SHEET = Rect(0, 0, 200, 100)
FORM = Form([box(RED, 0, 0, 10, 10)], Rect(0, 0, 10, 10))


def drawn(rotate=0, **entries):
    annotation = {"Subtype": Name("Stamp"), "Rect": [60, 30, 20, 10], "AP": {"N": Ref("n", FORM)}, **entries}
    frame = PageFrame(SHEET, SHEET, rotate)
    return with_appearances(Page(*frame.size, frame=frame, extras={"Annots": [Ref("a", annotation), None]}))


def test_the_appearance_is_fitted_to_the_rectangle():
    assert bounds(drawn().children) == (20, 70, 60, 90)


def test_the_forms_matrix_applies_before_fitting():
    form = Form([box(RED, 0, 0, 5, 10)], Rect(0, 0, 10, 10), Matrix.rotation(90))
    assert bounds(drawn(AP={"N": form}).children) == pytest.approx((20, 80, 60, 90))


def test_the_state_picks_the_appearance():
    states = {"N": {"On": Form([box(BLUE)], SHEET), "Off": FORM}}
    assert [leaf.node.fill for leaf in placed_nodes(drawn(AP=states, AS=Name("On")).children)] == [
        color(BLUE)
    ]
    assert drawn(AP=states, AS=Name("Other")).children == []


@pytest.mark.parametrize("entries", [{"F": 2}, {"F": 32}, {"Subtype": Name("Popup")}, {"Rect": [1, 2]}])
def test_what_is_not_shown(entries):
    assert drawn(**entries).children == []


def test_no_rotate_pivots_on_the_top_left_corner():
    assert bounds(drawn(rotate=90).children) == pytest.approx((10, 20, 30, 60))
    assert bounds(drawn(rotate=90, F=16).children) == pytest.approx((30, 20, 70, 40))


def test_appearances_are_drawn_once():
    assert len(with_appearances(drawn()).children) == 1


def test_without_a_state_the_value_picks_the_appearance():
    states = {"N": {"On": Form([box(BLUE)], SHEET), "Off": FORM}}
    assert [leaf.node.fill for leaf in placed_nodes(drawn(AP=states, V=Name("On")).children)] == [color(BLUE)]


@pytest.mark.parametrize(("needed", "texts"), [(True, ["new"]), (False, [])])
def test_a_blank_appearance_gives_way_to_the_value_if_the_form_asks_for_that(needed, texts):
    field = {"Subtype": Name("Widget"), "FT": Name("Tx"), "V": b"new", "Rect": [0, 0, 40, 20]}
    page = Page(200, 100, extras={"Annots": [{**field, "AP": {"N": Form([], SHEET)}}]})
    shown = with_appearances(page, {"AcroForm": {"NeedAppearances": needed}})
    assert [leaf.node.text for leaf in placed_nodes(shown.children)] == texts


def test_a_blank_list_box_shows_its_options_if_the_form_asks_for_that():
    field = {"Subtype": Name("Widget"), "FT": Name("Ch"), "Opt": [b"one", b"two"], "Rect": [0, 0, 40, 40]}
    page = Page(200, 100, extras={"Annots": [{**field, "AP": {"N": Form([], SHEET)}}]})
    shown = with_appearances(page, {"AcroForm": {"NeedAppearances": True}})
    assert [leaf.node.text for leaf in placed_nodes(shown.children)] == ["one", "two"]


@pytest.mark.parametrize("needed", [True, False])
def test_a_check_box_without_an_off_state_keeps_its_border_if_the_form_asks_for_that(needed):
    field = {"Subtype": Name("Widget"), "FT": Name("Btn"), "MK": {"BC": [1, 0, 0]}, "Rect": [0, 0, 9, 9]}
    page = Page(200, 100, extras={"Annots": [{**field, "AP": {"N": {"Yes": FORM}}}]})
    assert bool(with_appearances(page, {"AcroForm": {"NeedAppearances": needed}}).children) == needed


def shown_text(entries, appearance, needed="true"):
    normal = pdf.form(f"BT/F 9 Tf 2 5 Td({appearance})Tj ET 0 0 1 1 re f", resources=pdf.HELVETICA)
    widget = f"/Annots[<</Subtype/Widget/Rect[0 0 90 20]/DA(/Helv 9 Tf){entries}/AP<</N{normal}>>>>]"
    document = pdf.opened(pdf.pdf(page=widget, catalog=f"/AcroForm<</NeedAppearances {needed}>>"))
    nodes = [leaf.node for leaf in placed_nodes(with_appearances(document.page(0), document.extras).children)]
    is_own = not hasattr(nodes[-1], "text") if nodes else False
    return "".join(getattr(node, "text", "") for node in nodes), is_own


@pytest.mark.parametrize(
    ("entries", "appearance", "expected"),
    [
        ("/FT/Tx/V(250)", "100", ("250", False)),
        ("/FT/Tx/V(250)", "1250", ("250", False)),
        ("/FT/Tx/V(250)", "250", ("250", True)),
        ("/FT/Tx/V()", "100", ("", False)),
        ("/Parent<</Parent<</FT/Tx/V(250)>>>>", "100", ("250", False)),
        ("/FT/Ch/Ff 131072/V(b)/Opt[[(a)(One)][(b)(Two)]]", "One", ("Two", False)),
        ("/FT/Tx/V(1200.5)/AA<</F<<>>>>", "$1,200.50", ("$1,200.50", True)),
        ("/FT/Tx/V(1300.5)/AA<</F<<>>>>", "$1,200.50", ("1300.5", False)),
        ("/FT/Sig", "Signed", ("Signed", True)),
    ],
)
def test_need_appearances_draws_the_value_of_a_field(entries, appearance, expected):
    """ISO 32000-1 §12.7.2, table 218. The second result is whether the file's own appearance was drawn."""
    assert shown_text(entries, appearance) == expected
    assert shown_text(entries, appearance, needed="false") == (appearance, True)


@pytest.mark.parametrize("needed", [True, False])
def test_need_appearances_goes_by_the_value_of_a_check_box(needed):
    """ISO 32000-1 §12.7.4.2.3."""
    field = {"Subtype": Name("Widget"), "T": b"a", "V": Name("Yes"), "AS": Name("Off"), "Rect": [0, 0, 9, 9]}
    page = Page(200, 100, extras={"Annots": [{**field, "AP": {"N": {"Yes": FORM}}}]})
    assert bool(with_appearances(page, {"AcroForm": {"NeedAppearances": needed}}).children) == needed
