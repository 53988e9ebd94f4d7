"""The structure elements of one page's typed blocks, and the names that their content gets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import attrgetter

from fixedpage.model import ContentRef, MarkedContent, Name, Semantics, StructureElement
from fixedpage.textlayout.artwork import Shape
from fixedpage.textlayout.blocks import Cell, Passage, Table
from fixedpage.textlayout.lists import Indent, ListNesting, drawn_bullet
from fixedpage.textlayout.pieces import Piece
from fixedpage.textlayout.scopes import Address
from fixedpage.textlayout.structure_places import Entry, Place
from fixedpage.textlayout.typed_blocks import Kind, TypedBlock

_PAGINATION = Semantics(marked=MarkedContent("Artifact", {"Type": Name("Pagination")}))
_DECORATION = Semantics(marked=MarkedContent("Artifact", {"Type": Name("Layout")}))


class PageTags:
    def __init__(self, index: int, blocks: Sequence[TypedBlock], entries: Sequence[Entry]) -> None:
        self.labels: dict[Address, dict[int, Semantics | None]] = defaultdict(dict)
        self.sequence: list[StructureElement | Place] = []
        """In reading order, the new elements and the places of what the structure has already."""
        self.before: dict[ContentRef, list[ContentRef]] = defaultdict(list)
        self.after: dict[ContentRef, list[ContentRef]] = defaultdict(list)
        """The words that the structure forgot, by the content that they stand next to."""
        self._index, self._entries = index, entries
        self._count = 0
        self._lists: list[StructureElement] = []
        self._nesting = ListNesting()
        for block in blocks:
            self._add(block)

    def mark_decoration(self, pieces: Iterable[Piece]) -> None:
        """Mark those of the pieces that no block has, such as shadows, so that they are not read twice."""
        for piece in pieces:
            if not piece.place and not piece.is_artifact:
                self.labels[piece.address].setdefault(piece.first_glyph, _DECORATION)

    def mark_lettering(self, shapes: Iterable[Shape]) -> None:
        """Letters under recognised text are no figure, unless the document itself says so."""
        named = {entry.name for entry in self._entries}
        for shape in shapes:
            scope = shape.scope
            if not (scope.is_artifact or scope.description) and named.isdisjoint(scope.names):
                self.labels[shape.address].setdefault(0, _DECORATION)

    def _add(self, block: TypedBlock) -> None:
        passage, pieces = block.passage, block.passage.pieces
        if passage.place:
            self._complete(pieces)
            self.sequence.append(passage.place)
        elif block.kind is Kind.RUNNING_HEAD:
            for piece in pieces:
                self.labels[piece.address][piece.first_glyph] = None if piece.is_artifact else _PAGINATION
            return
        elif block.kind in (Kind.ITEM, Kind.CONTENTS_ENTRY):
            self._add_item(block)
            return
        elif passage.table:
            self.sequence.append(self._table(passage.table))
        elif block.kind is Kind.FIGURE:
            self.sequence.append(self._figure(passage))
        else:
            role = f"H{block.level}" if block.kind is Kind.HEADING else "P"
            self.sequence.append(self._element(role, pieces))
        self._lists, self._nesting = [], ListNesting()

    def _new_name(self) -> Semantics:
        self._count += 1
        return Semantics(f"inferred.{self._count}")  # No name of XPS has a full stop.

    def _named(self, pieces: Iterable[Piece]) -> list[ContentRef]:
        """The content of a name is in the order of drawing, so another begins where reading goes back."""
        refs: list[ContentRef] = []
        semantics, latest = Semantics(), None
        for piece in pieces:
            if latest is None or piece.address < latest:
                semantics = self._new_name()
                refs.append(ContentRef(self._index, semantics.name or ""))
            latest = piece.address
            self.labels[piece.address].setdefault(piece.first_glyph, semantics)
        return refs

    def _element(self, role: str, pieces: Iterable[Piece]) -> StructureElement:
        return StructureElement(role, list(self._named(pieces)))

    def _whole(self, addresses: Iterable[Address]) -> ContentRef:
        semantics = self._new_name()
        for address in addresses:
            self.labels[address].setdefault(0, semantics)
        return ContentRef(self._index, semantics.name or "")

    def _figure(self, passage: Passage) -> StructureElement:
        content = self._whole(picture.address for picture in passage.pictures)
        return StructureElement("Figure", [content], alt=passage.description or None)

    def _table(self, table: Table) -> StructureElement:
        rows = [StructureElement("TR") for _ in range(table.row_count)]
        for cell in table.cells:
            rows[cell.row].children.append(self._cell(cell, "TH" if cell.row < table.header_rows else "TD"))
        return StructureElement("Table", list(rows))

    def _cell(self, cell: Cell, role: str) -> StructureElement:
        element = self._element(role, (piece for passage in cell.passages for piece in passage.pieces))
        element.row_span, element.column_span = cell.row_span, cell.column_span
        return element

    def _add_item(self, block: TypedBlock) -> None:
        line, pieces = block.passage.lines[0], block.passage.pieces
        item = StructureElement("LI")
        marker = line.words[0]._pieces
        if bullet := drawn_bullet(line):
            item.children.append(StructureElement("Lbl", [self._whole([bullet])]))
        elif block.kind is Kind.ITEM and len(line.words) > 1:
            item.children.append(self._element("Lbl", marker))
            pieces = pieces[len(marker) :]
        item.children.append(self._element("LBody", pieces))
        del self._lists[(depth := self._nesting.depth(Indent.of(line))) :]
        if len(self._lists) < depth:
            self._open_list()
        self._lists[-1].children.append(item)

    def _open_list(self) -> None:
        """A list within a list is in the body of its last item."""
        new = StructureElement("L")
        if self._lists:
            _last(_last(self._lists[-1])).children.append(new)
        else:
            self.sequence.append(new)
        self._lists.append(new)

    def _complete(self, pieces: Sequence[Piece]) -> None:
        """Name the words of a structured passage that the structure has not."""
        neighbour: ContentRef | None = None
        leading: list[ContentRef] = []
        content = (piece for piece in pieces if not piece.is_artifact)
        for place, run in groupby(content, attrgetter("place")):
            if place is None:
                (self.after[neighbour] if neighbour else leading).extend(self._named(run))
                continue
            for piece in run:
                neighbour = ContentRef(self._index, self._entries[piece.rank].name)
                if leading:
                    self.before[neighbour] += leading
                    leading = []


def _last(element: StructureElement) -> StructureElement:
    child = element.children[-1]
    assert isinstance(child, StructureElement)
    return child
