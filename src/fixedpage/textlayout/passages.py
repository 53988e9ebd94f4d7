"""The text of a page in reading order: by the structure as far as it goes, and by geometry for the rest."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import nlargest
from itertools import groupby
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from fixedpage.compose.view import derived
from fixedpage.fonts.plain_text import plain_text
from fixedpage.kernels import kernel
from fixedpage.limits import MAX_PASSAGES_COMPARED
from fixedpage.model import Document, Page
from fixedpage.textlayout.artwork import Artwork
from fixedpage.textlayout.blocks import Passage
from fixedpage.textlayout.collecting import Collector
from fixedpage.textlayout.duplicates import without_duplicates
from fixedpage.textlayout.lettering import set_lettering_apart
from fixedpage.textlayout.lines import line_of
from fixedpage.textlayout.linework import Linework, linework_of
from fixedpage.textlayout.lists import note_drawn_bullets
from fixedpage.textlayout.paragraphs import paragraphs
from fixedpage.textlayout.pieces import Piece, respelled
from fixedpage.textlayout.reading_order import Row, is_right_to_left, reading_order
from fixedpage.textlayout.segments import Segment, chained, first_rank, frames_of
from fixedpage.textlayout.straightening import straighten
from fixedpage.textlayout.stray_passages import interleaved
from fixedpage.textlayout.structure_places import HEADINGS, PARAGRAPHS, Entry, Place, Places
from fixedpage.textlayout.tables.page_tables import FoundTables
from fixedpage.textlayout.tables.structured import TableLayouts
from fixedpage.textlayout.vertical_rules import Rulings

_WATERMARK_SIZE_RATIO = 2.5
"""How many times larger than the text across it a watermark is, at least."""
_WITHOUT_FOUND_TABLES = ("Table", "LI", "TOC", *HEADINGS)
"""A table that was made with tabs or drawn is mere paragraphs to the structure."""


class PageText(NamedTuple):
    passages: list[Passage]
    has_unknown_glyphs: bool
    artwork: Artwork
    pieces: list[Piece]
    """All that is drawn, with the shadows and typed rules that the passages leave out."""


class _Structure:
    """What is worked out once from a document's structure."""

    def __init__(self, document: Document) -> None:
        self.places = derived(document, Places)
        self.tables = TableLayouts()


def read_page(document: Document, index: int, page: Page) -> PageText:
    structure = derived(document, _Structure)
    entries = _labels_attached(structure.places.pages.get(index, []))
    if "Annots" in page.extras:
        from fixedpage.annotations.on_page import with_appearances

        page = with_appearances(page, document.extras)
    collected = Collector(page)
    pieces = _placed(collected.pieces, entries)
    pieces = without_duplicates(_with_actual_text(pieces, entries, structure.places, index))
    straighten(pieces)

    artwork = Artwork(page)
    set_lettering_apart(artwork, pieces)
    linework = linework_of(artwork) if pieces else Linework()
    segments = Rulings(linework.vertical, page.height).parted(chained(pieces))
    note_drawn_bullets(segments, artwork)
    tables = FoundTables(_outside(segments, _WITHOUT_FOUND_TABLES), linework)

    structured, strays = _by_structure(segments, entries, collected.descriptions, tables)
    passages = interleaved(structure.tables.gathered(structured), _inferred(strays, tables))
    return PageText(passages, collected.has_unknown_glyphs, artwork, collected.pieces)


@kernel
def _outside(segments: list[Segment], roles: tuple[str, ...]) -> list[Segment]:
    """Those that the structure has within none of these roles."""
    outside = []
    for segment in segments:
        place = next((piece.place for piece in segment.pieces if piece.place), None)
        if place is None or not place.within(*roles):
            outside.append(segment)
    return outside


def _by_structure(
    segments: list[Segment], entries: list[Entry], descriptions: dict[str, str], tables: FoundTables
) -> tuple[list[Passage], list[Segment]]:
    """The passages that the structure has, and the segments that it leaves out."""
    # Entries that follow each other in one place make a passage.
    starts = [at for at, entry in enumerate(entries) if not at or entry.place is not entries[at - 1].place]
    by_start = _by_passage(segments, starts)
    passages: list[Passage] = []
    described: set[Place] = set()
    for start, end in zip(starts, [*starts[1:], len(entries)], strict=False):
        place = entries[start].place
        figure = place.within("Figure")
        if figure and figure not in described:
            described.add(figure)
            found = (descriptions.get(entry.name) for entry in entries[start:end])
            if description := plain_text(figure.element.alt or next(filter(None, found), "")).strip():
                passages.append(Passage("Figure", (), figure, description))
        met, others = tables.take(by_start[start])
        passages += _structured(others, place)
        passages += [table._replace(place=place) for table in met]
    return passages, by_start[None]


