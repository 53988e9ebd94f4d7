"""Stories and their fragments as one structure tree (XPS §16.1)."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.xps.read.values import whole_number
from fixedpage.model import ContentRef, ObjectRef, StructureElement

Children = list[StructureElement | ContentRef | ObjectRef]

_ROLES = {
    "SectionStructure": "Sect",
    "ParagraphStructure": "P",
    "TableStructure": "Table",
    "TableRowGroupStructure": "TBody",
    "TableRowStructure": "TR",
    "TableCellStructure": "TD",
    "ListStructure": "L",
    "ListItemStructure": "LI",
    "FigureStructure": "Figure",
}


class Fragment(NamedTuple):
    story: str | None
    name: str | None
    is_content: bool
    continues: bool
    """It has no StoryBreak at its start."""
    is_continued: bool
    """It has no StoryBreak at its end."""
    children: Children


def read_fragments(root: Element, page: int) -> list[Fragment]:
    """The fragments of one page's StoryFragments part."""
    return [
        Fragment(
            element.get("StoryName"),
            element.get("FragmentName"),
            element.get("FragmentType", "Content") == "Content",
            local_name(element[0]) != "StoryBreak",
            local_name(element[-1]) != "StoryBreak",
            _children(element, page),
        )
        for element in root
        if len(element)
    ]


def _children(parent: Element, page: int) -> Children:
    children: Children = []
    for element in parent:
        name = element.get("NameReference")
        if name is not None:
            children.append(ContentRef(page, name.strip()))
        elif role := _ROLES.get(local_name(element)):
            child = StructureElement(role, _children(element, page))
            if role == "TD":
                child.row_span, child.column_span = _count(element, "RowSpan"), _count(element, "ColumnSpan")
            elif role == "LI":
                marker = element.get("Marker")
                label = [StructureElement("Lbl", [ContentRef(page, marker.strip())])] if marker else []
                child.children = [*label, StructureElement("LBody", child.children)]
            children.append(child)
    return children


def _count(element: Element, name: str) -> int:
    return whole_number(element.get(name, "")) or 1


def read_stories(
    stories: Sequence[Element], fragments: dict[int, list[Fragment]], first_page: int
) -> Children:
    """One document's stories in order, then the content that no story lists. It empties `fragments`.

    Headers and footers belong to no story, and are left out unless there is nothing else.
    """
    # The specification counts pages within the sequence in one place, and within the document in another.
    references = chain.from_iterable(stories)
    in_sequence = all(_count(reference, "Page") - 1 in fragments for reference in references)
    origin = 0 if in_sequence else first_page
    articles = [_merged(_listed(story, fragments, origin)) for story in stories]
    unlisted: dict[object, list[Fragment]] = {}
    rest = list(chain.from_iterable(fragments.values()))
    has_content = any(articles) or any(fragment.is_content for fragment in rest)
    for place, fragment in enumerate(rest):
        if fragment.is_content or not has_content:
            unlisted.setdefault(fragment.story or place, []).append(fragment)
    articles += map(_merged, unlisted.values())
    return [StructureElement("Art", children) for children in articles if children]


def _listed(story: Element, fragments: dict[int, list[Fragment]], first_page: int) -> Iterator[Fragment]:
    for reference in story:
        number, name = _count(reference, "Page") - 1, reference.get("FragmentName")
        page = fragments.get(first_page + number, [])
        for place, fragment in enumerate(page):
            if fragment.story == story.get("StoryName") and name in (None, fragment.name):
                yield page.pop(place)
                break


def _merged(fragments: Iterable[Fragment]) -> Children:
    children: Children = []
    is_open = False
    for fragment in fragments:
        if is_open and fragment.continues:
            _continue(children, fragment.children)
        else:
            children += fragment.children
        is_open = fragment.is_continued
    return children


def _continue(leading: Children, trailing: Children) -> None:
    """Append `trailing`, joining the elements that meet for as long as they match (XPS §16.1.2)."""
    last = leading[-1] if leading else None
    first = trailing[0] if trailing else None
    if not (
        isinstance(last, StructureElement) and isinstance(first, StructureElement) and last.role == first.role
    ):
        leading += trailing
        return
    if last.role == "TR" and len(last.children) == len(first.children):
        for above, below in zip(last.children, first.children, strict=True):
            _continue([above], [below])
    elif last.role == "TR" or (last.role == "LI" and len(first.children) > 1):
        leading.append(first)  # a row of another shape, or an item with a marker of its own
    else:
        _continue(last.children, first.children)
    leading += trailing[1:]
