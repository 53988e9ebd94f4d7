"""The text of a page in reading order: by the structure as far as it goes, and by geometry for the rest."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import nlargest
from itertools import groupby
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from fixedpage.compose.view import derived
from fixedpage.fonts.plain_text import plain_text
from fixedpage.geometry import Rect
from fixedpage.limits import MAX_PASSAGES_COMPARED
from fixedpage.model import Document, Page
from fixedpage.textlayout.blocks import Line
from fixedpage.textlayout.duplicates import without_duplicates
from fixedpage.textlayout.lines import enclosing, line_of
from fixedpage.textlayout.paragraphs import paragraphs
from fixedpage.textlayout.pieces import Collector, Piece, respelled
from fixedpage.textlayout.reading_order import is_right_to_left, reading_order
from fixedpage.textlayout.rulings import Rulings
from fixedpage.textlayout.segments import Segment, chained
from fixedpage.textlayout.straightening import straighten
from fixedpage.textlayout.structure_places import PARAGRAPHS, Entry, Place, Places

_WATERMARK_SIZE_RATIO = 2.5
"""How many times larger than the text across it a watermark is, at least."""
_SIDEWAYS_DISTANCE_WEIGHT = 3
"""Being in another column counts for so many times more than being higher up."""


class Passage(NamedTuple):
    """A block of text with its place in the structure, or a figure, which has a description and no lines."""

    role: str
    lines: Sequence[Line]
    place: Place | None = None
    description: str = ""

    @property
    def box(self) -> Rect:
        return enclosing(line.box for line in self.lines)


class PageText(NamedTuple):
    passages: list[Passage]
    has_unknown_glyphs: bool


def read_page(document: Document, index: int, page: Page) -> PageText:
    places = derived(document, Places)
    entries = _labels_attached(places.pages.get(index, []))
    if "Annots" in page.extras:
        from fixedpage.annotations.on_page import with_appearances

        page = with_appearances(page, document.extras)
    collected = Collector(page)
    pieces = _placed(collected.pieces, entries)
    pieces = without_duplicates(_with_actual_text(pieces, entries, places, index))
    straighten(pieces)

    # Entries that follow each other in one place make a passage.
    starts = [at for at, entry in enumerate(entries) if not at or entry.place is not entries[at - 1].place]
    by_start: dict[int | None, list[Segment]] = defaultdict(list)
    for segment in Rulings(collected.paths if pieces else (), page.height).parted(chained(pieces)):
        for start, part in _cut_by_passage(segment, starts):
            by_start[start].append(part)
    structured: list[Passage] = []
    described: set[Place] = set()
    for start, end in zip(starts, [*starts[1:], len(entries)], strict=False):
        place = entries[start].place
        figure = place.within("Figure")
        if figure and figure not in described:
            described.add(figure)
            found = (collected.descriptions.get(entry.name) for entry in entries[start:end])
            if description := plain_text(figure.element.alt or next(filter(None, found), "")).strip():
                structured.append(Passage("Figure", (), figure, description))
        structured += _structured(by_start[start], place)
    return PageText(_interleaved(structured, _inferred(by_start[None])), collected.has_unknown_glyphs)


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


def _cut_by_passage(segment: Segment, starts: list[int]) -> Iterator[tuple[int | None, Segment]]:
    """A segment cut where its passage changes. A word that the structure forgot goes with its neighbour."""
    known = next((piece for piece in segment.pieces if piece.place), None)
    if known is None:
        yield None, segment
        return
    for piece in segment.pieces:
        known = piece if piece.place else known
        piece.rank = known.rank
    for start, pieces in groupby(segment.pieces, lambda piece: starts[bisect_right(starts, piece.rank) - 1]):
        yield start, Segment(list(pieces))


def _frames(segments: Iterable[Segment]) -> list[list[Segment]]:
    """The segments at each angle, beginning with the angle that has the most text."""
    frames: dict[float, list[Segment]] = defaultdict(list)
    for segment in segments:
        frames[segment.angle].append(segment)
    return sorted(frames.values(), key=lambda frame: -sum(len(p.text) for s in frame for p in s.pieces))


def _structured(segments: list[Segment], place: Place) -> Iterator[Passage]:
    for frame in _frames(segments):
        rows = reading_order(frame)
        rows.sort(key=lambda row: min(piece.rank for segment in row for piece in segment.pieces))
        if place.role not in PARAGRAPHS:
            role = "Figure" if place.within("Figure") else None
            yield from (Passage(role or inferred, lines, place) for inferred, lines in paragraphs(rows))
            continue
        rtl = is_right_to_left(frame)
        lines = [line_of(row, rtl) for row in rows]
        role = "LI" if place.role in ("P", "LBody", "Lbl") and place.within("LI") else place.role
        yield Passage(role, lines, place)


def _inferred(segments: list[Segment]) -> list[Passage]:
    frames = [
        [Passage(role, lines) for role, lines in paragraphs(reading_order(layer))]
        for frame in _frames(segments)
        for layer in _watermark_apart(frame)
    ]
    turned = [passage for passages in frames[1:] for passage in passages]
    return _interleaved(frames[0], turned) if frames else []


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


def _interleaved(main: list[Passage], strays: list[Passage]) -> list[Passage]:
    """Each stray passage goes after the nearest one above it, but never into the middle of a table."""
    boxes = sorted(
        ((passage.box, at) for at, passage in enumerate(main) if passage.lines), key=lambda e: e[0].y0
    )
    if not strays or not boxes:
        return main + strays
    tables = [passage.place and passage.place.within("Table") for passage in main]
    ends = {table: at for at, table in enumerate(tables) if table}
    bottom = max(box.y1 for box, _ in boxes)
    after: dict[int, list[Passage]] = defaultdict(list)
    for stray in strays:
        own = stray.box
        count = bisect_right(boxes, own.y0 + stray.lines[0].words[0].size / 2, key=lambda entry: entry[0].y0)
        if own.y0 >= bottom:
            at = len(main) - 1
        elif count:
            box, at = min(
                boxes[max(count - MAX_PASSAGES_COMPARED, 0) : count],
                key=lambda entry: _distance(entry[0], own),
            )
            if table := tables[at]:
                at = ends[table]
            elif box.y0 > own.y0 - own.height / 2 and own.x1 <= box.x0:
                at -= 1  # It stands to the left on the same line.
        else:
            at = -1
        after[at].append(stray)
    return after[-1] + [each for at, passage in enumerate(main) for each in (passage, *after.get(at, ()))]


def _distance(one: Rect, other: Rect) -> float:
    across = max(one.x0 - other.x1, other.x0 - one.x1, 0.0)
    return _SIDEWAYS_DISTANCE_WEIGHT * across + max(one.y0 - other.y1, other.y0 - one.y1, 0.0)
