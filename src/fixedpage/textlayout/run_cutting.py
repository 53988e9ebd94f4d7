"""Cutting a run of glyphs at its spaces and gaps."""

from __future__ import annotations

from collections.abc import Iterator
from operator import sub

from fixedpage.model import Glyphs
from fixedpage.textlayout.characters import is_mark

SPACE_EMS = 0.14
"""A wider gap is a space, whether or not a character stands for it."""
_MIN_TRACKING_EMS, MAX_TRACKING_EMS = 0.03, 0.7
"""How far the letters of a word are believed to be spaced out."""
MIN_TRACKED_LETTERS = 4
_LINE_SHIFT_EMS = 0.3
"""A glyph that is offset further up or down than this begins another piece."""
_SQUEEZED_ADVANCE_SHARE = 0.6
"""Of a glyph's width: a shorter advance means that glyphs overlap, and a longer one that they are kerned."""


Cluster = tuple[str, float, float]
"""The text of a glyph, or of several that go together, and where along the baseline it begins and ends."""


def split(run: Glyphs) -> Iterator[tuple[list[Cluster], int, float, bool, bool]]:
    """Each stretch of a run between spaces and gaps.

    It has its clusters in ems, the index of its first glyph, how far it lies below the run's baseline,
    and whether a space character stands before and after it.
    """
    widths = run.font.advances
    space = SPACE_EMS + tracking(run)
    clusters: list[Cluster] = []
    pen = end = drop = dx = dy = 0.0
    first, after_space = 0, False
    for at, (glyph, advance, text) in enumerate(zip(run.ids, run.advances, run.texts, strict=False)):
        if run.offsets and not run.sideways:
            dx, dy = run.offsets[at]
        width = 1.0 if run.sideways else widths[glyph]
        if not width or _SQUEEZED_ADVANCE_SHARE * width < advance < width:
            width = advance
        left = pen + dx
        right = left + max(width, 0.0)
        pen += advance
        if clusters and (not text or is_mark(text)):
            before, start, stop = clusters[-1]
            if not text and left <= end + SPACE_EMS:
                clusters[-1] = (before, start, max(stop, right))
                end = max(end, right)
            elif text:
                clusters.append((text, max(left, start), max(left, start)))
            continue
        for part in evenly(text, left, right) if len(text) > 1 and " " in text else ((text, left, right),):
            is_space = part[0] == " "
            if clusters and (
                is_space
                or part[1] - end > space
                or part[1] < clusters[-1][1] - SPACE_EMS
                or abs(dy - drop) > _LINE_SHIFT_EMS
            ):
                yield clusters, first, drop, after_space, is_space
                clusters, after_space = [], False
            if is_space:
                after_space = True
            elif part[0]:
                if not clusters:
                    first, drop = at, dy
                clusters.append(part)
                end = part[2]
    if clusters:
        yield clusters, first, drop, after_space, False


def evenly(text: str, left: float, right: float) -> list[Cluster]:
    step = (right - left) / len(text)
    return [(character, left + at * step, left + (at + 1) * step) for at, character in enumerate(text)]


def tracking(run: Glyphs) -> float:
    """The ems by which most letters of a run are spaced out. Spaced digits may be columns."""
    if len(run.ids) < MIN_TRACKED_LETTERS or run.sideways:
        return 0.0
    extras = sorted(map(sub, run.advances[:-1], map(run.font.advances.__getitem__, run.ids)))
    usual = extras[len(extras) // 4]
    if not _MIN_TRACKING_EMS < usual < MAX_TRACKING_EMS:
        return 0.0
    if 2 * sum(text.isalpha() for text in run.texts) <= len(run.ids):
        return 0.0
    return min(extras[len(extras) // 2], MAX_TRACKING_EMS)