def _labels_attached(entries: list[Entry]) -> list[Entry]:
    """The label of a list item begins the item's first block."""
    attached: list[Entry] = []
    for entry in reversed(entries):
        if (
            entry.is_label
            and attached
            and entry.place.within("LI") is attached[-1].place.within("LI") is not None
        ):
            entry = Entry(entry.name, attached[-1].place, True, entry.replaced)
        attached.append(entry)
    return attached[::-1]


@kernel
def _placed(pieces: list[Piece], entries: list[Entry]) -> list[Piece]:
    """Give each piece the place of the innermost group around it that the structure refers to."""
    ranks = {entry.name: rank for rank, entry in reversed(list(enumerate(entries)))}
    for piece in pieces if ranks else ():
        rank = next((ranks[name] for name in piece.names if name in ranks), None)
        if rank is not None:
            piece.place, piece.rank = entries[rank].place, rank
    return pieces


def _with_actual_text(pieces: list[Piece], entries: list[Entry], places: Places, index: int) -> list[Piece]:
    """With the actual text of elements in place of what they show."""
    if not any(entry.replaced for entry in entries):
        return pieces
    kept: list[Piece] = []
    shown: dict[int, list[Piece]] = defaultdict(list)
    for piece in pieces:
        element = entries[piece.rank].replaced if piece.place else None
        (shown[id(element)] if element else kept).append(piece)
    for key, own in shown.items():
        element = entries[own[0].rank].replaced
        if element and places.first_pages[key] == index:
            kept += respelled(own, element.actual_text or "")
    return sorted(kept, key=lambda piece: piece.order) if shown else kept


@kernel
def _by_passage(segments: list[Segment], starts: list[int]) -> dict[int | None, list[Segment]]:
    """The segments, cut where their passage changes, by the rank at which that starts.

    A word that the structure forgot goes with its neighbour.
    """
    by_start: dict[int | None, list[Segment]] = defaultdict(list)
    for segment in segments:
        known = next((piece for piece in segment.pieces if piece.place), None)
        if known is None:
            by_start[None].append(segment)
            continue
        for piece in segment.pieces:
            known = piece if piece.place else known
            piece.rank = known.rank
        for passage, pieces in groupby(segment.pieces, lambda piece: bisect_right(starts, piece.rank) - 1):
            by_start[starts[passage]].append(Segment(list(pieces)))
    return by_start


def _structured(segments: list[Segment], place: Place) -> Iterator[Passage]:
    for frame in frames_of(segments):
        rows = reading_order(frame)
        rows.sort(key=first_rank)
        if place.role not in PARAGRAPHS:
            role = "Figure" if place.within("Figure") else None
            yield from (Passage(role or inferred, lines, place) for inferred, lines in paragraphs(rows))
            continue
        rtl = is_right_to_left(frame)
        lines = [line_of(row, rtl) for row in rows]
        is_item = place.role in ("P", "LBody", "Lbl") and place.within("LI")
        yield Passage("LI" if is_item else place.role, lines, place)


def _inferred(segments: list[Segment], tables: FoundTables) -> list[Passage]:
    layers = [
        list(_in_order(reading_order(layer), tables))
        for frame in frames_of(segments)
        for layer in _watermark_apart(frame)
    ]
    others = [passage for passages in layers[1:] for passage in passages]
    return interleaved(layers[0], others) if layers else []


def _in_order(rows: Iterable[Row], tables: FoundTables) -> Iterator[Passage]:
    """The paragraphs of these rows, with each table where its first text is met."""
    waiting: list[Row] = []
    for row in rows:
        met, others = tables.take(row)
        if met:
            yield from (Passage(role, lines) for role, lines in paragraphs(waiting))
            yield from met
            waiting = []
        if others:
            waiting.append(others)
    yield from (Passage(role, lines) for role, lines in paragraphs(waiting))


def _watermark_apart(segments: list[Segment]) -> list[list[Segment]]:
    """The text, and then any huge letters that lie across it, which would hide its columns."""
    least = _WATERMARK_SIZE_RATIO * median(segment.size for segment in segments)
    huge = nlargest(MAX_PASSAGES_COMPARED, (s for s in segments if s.size > least), key=attrgetter("size"))
    across = [mark for mark in huge if any(_lies_over(mark, segment) for segment in segments)]
    return [[segment for segment in segments if segment not in across], across] if across else [segments]


def _lies_over(mark: Segment, text: Segment) -> bool:
    is_level = (
        mark.top < text.top and text.bottom < mark.baseline and _WATERMARK_SIZE_RATIO * text.size < mark.size
    )
    return is_level and min(mark.right, text.right) - max(mark.left, text.left) > text.size
