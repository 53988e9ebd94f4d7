"""DocumentStructure and StoryFragments parts (XPS §16.1)."""

from collections.abc import Container
from itertools import pairwise
from typing import NamedTuple

from fixedpage.containers.xml import Element, line_of, local_name
from fixedpage.formats.xps.check import recommended_names, values
from fixedpage.formats.xps.check.findings import quoted
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.formats.xps.check.links import Links
from fixedpage.formats.xps.check.markup import checked_markup


class _Edge(NamedTuple):
    """The elements that are open at one end of a fragment, down to a table's row."""

    tags: tuple[str, ...]
    columns: int


class _Fragment(NamedTuple):
    part: str
    line: int | None
    start: _Edge | None
    end: _Edge | None


class Structure:
    def __init__(self, package: Inspection, links: Links) -> None:
        self._package = package
        self._report = package.findings.xps
        self._links = links
        self._seen: set[str] = set()
        self._fragments: dict[tuple[int, str | None, str | None], _Fragment] = {}
        """Those of this document that start or end in a table, by page number, story and name."""

    def check_document(self, document: str, pages: range) -> None:
        """Call this after `check_fragments` for each page. `pages` has their numbers in the sequence."""
        for part in self._package.present(document, self._package.dialect.document_structure):
            root = self._root(part, "DocumentStructure", "structure")
            if root is None:
                continue
            for entry in root.iter("{*}OutlineEntry"):
                self._links.add_link(part, line_of(entry), entry.get("OutlineTarget", ""))
            for story in root.iter("{*}Story"):
                self._check_tables(story)
                self._check_pages(part, story, pages)
        self._fragments.clear()

    def _check_pages(self, part: str, story: Element, pages: range) -> None:
        """§16.1.1.6 counts pages within the sequence in its text, and within the document in its table."""
        for reference in story:
            number = _count(reference, "Page")
            if number not in pages and number > len(pages):
                message = f"The story is said to be on page {number}, which its document does not have."
                self._report("(M2.1)", part, reference, message)

    def check_fragments(self, page: str, number: int, names: Container[str], brush_names: set[str]) -> None:
        """`number` counts the pages of the document from 1. The names are those in the page's markup."""
        for part in self._package.present(page, self._package.dialect.story_fragments):
            root = self._root(part, "StoryFragments", "story fragments")
            if root is not None:
                self._check_fragment_names(part, root, number)
                self._check_named_elements(part, root, brush_names)
                self._check_references(part, root, names, brush_names)

    def _root(self, part: str, root_name: str, role: str) -> Element | None:
        if part in self._seen:
            return None
        self._seen.add(part)
        recommended_names.check_name(self._package, part, role)
        return checked_markup(self._package, part, root_name)

    def _check_fragment_names(self, part: str, root: Element, number: int) -> None:
        seen = set()
        for fragment in root:
            story, name = fragment.get("StoryName"), fragment.get("FragmentName")
            if name and (story, name) in seen:
                message = f"The FragmentName {quoted(name)} must be unique within its story."
                self._report("M2.72", part, fragment, message)
            seen.add((story, name))
            start, end = _edge(fragment, 0), _edge(fragment, -1)
            if start or end:
                self._fragments[number, story, name] = _Fragment(part, line_of(fragment), start, end)

    def _check_named_elements(self, part: str, root: Element, brush_names: set[str]) -> None:
        seen = set()
        for element in root.iter("{*}NamedElement"):
            name = element.get("NameReference")
            if name in seen:
                self._report("S9.3", part, element, "Structure should refer to each named element only once.")
            if name in brush_names:
                message = "Structure should not refer to the inside of a VisualBrush."
                self._report("S9.30", part, element, message)
            seen.add(name)

    def _check_references(
        self, part: str, root: Element, names: Container[str], brush_names: set[str]
    ) -> None:
        for element in root.iter("{*}NamedElement", "{*}ListItemStructure"):
            name = (element.get("NameReference") or element.get("Marker") or "").strip()
            if name and name not in names and name not in brush_names:
                self._report("S9.1", part, element, f"No element of the page has the Name {quoted(name)}.")

    def _check_tables(self, story: Element) -> None:
        """A row that goes on in the next fragment must have all of its cells in both."""
        name = story.get("StoryName")
        listed = (
            self._fragments.get((_count(each, "Page"), name, each.get("FragmentName"))) for each in story
        )
        for before, after in pairwise(listed):
            end, start = before and before.end, after and after.start
            if after and end and start and end.tags == start.tags and end.columns != start.columns:
                message = (
                    f"This row continues one of {end.columns} cells, but has {start.columns}. "
                    "Add an empty TableCellStructure for each cell that does not break, or a StoryBreak."
                )
                self._report("M9.1", after.part, after.line, message)


def _edge(fragment: Element, side: int) -> _Edge | None:
    """None unless that side is in a row whose width is plain to see, which it is not with RowSpan."""
    element = fragment
    tags: list[str] = []
    while len(element) and tags[-1:] != ["TableRowStructure"]:
        parent, element = element, element[side]
        tags.append(local_name(element))
    if tags[-1:] != ["TableRowStructure"] or any(
        _count(cell, "RowSpan") > 1 for row in parent for cell in row
    ):
        return None
    return _Edge(tuple(tags), sum(_count(cell, "ColumnSpan") for cell in element))


def _count(element: Element, attribute: str) -> int:
    text = element.get(attribute, "")
    return int(float(text)) if values.COUNT.accepts(text) else 1
