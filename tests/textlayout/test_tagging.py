"""The structure that is inferred for tagged PDF."""

import pickle

import pytest
from PIL import Image as Pillow

from fixedpage.color import BLACK
from fixedpage.geometry import Geometry, Rect
from fixedpage.images import Bitmap
from fixedpage.model import ContentRef, Glyphs, Image, Path, StructureElement
from fixedpage.model.traversal import placed_nodes
from fixedpage.textlayout.tagging import with_inferred_structure
from tests.support.text import column, document, element, named, page, run, table

BITMAP = Bitmap.from_pillow(Pillow.new("RGB", (2, 2), "red"))
BODY = ["Some words that make", "a plain paragraph."]


def content(tagged, ref):
    """What a name stands for: the text of its runs, with "@" for anything else."""
    parts = []
    for node, _, groups in placed_nodes(tagged.page(ref.page).children):
        names = [group.semantics.name for group in groups if group.semantics and group.semantics.name]
        if names[-1:] == [ref.name]:
            parts.append(node.text.strip() if isinstance(node, Glyphs) else "@")
    return " ".join(parts)


def spelled(tagged, item):
    if isinstance(item, ContentRef):
        return content(tagged, item)
    return f"{item.role}({' '.join(spelled(tagged, child) for child in item.children)})"


def tags(*pages, **parts):
    tagged = with_inferred_structure(document(*pages, **parts))
    (root,) = tagged.structure
    assert root.role == "Document"
    return " ".join(spelled(tagged, child) for child in root.children)


def test_headings_begin_at_the_first_level_and_skip_none():
    nodes = run("Small", y=60, size=12), *column(BODY), run("Large", y=200, size=20)
    nodes += run("Small", y=240, size=12), *column(BODY, y=280)
    paragraph = f"P({' '.join(BODY)})"
    assert tags(page(*nodes)) == f"H1(Small) {paragraph} H1(Large) H2(Small) {paragraph}"


def test_lists_nest_and_have_labels():
    dot = Path(Geometry.rectangle(Rect(50, 119, 54, 123)), BLACK)
    assert tags(page(run("• one"), run("◦ inner", 70, 112), dot, run("two", 58, 124))) == (
        "L(LI(Lbl(•) LBody(one L(LI(Lbl(◦) LBody(inner))))) LI(Lbl(@) LBody(two)))"
    )


def test_a_table_has_a_header_and_regular_rows():
    nodes = table([["Item", "In", "Out"], ["Rent", "", "80"], ["Pay", "90", ""], ["Tax", "1", "2"]])
    assert tags(page(*nodes)) == (
        "Table(TR(TH(Item) TH(In) TH(Out)) TR(TD(Rent) TD() TD(80)) TR(TD(Pay) TD(90) TD()) "
        "TR(TD(Tax) TD(1) TD(2)))"
    )


def test_runs_are_cut_between_cells_and_no_glyph_moves():
    source = page(*column(["Item     Sum", "Nut      12", "Bolt     345"], tracking=0.01))
    assert tags(source) == "Table(TR(TH(Item) TH(Sum)) TR(TD(Nut) TD(12)) TR(TD(Bolt) TD(345)))"

    def origins(shown):
        return [x for leaf in placed_nodes(shown.children) for origin in leaf.node.origins() for x in origin]

    assert origins(with_inferred_structure(document(source)).page(0)) == pytest.approx(origins(source))


def test_text_is_tagged_in_the_order_of_reading_not_of_drawing():
    assert tags(page(*column(BODY)[::-1])) == f"P({' '.join(BODY)})"


def test_strips_of_an_image_are_one_figure_and_no_description_is_invented():
    strips = [Image(BITMAP, Rect(50, y, 150, y + 20)) for y in (200, 220)]
    described = named("cat", Image(BITMAP, Rect(50, 400, 150, 500)), alt="A cat")
    source = page(*strips, described, run("Above"), run("Between", y=300))
    assert tags(source) == "P(Above) Figure(@ @) P(Between) Figure(@)"
    (root,) = with_inferred_structure(document(source)).structure
    assert [child.alt for child in root.children if child.role == "Figure"] == [None, "A cat"]


def test_a_background_is_no_figure():
    assert tags(page(Image(BITMAP, Rect(0, 0, 600, 800)), *column(BODY))) == f"P({' '.join(BODY)})"


def numbered_pages(count):
    return [
        page(run("Annual report", y=30), run("abcde"[n] * 4, y=300), run(f"Sheet {n + 7} here", y=770))
        for n in range(count)
    ]


def test_running_heads_are_artifacts():
    assert tags(*numbered_pages(3)) == "P(aaaa) P(bbbb) P(cccc)"
    head = with_inferred_structure(document(*numbered_pages(3))).page(0).children[0]
    assert head.semantics.marked == ("Artifact", {"Type": "Pagination"})


def test_text_in_a_margin_that_no_other_page_has_is_content():
    assert tags(*numbered_pages(1)) == "P(Annual report) P(aaaa) P(Sheet 7 here)"


def test_names_do_not_depend_on_the_order_of_pages_or_on_the_process():
    source = document(*numbered_pages(5))
    copy = pickle.loads(pickle.dumps(with_inferred_structure(source)))
    in_order = list(with_inferred_structure(source).pages())
    assert [copy.page(index) for index in (4, 0, 2)] == [in_order[index] for index in (4, 0, 2)]


def test_text_that_no_story_names_is_put_in_its_place():
    nodes = run("Top"), named("a", run("First", y=200)), run("Stray", y=300), named("b", run("Last", y=400))
    structure = [element("Art", element("P", "a"), element("P", "b"))]
    assert tags(page(*nodes), page(run("Overleaf")), structure=structure) == (
        "Art(P(Top) P(First) P(Stray) P(Last) P(Overleaf))"
    )
    assert structure == [element("Art", element("P", "a"), element("P", "b"))]


def test_a_word_that_a_paragraph_forgot_joins_it():
    nodes = run("one"), named("a", run("two", 70)), run("three", 90), named("b", run("four", 120))
    assert tags(page(*nodes), structure=[element("P", "a", "b")]) == "P(one two three four)"


def test_an_empty_document_has_an_empty_root():
    assert with_inferred_structure(document(page())).structure == [StructureElement("Document")]


def test_a_shadow_is_an_artifact():
    source = page(run("Word"), run("Word", 50.5, 100.5))
    assert tags(source) == "P(Word)"
    assert with_inferred_structure(document(source)).page(0).children[1].semantics.marked.tag == "Artifact"
