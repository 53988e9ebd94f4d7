"""Turns UnicodeString and Indices into placed glyphs (XPS §12.1)."""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from fixedpage.errors import InputError
from fixedpage.fonts import Font
from fixedpage.fonts.true_text import UNKNOWN, true_texts
from fixedpage.formats.xps.read.values import number, quoted
from fixedpage.geometry import Point
from fixedpage.memo import Memo
from fixedpage.model.nodes import BOLD_WIDENING

_ENTRY = re.compile(
    r"\s*(?:\(\s*(\d{1,9})\s*(?::\s*(\d{1,9})\s*)?\))?\s*(\d{1,9})?\s*(?:,([^,]*)(?:,([^,]*)(?:,([^,]*))?)?)?"
)


Layout = tuple[Sequence[int], Sequence[float], Sequence[str], Sequence[Point] | None, float]
"""The ids, advances, texts and offsets of `Glyphs`, and the ems from the run's origin to its left end."""


class _Entry(NamedTuple):
    code_units: int
    glyph_count: int
    glyph: int | None
    advance: float | None
    u: float
    v: float


def _ems(hundredths: str | None) -> float | None:
    return number(hundredths) / 100 if hundredths and hundredths.strip() else None


def _entry(text: str) -> _Entry:
    match = _ENTRY.fullmatch(text)
    if match is None:
        raise InputError(f"Indices has a bad entry, {quoted(text)}.")
    units, count, glyph, *measures = match.groups()
    advance, u, v = map(_ems, measures)
    return _Entry(
        int(units or 1), int(count or 1) or 1, int(glyph) if glyph else None, advance, u or 0.0, v or 0.0
    )


class Typesetter:
    """Lays out runs in one font."""

    def __init__(self, font: Font) -> None:
        self.font = font
        self._entries = Memo(_entry, most=20_000)

    def layout(
        self, text: str, indices: str, damage: Callable[[str], None], *, rtl: bool, sideways: bool, bold: bool
    ) -> Layout:
        font = self.font
        ids, advances, texts, offsets, widths = [], [], [], [], []
        for entry, character, meaning in self._glyphs(text, indices, rtl):
            glyph = font.glyphs[character] if entry.glyph is None else entry.glyph
            if glyph >= font.glyph_count:
                damage(f"The font {font.postscript_name} has no glyph {glyph}, so it shows as missing.")
                glyph = 0
            top_x, top_y, width = (
                font.sideways_metrics(glyph) if sideways else (0.0, 0.0, font.advances[glyph])
            )
            width += BOLD_WIDENING if bold and width else 0.0
            ids.append(glyph)
            texts.append(meaning)
            widths.append(width)
            advances.append(width if entry.advance is None else entry.advance)
            offsets.append(((-entry.u if rtl else entry.u) + top_y, top_x - entry.v))
        shift = 0.0
        if rtl and ids:
            # The pen moves left, and marks the right end of each glyph.
            lefts = [
                -pen - width for pen, width in zip(accumulate(advances, initial=0.0), widths, strict=False)
            ]
            rights = [0.0, *lefts[:-1]]
            advances = [right - left for left, right in zip(lefts, rights, strict=True)]
            shift = lefts[-1]
            for values in (ids, advances, texts, offsets):
                values.reverse()
        is_moved = any(dx or dy for dx, dy in offsets)
        spelled = "".join(texts) if all(len(each) == 1 for each in texts) else texts
        return ids, advances, true_texts(font, ids, spelled), offsets if is_moved else None, shift

    def _glyphs(self, text: str, indices: str, rtl: bool) -> list[tuple[_Entry, str, str]]:
        """In logical order: each glyph's entry, the character to look up if need be, and its text."""
        entries = [self._entries[each] for each in indices.split(";")]
        found: list[tuple[_Entry, str, str]] = []
        at = index = 0
        surplus: str | None = None
        while at < len(text) or index < len(entries):
            first = entries[index] if index < len(entries) else self._entries[""]
            start, units = at, first.code_units
            while units > 0 and at < len(text):
                units -= 2 if text[at] > "\uffff" else 1
                at += 1
            cluster = text[start:at]
            members = [first, *entries[index + 1 : index + first.glyph_count]]
            index += len(members)
            members = [entry for entry in members if cluster or entry.glyph is not None]
            if not cluster and members:
                if surplus is None:
                    surplus = UNKNOWN if self._follow_cmap(found) else ""
                found += [(entry, "", surplus) for entry in members]
                continue
            for place, entry in enumerate(members):
                is_leftmost = place == (len(members) - 1 if rtl else 0)
                found.append((entry, cluster[place:][:1] or cluster[:1], cluster if is_leftmost else ""))
        return found

    def _follow_cmap(self, glyphs: list[tuple[_Entry, str, str]]) -> bool:
        """Whether each glyph is that of its character. If not, those past the text may show a part of it."""
        return all(entry.glyph in (None, self.font.glyphs[character]) for entry, character, _ in glyphs)
