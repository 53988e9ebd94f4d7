"""Joins a document's structure with what its pages have marked, and puts added elements in their places."""

from collections.abc import Mapping, Sequence

from fixedpage.formats.pdf.write.marked_content import Mark
from fixedpage.formats.pdf.write.page_tags import Addition, PageTags
from fixedpage.formats.pdf.write.structure_elements import (
    GROUPING_ROLES,
    AnnotationRef,
    Element,
    MarkedContentRef,
)
from fixedpage.geometry import Matrix, Rect
from fixedpage.model import ContentRef, Dictionary, Name, ObjectRef, StructureElement

_Child = Element | MarkedContentRef | AnnotationRef

_KEPT_WHEN_EMPTY = ("TD", "TH")  # they hold the other cells in their columns


class Binder:
    def __init__(self) -> None:
        self._content: dict[tuple[int, str], list[_Child]] = {}
        self._figures: dict[tuple[int, str], Addition] = {}
        self._following: dict[tuple[int, str], list[Element]] = {}
        """The added elements that come after the block that holds some named content."""
        self._leading: list[list[Element]] = []
        """By page, those that come before all named content."""
        self._annotations: Mapping[str, AnnotationRef] = {}
        self._pages_begun = 0
        self._block_has_content = False
        self._before: list[Element] = []
        self._after: list[Element] = []

    def add_page(self, tags: PageTags, links: Sequence[AnnotationRef], from_page: Matrix) -> None:
        """Take in the next page. `links` are the annotations of `tags.links`."""
        page = len(self._leading)
        self._leading.append([])
        for addition in (*tags.additions, *tags.figures.values()):
            addition.box = addition.box and addition.box.transformed(from_page)
        self._figures.update(((page, name), figure) for name, figure in tags.figures.items())
        added: dict[int, tuple[Element, Mark]] = {}
        for stream in tags.streams:
            for identifier, mark in enumerate(stream.marks):
                self._children(page, mark, tags, added).append(MarkedContentRef(page, stream, identifier))
        for mark, link in zip(tags.links, links, strict=True):
            number = mark[-1]
            assert isinstance(number, int)
            if number not in added:
                self._children(page, mark, tags, added)
            added[number][0].children.append(link)

    def _children(
        self, page: int, mark: Mark, tags: PageTags, added: dict[int, tuple[Element, Mark]]
    ) -> list[_Child]:
        """The list that content with this mark goes into. Added elements are made when first needed."""
        children = None
        for depth, step in enumerate(mark):
            if isinstance(step, str):
                children = self._content.setdefault((page, step), [])
                continue
            if step not in added:
                element = _added_element(tags.additions[step])
                added[step] = element, mark[:depth]
                if children is None:
                    self._place(page, element, tags.additions[step].after)
                else:
                    children.append(element)
            element, parents = added[step]
            if children is None or parents == mark[:depth]:  # a link may run on into another element
                children = element.children
        assert children is not None
        return children

    def _place(self, page: int, element: Element, after: str | None) -> None:
        block = Element("P", [element]) if element.role == "Link" else element
        if after is None:
            self._leading[page].append(block)
        else:
            self._following.setdefault((page, after), []).append(block)

    def bound(
        self, structure: Sequence[StructureElement], annotations: Mapping[str, AnnotationRef]
    ) -> list[Element]:
        """The whole tree, once all pages are in. `annotations` are by the key of an `ObjectRef`'s."""
        self._annotations = annotations
        roots = [child for child in self._blocks(structure) if isinstance(child, Element)]
        rest = [element for page in self._leading[self._pages_begun :] for element in page]
        if len(roots) == 1 and roots[0].role in GROUPING_ROLES:
            roots[0].children += rest
            return roots
        return roots + rest if roots else [Element("Document", [*rest])]

    def _blocks(self, children: Sequence[StructureElement | ContentRef | ObjectRef]) -> list[_Child]:
        """The children of a grouping element, between which added elements can stand."""
        result: list[_Child] = []
        for child in children:
            if isinstance(child, StructureElement) and child.role in GROUPING_ROLES:
                result += self._element(child, self._blocks(child.children))
                continue
            self._block_has_content = False
            block = self._inline([child])
            if self._before or self._after:
                block = [*self._before, *block, *self._after]
                self._before, self._after = [], []
            result += block
        return result

    def _inline(self, children: Sequence[StructureElement | ContentRef | ObjectRef]) -> list[_Child]:
        result: list[_Child] = []
        for child in children:
            if isinstance(child, ContentRef):
                result += self._named(child)
            elif isinstance(child, StructureElement):
                result += self._element(child, self._inline(child.children))
            elif annotation := self._annotations.get(child.annotation.key):
                result.append(annotation)
        return result

    def _named(self, reference: ContentRef) -> Sequence[_Child]:
        while self._pages_begun <= reference.page:
            waiting = self._after if self._block_has_content else self._before
            waiting += self._leading[self._pages_begun]
            self._pages_begun += 1
        self._block_has_content = True
        self._after += self._following.pop(reference, ())
        return self._content.pop(reference, ())

    def _element(self, source: StructureElement, children: list[_Child]) -> Sequence[Element]:
        """None or one, since an element is left out if its content is not on the pages."""
        if source.children and not children and source.role not in _KEPT_WHEN_EMPTY:
            return ()
        element = Element(
            source.role,
            children,
            source.alt,
            source.actual_text,
            source.language,
            source.row_span,
            source.column_span,
            source.extras,
        )
        if source.role == "Figure":
            self._describe(element, [child for child in source.children if isinstance(child, ContentRef)])
        return (element,)

    def _describe(self, element: Element, content: list[ContentRef]) -> None:
        figures = [self._figures[reference] for reference in content if reference in self._figures]
        element.alt = (
            element.alt or " ".join(dict.fromkeys(each.text for each in figures if each.text)) or None
        )
        boxes = [figure.box for figure in figures if figure.box]
        if boxes and len({reference.page for reference in content}) == 1:
            element.attributes = _layout(Rect.around(corner for box in boxes for corner in box.corners))


def _added_element(addition: Addition) -> Element:
    if addition.role != "Figure" or addition.box is None:
        return Element(addition.role)
    return Element("Figure", alt=addition.text or None, attributes=_layout(addition.box))


def _layout(box: Rect) -> list[Dictionary]:
    """A figure that is all on one page states where (ISO 32000-1 table 344)."""
    return [{"O": Name("Layout"), "BBox": [round(value, 2) for value in box]}]
