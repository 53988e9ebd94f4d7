"""Links, the outline and stories after pages have moved."""

import io

import pytest

from fixedpage.containers import opc
from fixedpage.errors import LimitError, Log
from fixedpage.formats.xps.edit import Selection, rewrite
from fixedpage.formats.xps.names import OPENXPS
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.read.document import XpsDocument
from fixedpage.limits import Limits
from fixedpage.model import NamedDestination, Uri
from tests.support import xps
from tests.support.editing import errors, opened, page_parts, rewritten, square

STRUCTURE = "/Documents/1/Structure/DocStructure.struct"
NAMESPACE = f'xmlns="{xps.XPS}/documentstructure"'
WEB = "https://example.org/#3"


def side_by_side(uris):
    return "".join(
        square(attributes=f'FixedPage.NavigateUri="{uri}" RenderTransform=".2,0,0,1,{20 * place},0"')
        for place, uri in enumerate(uris)
    )


def linking(*uris):
    """Three pages, with the names a, b and c. The first has the links."""
    pages = [square(attributes=f'Name="{name}"') for name in "abc"]
    return xps.package(pages[0] + side_by_side(uris), *pages[1:], link_targets={1: "a", 2: "b", 3: "c"})


def structured(outline=(), story=()):
    """Three pages, each with one paragraph. `outline` has levels and names, and `story` has page numbers."""
    entries = "".join(
        f'<OutlineEntry OutlineLevel="{level}" Description="{name}" '
        f'OutlineTarget="{WEB if name == "web" else f"../FixedDocument.fdoc#{name[0]}"}"/>'
        for level, name in outline
    )
    content = entries and (
        f'<DocumentStructure.Outline><DocumentOutline xml:lang="en">{entries}</DocumentOutline>'
        "</DocumentStructure.Outline>"
    )
    references = "".join(f'<StoryFragmentReference Page="{page}"/>' for page in story)
    content += references and f'<Story StoryName="s">{references}</Story>'
    parts = {STRUCTURE: f"<DocumentStructure {NAMESPACE}>{content}</DocumentStructure>"}
    relationships = {xps.DOCUMENT: [("documentstructure", STRUCTURE)]}
    for number, name in enumerate("abc", 1):
        part = f"/Documents/1/Structure/Fragments/{number}.frag"
        parts[part] = (
            f'<StoryFragments {NAMESPACE}><StoryFragment StoryName="s" FragmentType="Content"><StoryBreak/>'
            f'<ParagraphStructure><NamedElement NameReference="{name}"/></ParagraphStructure>'
            "</StoryFragment></StoryFragments>"
        )
        relationships[f"/Documents/1/Pages/{number}.fpage"] = [("storyfragments", part)]
    pages = [square(attributes=f'Name="{name}"') for name in "abc"]
    return xps.package(
        *pages, parts=parts, relationships=relationships, link_targets={1: "a", 2: "b", 3: "c"}
    )


def read(data):
    return XpsDocument(opened(data), Log(strict=True))


def place(document, target):
    if isinstance(target, Uri):
        return target.address
    return (document.destinations[target.name] if isinstance(target, NamedDestination) else target).page


def links(data, index):
    document = read(data)
    return [place(document, link.target) for link in document.page(index).links]


def outline(data):
    def rows(bookmarks, level):
        for each in bookmarks:
            yield level, each.title, place(document, each.target)
            yield from rows(each.children, level + 1)

    document = read(data)
    return list(rows(document.outline, 1))


def stories(data):
    (root,) = read(data).structure
    return [[tuple(paragraph.children[0][:2]) for paragraph in story.children] for story in root.children]


TO_THIRD = [
    "../FixedDocument.fdoc#c",
    f"{xps.DOCUMENT}#c",
    f"{xps.SEQUENCE}#c",
    f"{xps.SEQUENCE}#3",
    "../../../FixedDocumentSequence.fdseq#3",
    "3.fpage",
    "#c",
]


@pytest.mark.parametrize("uri", TO_THIRD)
def test_a_link_follows_its_page(uri):
    data = linking(uri, WEB)
    valid = not errors(data)
    assert links(rewritten((data, [2, 0]), valid=valid), 1) == [0, WEB]
    assert links(rewritten(data, dialect=OPENXPS, valid=valid), 0) == [2, WEB]
    merged = rewritten(data, data, valid=valid)
    assert (links(merged, 0), links(merged, 3)) == ([2, WEB], [5, WEB])
    assert links(rewritten((merged, [3, 1, 5]), valid=valid), 0) == [2, WEB]


