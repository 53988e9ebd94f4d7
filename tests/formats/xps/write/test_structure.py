"""Structure is written as "P(a b)". A letter is a run of text, on page 2 if it is a capital."""

import re

import pytest

from fixedpage.color import BLACK
from fixedpage.fonts import Font
from fixedpage.model import ContentRef, Glyphs, Group, Name, Semantics, StructureElement
from fixedpage.model.structure import content_refs
from fixedpage.model.traversal import placed_nodes
from tests.support.fonts import box_font
from tests.support.xps_output import document_of, elements, reopened, written


def parsed(text):
    stack = [StructureElement("Document")]
    for word in re.findall(r"\w+\(?|\)", text):
        if word == ")":
            stack.pop()
        elif word.endswith("("):
            stack[-1].children.append(element := StructureElement(word[:-1]))
            stack.append(element)
        else:
            stack[-1].children.append(ContentRef(int(word.isupper()), word))
    return stack


def marked(name, text=None):
    return Group(
        [Glyphs(Font.load(box_font()), 9, 9, 9, [2], [1], text or name, BLACK)], semantics=Semantics(name)
    )


def tagged(structure, **parts):
    refs = dict.fromkeys(content_refs(structure))
    pages = [[marked(name) for page, name in refs if page == index and name != "missing"] for index in (0, 1)]
    return document_of(*pages, structure=structure, **parts)


def read_back(source):
    document = reopened(written(source))
    texts = {
        group.semantics.name: leaf.node.text
        for page in document.pages()
        for leaf in placed_nodes(page.children)
        for group in leaf.groups
        if group.semantics
    }

    def shown(child):
        if isinstance(child, ContentRef):
            return texts[child.name]
        return f"{child.role}({' '.join(map(shown, child.children))})"

    return [" ".join(map(shown, story.children)) for story in document.structure[0].children]


@pytest.mark.parametrize(
    "text",
    [
        "P(a b) Figure(c) Sect(P(d))",
        "P(a A)",
        "P(a) P(A)",
        "P(A) P(a) P(B)",
        "Sect(P(a) P(A)) Sect(P(b B))",
        "L(LI(Lbl(a) LBody(P(b) L(LI(LBody(P(c)))))))",
        "L(LI(Lbl(a) LBody(P(b A))) LI(Lbl(B) LBody(P(C))))",
        "L(LI(LBody(P(a))) LI(LBody(P(A))))",
        "Table(TBody(TR(TD(P(a)) TD()) TR(TD(P(A)) TD(P(B)))))",
        "Table(TBody(TR(TD(P(a A)) TD(P(b) P(B)))))",
        "Sect(Table(TBody(TR(TD(P(a))))) Table(TBody(TR(TD(P(A))))))",
    ],
)
def test_what_xps_has_survives_page_breaks(text):
    assert read_back(tagged(parsed(text))) == [text]


@pytest.mark.parametrize(
    ("text", "stories"),
    [
        ("H1(a Span(b)) Div(P(c) d Link(e))", ["P(a b) P(c) P(d e)"]),
        ("Sect(P(a) Sect(P(b)))", ["Sect(P(a) P(b))"]),
        ("P(a Figure(b) c)", ["P(a) Figure(b) P(c)"]),
        ("Table(Caption(a) TR(TH(b)))", ["P(a) Table(TBody(TR(TD(P(b)))))"]),
        ("L(LI(Lbl(a b) LBody(c)))", ["L(LI(Lbl(a) LBody(P(b c))))"]),
        ("Art(P(a)) Art(P(A))", ["P(a)", "P(A)"]),
        ("P(missing) L() Table(TR()) P(a a)", ["P(a)"]),
    ],
)
def test_other_structure_takes_the_nearest_form(text, stories):
    assert read_back(tagged(parsed(text))) == stories


def test_roles_are_mapped():
    roles = {
        "StructTreeRoot": {
            "RoleMap": {"Photo": Name("Picture"), "Picture": Name("Figure"), "Loop": Name("Loop")}
        }
    }
    assert read_back(tagged(parsed("Photo(a) Loop(b)"), extras=roles)) == ["Figure(a) P(b)"]


def test_groups_that_share_a_name_get_one_each():
    document = document_of(
        [marked("a", "x"), marked("unused", "y"), marked("a", "z")], structure=parsed("P(a)")
    )
    assert read_back(document) == ["P(x z)"]


def test_spans_descriptions_and_languages():
    figure = StructureElement("Figure", [ContentRef(0, "a")], alt="A cat", language="fr")
    row = StructureElement("TR", [StructureElement("TD", [figure], row_span=2, column_span=3)])
    data = written(tagged([StructureElement("Table", [row])]))
    assert [dict(each.attrib) for each in elements(data, "TableCellStructure", ".frag")] == [
        {"RowSpan": "2", "ColumnSpan": "3"}
    ]
    (leaf,) = placed_nodes(reopened(data).page(0).children)
    assert (leaf.groups[-1].semantics.alt, leaf.groups[-1].semantics.language) == ("A cat", "fr")
