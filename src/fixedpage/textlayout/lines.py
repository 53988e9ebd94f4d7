"""Making the words and the text of a line from its pieces."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from fixedpage.fonts.plain_text import plain_text
from fixedpage.geometry import Rect
from fixedpage.kernels import kernel
from fixedpage.textlayout.bidi import logical_order
from fixedpage.textlayout.blocks import Line, Word, enclosing
from fixedpage.textlayout.characters import (
    ACCENTS,
    DASHES,
    MARKER,
    RIGHT_TO_LEFT,
    SUPERSCRIPTS,
    UNSPACED,
    is_mark,
)
from fixedpage.textlayout.pieces import Piece, direction
from fixedpage.textlayout.run_cutting import MAX_TRACKING_EMS, MIN_TRACKED_LETTERS, SPACE_EMS
from fixedpage.textlayout.segments import SCRIPT_SIZE_RATIO, Segment, main_piece

TAB_EMS = 1.3
"""A wider gap parts two cells, unless the lines around it say otherwise."""
_IDEOGRAPH_SPACE_EMS = 0.27
"""Word processors put a quarter of an em, and no space, between Chinese or Japanese and other scripts."""
_SPREAD_IDEOGRAPH_SPACE_EMS = 0.8
"""The same between single characters, which justification spreads."""
_CLOSED_SPACE_EMS = 0.02
"""A space character that leaves no wider gap is none."""
_EXPONENT_RISE_EMS = 0.2
_MAX_TRACKED_CLUSTERS, _MIN_TRACKED_GAPS = 2, 3
"""A spaced-out word has no longer pieces, and so many gaps between them at least."""
_TRACKED_SINGLES_SHARE = 0.7
"""Of the pieces of a spaced-out word, more than this share are single letters."""
_ACCENT_LOOKBACK_GLYPHS, _ACCENT_LOOKAHEAD_GLYPHS = 24, 3
"""Where the letter under an accent is looked for. The accents of a word may be drawn after all of it."""


class _Glyph(NamedTuple):
    """A cluster with its place in the frame of its piece, or what parts two words."""

    text: str
    left: float
    right: float
    piece: Piece


@kernel
def line_of(row: Sequence[Segment], rtl: bool, tab: float = TAB_EMS) -> Line:
    """The line of these segments, with a tab at each gap of more than `tab` ems.

    `rtl` is the direction of the text around, which decides for a line that has both directions.
    """
    pieces = [piece for segment in row for piece in segment.pieces]
    separators = [separator for at in range(len(row)) for separator in _separators(row, at, tab)][1:]
    glyphs: list[_Glyph] = []
    before = pieces[0]
    for separator, piece in zip(["", *separators], pieces, strict=True):
        start, clusters = piece.left, piece.clusters
        if separator or not _is_exponent(piece, before):
            before = piece
        else:
            clusters = [(SUPERSCRIPTS[text], left, right) for text, left, right in clusters]
        if separator:
            glyphs.append(_Glyph(separator, start, start, piece))
        glyphs += [_Glyph(text, start + left, start + right, piece) for text, left, right in clusters]
    letters = "".join(piece.text for piece in pieces)
    has_rtl = any(piece.rtl for piece in pieces) or RIGHT_TO_LEFT.search(letters) is not None
    has_rtl = has_rtl and not any(piece.is_backwards for piece in pieces)
    has_spacing_accents = not ACCENTS.keys().isdisjoint(letters)
    if has_spacing_accents or any(is_mark(piece.text) for piece in pieces):
        glyphs = _with_accents_placed(glyphs)
    rtl = has_rtl and _runs_leftwards(pieces, rtl)
    if has_rtl:
        stated = [glyph.piece.rtl and not glyph.text.isspace() for glyph in glyphs]
        order = logical_order([glyph.text for glyph in glyphs], stated, rtl)
        glyphs = [glyphs[at]._replace(text=text) for at, text in order]

    words, parts = [], []
    for is_space, run in groupby(glyphs, lambda glyph: glyph.text.isspace()):
        if is_space:
            parts.append("\t" if any(glyph.text == "\t" for glyph in run) else " ")
        else:
            words.append(_word(list(run)))
            parts.append(words[-1].text)
    return Line(words, enclosing(word.box for word in words), "".join(parts).strip(), rtl, row[0].angle)


@kernel
def tabbed(parts: Sequence[Line]) -> Line:
    """One line of these, with a tab between each two."""
    return parts[0]._replace(
        words=[word for part in parts for word in part.words],
        box=enclosing(part.box for part in parts),
        text="\t".join(part.text for part in parts),
    )


def _is_exponent(piece: Piece, base: Piece) -> bool:
    """Whether raised digits follow a number, which they would otherwise turn into another."""
    return (
        piece.size < SCRIPT_SIZE_RATIO * base.size
        and base.baseline - piece.baseline > _EXPONENT_RISE_EMS * base.size
        and base.text[-1].isdigit()
        and all(cluster[0] in SUPERSCRIPTS for cluster in piece.clusters)
    )


def _runs_leftwards(pieces: Sequence[Piece], around: bool) -> bool:
    """A line with both directions begins where the structure begins it, or else as the text around does."""
    letters = "".join(piece.text for piece in pieces if not piece.rtl)
    if all(unicodedata.bidirectional(character) != "L" for character in letters):
        return True
    first = min(pieces, key=lambda piece: piece.rank)
    if first.rank == pieces[0].rank != pieces[-1].rank:
        return False
    return around or first.rank == pieces[-1].rank != pieces[0].rank


def _separators(row: Sequence[Segment], at: int, tab: float) -> Iterator[str]:
    """What stands before each piece of a segment."""
    segment, before = row[at], row[at - 1]
    is_wide = segment.left - before.right > tab * min(segment.size, before.size)
    yield "\t" if segment.is_ruled or (is_wide and not _is_item(row)) else " "

    pieces = segment.pieces
    gaps, reached = [], pieces[0].right
    for one, other in pairwise(pieces):
        gaps.append((other.left - reached) / min(one.em, other.em))
        reached = max(reached, other.right)
    tracking = _tracking(pieces, gaps)
    for (one, other), gap, spacing in zip(pairwise(pieces), gaps, tracking, strict=True):
        yield " " if _has_space(one, other, gap, spacing) else ""


def _has_space(one: Piece, other: Piece, gap: float, tracking: float) -> bool:
    """Whether a gap of so many ems parts two words."""
    if one.is_cut != other.is_cut:
        return True
    if one.space_after or other.space_before:
        is_in_run = other.order == one.order + 1 and one.space_after and other.space_before
        return is_in_run or gap > _CLOSED_SPACE_EMS
    if not (UNSPACED.match(one.text[-1]) or UNSPACED.match(other.text[0])):
        return gap > SPACE_EMS + tracking
    if len(one.clusters) > 1 or len(other.clusters) > 1:
        return gap > _IDEOGRAPH_SPACE_EMS + tracking
    return gap > _SPREAD_IDEOGRAPH_SPACE_EMS + tracking


def _is_item(row: Sequence[Segment]) -> bool:
    """Whether this is a bullet or number and its text, in either direction."""
    if len(row) != 2:
        return False
    left, right = (segment.text.replace(" ", "") for segment in row)
    is_mirrored = RIGHT_TO_LEFT.search(left) and MARKER.fullmatch(right[::-1].replace("(", ")"))
    return bool(is_mirrored or MARKER.fullmatch(left) or left in DASHES)


def _tracking(pieces: Sequence[Piece], gaps: Sequence[float]) -> list[float]:
    """For each gap, the ems by which the letters around it are spaced out."""
    tracking = [0.0] * len(gaps)
    start = 0
    for is_single, run in groupby(pieces, lambda piece: len(piece.clusters) <= _MAX_TRACKED_CLUSTERS):
        letters = list(run)
        end = start + len(letters) - 1
        if is_single and len(letters) >= MIN_TRACKED_LETTERS:
            inner = sorted(
                gap
                for gap, (one, other) in zip(gaps[start:end], pairwise(letters), strict=True)
                if not one.space_after and not other.space_before and (one.text + other.text).isalpha()
            )
            singles = sum(len(piece.clusters) == 1 for piece in letters)
            if len(inner) >= max(
                _MIN_TRACKED_GAPS, len(letters) / 3
            ) and singles > _TRACKED_SINGLES_SHARE * len(letters):
                usual = inner[len(inner) // 2]
                tracking[start:end] = [usual if 0 < usual < MAX_TRACKING_EMS else 0.0] * (end - start)
        start = end + 1
    return tracking


def _with_accents_placed(glyphs: list[_Glyph]) -> list[_Glyph]:
    """An accent or mark that is drawn by itself joins the letter that it stands over."""
    placed: list[_Glyph | None] = list(glyphs)
    for at, accent in enumerate(glyphs):
        if accent.text not in ACCENTS and not is_mark(accent.piece.text):
            continue
        middle = (accent.left + accent.right) / 2
        start, end = max(at - _ACCENT_LOOKBACK_GLYPHS, 0), min(at + _ACCENT_LOOKAHEAD_GLYPHS, len(glyphs))
        for near in sorted(range(start, end), key=lambda near: abs(near - at)):
            base = placed[near]
            if (
                base
                and near != at
                and base.text not in ACCENTS
                and base.text[0].isalpha()
                and base.left <= middle <= base.right
            ):
                letter = base.text.replace("ı", "i") + ACCENTS.get(accent.text, accent.text)
                placed[near], placed[at] = base._replace(text=unicodedata.normalize("NFC", letter)), None
                break
    return [glyph for glyph in placed if glyph]


def _word(glyphs: list[_Glyph]) -> Word:
    left, right = min([glyph.left for glyph in glyphs]), max([glyph.right for glyph in glyphs])
    main = first = glyphs[0].piece
    box, pieces = first.box, [first]
    if glyphs[-1].piece is not first or len(glyphs) != len(first.clusters):
        pieces = list({id(glyph.piece): glyph.piece for glyph in glyphs}.values())
        main, first = main_piece(pieces), min(pieces, key=lambda piece: piece.left)
        box = enclosing(piece.box for piece in pieces)
        box = trimmed(box, first.angle, left - first.left, max(piece.right for piece in pieces) - right)
    cos, sin = direction(first.slope)
    along, down = left - first.left, main.baseline - first.baseline
    return Word(
        "".join([glyph.text for glyph in glyphs]),
        box,
        plain_text(main.font),
        main.size,
        (first.origin[0] + along * cos - down * sin, first.origin[1] + along * sin + down * cos),
        right - left,
        [(glyph.text, glyph.left - left, glyph.right - left) for glyph in glyphs],
        main.is_recognized,
        pieces,
    )


def trimmed(box: Rect, angle: float, start: float, end: float) -> Rect:
    """The bounds of some text, less these lengths at the start and the end of its baseline."""
    cos, sin = direction(angle)
    left, right = (start, end) if cos >= 0 else (end, start)
    top, bottom = (start, end) if sin >= 0 else (end, start)
    x0, y0 = box.x0 + left * abs(cos), box.y0 + top * abs(sin)
    return Rect(x0, y0, max(x0, box.x1 - right * abs(cos)), max(y0, box.y1 - bottom * abs(sin)))