@pytest.mark.parametrize("uri", TO_THIRD)
def test_a_link_to_a_page_that_is_left_out_is_removed(uri):
    log = Log()
    data = rewritten((linking(uri, WEB), [0, 1]), log=log)
    assert links(data, 0) == [WEB]
    assert [each.message for each in log.entries] == ["Links to pages that were left out have been removed."]


@pytest.mark.parametrize("uri", [xps.SEQUENCE, xps.DOCUMENT])
def test_a_link_to_the_start_leads_to_what_was_the_first_page(uri):
    data = linking(uri)
    assert links(rewritten(data, data), 3) == [3]
    assert links(rewritten((data, [1, 0])), 1) == [1]


def test_a_page_whose_links_still_hold_keeps_its_bytes():
    data = linking("../FixedDocument.fdoc#b", f"{xps.SEQUENCE}#2")
    assert opened(rewritten((data, [0, 1]))).read(xps.PAGE) == opened(data).read(xps.PAGE)


def test_link_targets_are_unique_in_a_merge_for_consumers_that_search_the_whole_sequence():
    merged = rewritten(linking(), linking(), linking())
    package = opened(merged)
    names = [name for each in package.documents(print) for page in each.pages for name in page.link_targets]
    assert len(set(names)) == 9
    for name, page in zip(names, page_parts(merged), strict=True):
        assert f'Name="{name}"'.encode() in package.read(page)


def test_the_outline_keeps_the_entries_of_the_pages_taken():
    data = structured([(1, "a"), (2, "a1"), (1, "b"), (2, "c1"), (3, "c2"), (1, "web")])
    assert outline(rewritten((data, [0, 2]))) == [
        (1, "a", 0),
        (2, "a1", 0),
        (1, "c1", 1),
        (2, "c2", 1),
        (1, "web", WEB),
    ]


def test_outlines_are_joined_in_a_merge():
    data = structured([(1, "a"), (2, "c")])
    assert outline(rewritten(data, data)) == [(1, "a", 0), (2, "c", 2), (1, "a", 3), (2, "c", 5)]


def test_structure_with_nothing_left_is_dropped():
    assert STRUCTURE not in xps.parts_of(rewritten((structured([(1, "a")]), [1])))


def test_a_story_keeps_its_order_and_gets_the_new_page_numbers():
    data = structured(story=[3, 1, 2])
    assert stories(rewritten((data, [1, 2]))) == [[(1, "c"), (0, "b")]]
    merged = rewritten(data, data)
    assert stories(merged) == [[(2, "c"), (0, "a"), (1, "b")], [(5, "c_2"), (3, "a_2"), (4, "b_2")]]
    assert stories(rewritten((merged, [3, 5]))) == [[(1, "c_2"), (0, "a_2")]]


def test_stories_that_count_pages_from_their_own_document_are_understood():
    data = structured(story=[3, 1, 2])
    parts = xps.parts_of(rewritten(xps.package(), data))
    parts[STRUCTURE.replace("/1/", "/2/")] = xps.parts_of(data)[STRUCTURE]
    assert stories(rewritten((xps.zipped(parts), [1, 3]))) == [[(1, "c"), (0, "a")]]


def test_a_new_name_is_none_that_the_package_has_already():
    names = ["a", "a_2", "a_2_2"]
    pages = [square(attributes=f'Name="{name}"') for name in names]
    pages[0] += side_by_side(f"{xps.DOCUMENT}#{name}" for name in names)
    data = xps.package(*pages, link_targets={number: [name] for number, name in enumerate(names, 1)})
    assert links(rewritten(data, data), 3) == [3, 4, 5]
    assert links(rewritten(linking(), data), 3) == [3, 4, 5]


def test_structure_that_many_documents_share_does_not_multiply_without_bound():
    parts = xps.parts_of(structured([(1, "a")] * 20))
    for number in range(100):
        parts[f"/Documents/1/{number}.fdoc"] = parts[xps.DOCUMENT]
        parts[f"/Documents/1/_rels/{number}.fdoc.rels"] = parts[opc.relationships_part(xps.DOCUMENT)]
    rows = "".join(f'<DocumentReference Source="/Documents/1/{number}.fdoc"/>' for number in range(100))
    parts[xps.SEQUENCE] = f'<FixedDocumentSequence xmlns="{xps.XPS}">{rows}</FixedDocumentSequence>'
    package = XpsPackage(io.BytesIO(xps.zipped(parts)), Limits(xml_bytes=100_000))
    with pytest.raises(LimitError, match="in all its copies"):
        rewrite([Selection(package)], io.BytesIO(), Log(), package.limits, dialect=OPENXPS)
