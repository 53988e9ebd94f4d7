"""The structure tree as stories and their fragments (XPS §16.1.2).

XPS knows only sections, paragraphs, lists, tables and figures, so headings and the like become
paragraphs. A story is cut into a fragment wherever it moves to another page.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from fixedpage.containers.xml import element_xml, enclosed
from fixedpage.model import ContentRef, Document, ObjectRef, StructureElement
from fixedpage.model.structure import content_refs
from fixedpage.model.values import as_dictionary, as_text

NAME_PREFIX = "Mark"

_PARAGRAPHS = {"P", "H", "H1", "H2", "H3", "H4", "H5", "H6", "Title", "Caption", "TOCI", "BibEntry", "Code"}
_INLINE = {
    "Span",
    "Quote",
    "Note",
    "Reference",
    "Link",
    "Annot",
    "Lbl",
    "Em",
    "Strong",
    "Sub",
    "Ruby",
    "Warichu",
}
_FIGURES = {"Figure", "Formula", "Form"}
_NOT_IN_PARAGRAPH = {"L", "Table", *_FIGURES}
_ROW_GROUPS = {"THead", "TBody", "TFoot"}
_STANDARD = _PARAGRAPHS | _INLINE | _FIGURES | _ROW_GROUPS | {"Document", "Part", "Art", "Sect", "Div"}
_STANDARD |= {"L", "LI", "LBody", "Table", "TR", "TH", "TD"}
_PARAGRAPH, _FIGURE, _ROW, _ITEM = "Paragraph", "Figure", "TableRow", "ListItem"
_BREAK = "<StoryBreak/>"

Child = StructureElement | ContentRef | ObjectRef


class Content(NamedTuple):
    """What the structure says of content that it refers to."""

    alt: str | None
    language: str | None


class _Name(NamedTuple):
    page: int
    name: str


class _Block(NamedTuple):
    """An element of a fragment, whose tag is `kind` and "Structure"."""

    kind: str
    children: Sequence[_Block | _Name]
    spans: tuple[int, int] = (1, 1)
    marker: _Name | None = None


class Structure:
    def __init__(self, document: Document) -> None:
        self._elements = document.structure
        self._roles = as_dictionary(as_dictionary(document.extras.get("StructTreeRoot")).get("RoleMap"))
        self.content: dict[int, dict[str, Content]] = {}
        """By page, and by the name in the model."""
        self.names: dict[int, dict[str, list[str]]] = {}
        """Likewise, the names that it got when the page was painted."""
        self._fragments: dict[int, list[str]] = {}
        self._gather(self._elements, None, None)

    def _gather(self, children: Sequence[Child], alt: str | None, language: str | None) -> None:
        for child in children:
            if isinstance(child, StructureElement):
                self._gather(
                    child.children, child.alt or child.actual_text or alt, child.language or language
                )
            elif isinstance(child, ContentRef):
                self.content.setdefault(child.page, {})[child.name] = Content(alt, language)

    def stories(self) -> str:
        """The Story elements. Ask once all pages are painted, and before any `fragments`."""
        children: Sequence[Child] = self._elements
        while len(children) == 1 and self._role(children[0]) == "Document":
            children = _children(children[0])
        markup: list[str] = []
        for is_article, run in groupby(children, lambda child: self._role(child) == "Art"):
            members = list(run)
            stories = map(_children, members) if is_article else [members]
            for story in stories:
                if blocks := self._blocks(story, sections=True):
                    markup.append(self._story(f"Story{len(markup) + 1}", blocks))
        return "".join(markup)

    def fragments(self, page: int) -> str:
        """The StoryFragment elements of a page."""
        return "".join(self._fragments.get(page, ()))

    def _story(self, story: str, blocks: list[_Block]) -> str:
        cutter = _Cutter()
        contents: dict[int, list[str]] = {}
        joined: set[int] = set()
        for block in blocks:
            pieces = cutter.pieces(block)
            joined.update(list(pieces)[1:])
            for number, piece in pieces.items():
                contents.setdefault(number, []).append(piece)
        references = []
        for number, page in enumerate(cutter.pages):
            start = "" if number in joined else _BREAK
            end = "" if number + 1 in joined else _BREAK
            name = f"Fragment{number + 1}"
            attributes = {"StoryName": story, "FragmentName": name, "FragmentType": "Content"}
            fragment = element_xml("StoryFragment", attributes, start + "".join(contents[number]) + end)
            self._fragments.setdefault(page, []).append(fragment + "\n")
            references.append(element_xml("StoryFragmentReference", {"Page": page + 1, "FragmentName": name}))
        return element_xml("Story", {"StoryName": story}, "".join(references)) + "\n"

    # From PDF's roles to blocks. What holds no name is left out, except for the cells of a row.

    def _role(self, child: Child) -> str:
        if not isinstance(child, StructureElement):
            return "Span"
        role, seen = child.role, set()
        while role not in _STANDARD and role in self._roles and role not in seen:
            seen.add(role)
            role = as_text(self._roles[role])
        return role

    def _names(self, children: Sequence[Child]) -> list[_Name]:
        """Each name is given out once (S9.3)."""
        names = []
        for page, name in content_refs([StructureElement("Span", list(children))]):
            names += [_Name(page, each) for each in self.names.get(page, {}).pop(name, ())]
        return names

    def _blocks(self, children: Sequence[Child], *, sections: bool = False) -> list[_Block]:
        blocks: list[_Block] = []
        for is_inline, run in groupby(children, self._is_inline):
            if is_inline:
                blocks.append(_Block(_PARAGRAPH, self._names(list(run))))
            else:
                for child in run:
                    blocks += self._block(child, sections)
        return [block for block in blocks if block.children or block.marker]

    def _is_inline(self, child: Child) -> bool:
        return self._role(child) in _INLINE and all(map(self._is_inline, _children(child)))

    def _block(self, child: Child, sections: bool) -> list[_Block]:
        role, children = self._role(child), _children(child)
        if role in _FIGURES:
            return [_Block(_FIGURE, self._names(children))]
        if role == "L":
            return [_Block("List", list(filter(None, map(self._item, children))))]
        if role == "Table":
            return self._table(children)
        if role == "Sect" and sections:
            return [_Block("Section", self._blocks(children))]
        if role in _PARAGRAPHS and _NOT_IN_PARAGRAPH.isdisjoint(map(self._role, children)):
            return [_Block(_PARAGRAPH, self._names(children))]
        return self._blocks(children, sections=sections)

    def _item(self, child: Child) -> _Block | None:
        children = _children(child) if self._role(child) == "LI" else [child]
        has_label = bool(children) and self._role(children[0]) == "Lbl"
        label = self._names(children[:1]) if has_label else []
        blocks = self._blocks(children[has_label:])
        if label[1:]:  # a marker is one element, so the rest of it starts the text
            rest = blocks.pop(0).children if blocks and blocks[0].kind == _PARAGRAPH else ()
            blocks.insert(0, _Block(_PARAGRAPH, [*label[1:], *rest]))
        if label:
            return _Block(_ITEM, blocks, marker=label[0])
        return _Block(_ITEM, blocks) if blocks else None

    def _table(self, children: Sequence[Child]) -> list[_Block]:
        """The table, with a caption or the like before or after it."""
        blocks: list[_Block] = []
        for is_tabular, run in groupby(children, lambda child: self._role(child) in ("TR", *_ROW_GROUPS)):
            if not is_tabular:
                blocks += self._blocks(list(run))
                continue
            groups = []
            for is_loose, alike in groupby(run, lambda child: self._role(child) == "TR"):
                members = list(alike)
                row_groups = [members] if is_loose else map(_children, members)
                for rows in row_groups:
                    groups.append(_Block("TableRowGroup", list(filter(None, map(self._row, rows)))))
            blocks.append(_Block("Table", [group for group in groups if group.children]))
        return blocks

    def _row(self, row: Child) -> _Block | None:
        members = _children(row) if self._role(row) == "TR" else [row]
        cells = [self._cell(member) for member in members]
        if any(cell.children for cell in cells):
            return _Block(_ROW, cells)
        return None

    def _cell(self, cell: Child) -> _Block:
        if isinstance(cell, StructureElement) and self._role(cell) in ("TD", "TH"):
            return _Block("TableCell", self._blocks(cell.children), (cell.row_span, cell.column_span))
        return _Block("TableCell", self._blocks([cell]))


def _children(child: Child) -> Sequence[Child]:
    return child.children if isinstance(child, StructureElement) else ()


class _Cutter:
    """Cuts the blocks of a story, in order, into pieces that consumers will merge again."""

    def __init__(self) -> None:
        self.pages: list[int] = []
        """The page of each fragment."""

    def _fragment(self, name: _Name) -> int:
        if self.pages[-1:] != [name.page]:
            self.pages.append(name.page)
        return len(self.pages) - 1

    def pieces(self, block: _Block | _Name) -> dict[int, str]:
        """The markup of a block in each fragment that it reaches."""
        if isinstance(block, _Name):
            return {self._fragment(block): f'<NamedElement NameReference="{block.name}"/>'}
        marked = self._fragment(block.marker) if block.marker else None
        contents: dict[int, list[str]] = {} if marked is None else {marked: []}
        if block.kind == _ROW:
            # Rows merge cell by cell, so each piece has all the cells.
            cells = [(cell, self.pieces(cell)) for cell in block.children]
            for number in sorted({number for _, pieces in cells for number in pieces}):
                contents[number] = [pieces.get(number) or _stub(cell) for cell, pieces in cells]
        else:
            previous: _Block | _Name | None = None
            for child in block.children:
                for place, (number, piece) in enumerate(self.pieces(child).items()):
                    if number not in contents:
                        contents[number] = []
                        # Like elements that meet at a cut would be merged, so an empty one takes that on.
                        if place == 0 and _are_alike(previous, child):
                            contents[number].append(_stub(previous))
                    contents[number].append(piece)
                previous = child
        markup = {}
        for number, content in contents.items():
            marker = block.marker if number == marked else None
            markup[number] = _markup(block, "".join(content), marker)
        return markup


def _are_alike(first: _Block | _Name | None, second: _Block | _Name) -> bool:
    return isinstance(first, _Block) and isinstance(second, _Block) and first.kind == second.kind


def _stub(block: _Block | _Name | None) -> str:
    """A continuation of the block that adds nothing to it."""
    assert isinstance(block, _Block)
    if block.kind in (_PARAGRAPH, _FIGURE, _ITEM, "TableCell"):
        return _markup(block, "")
    return _markup(block, "".join(map(_stub, block.children if block.kind == _ROW else block.children[-1:])))


def _markup(block: _Block, content: str, marker: _Name | None = None) -> str:
    spans = zip(("RowSpan", "ColumnSpan"), block.spans, strict=True)
    attributes = "".join(f' {name}="{min(span, 2**31 - 1)}"' for name, span in spans if span > 1)
    return enclosed(f"{block.kind}Structure", f' Marker="{marker.name}"' if marker else attributes, content)
