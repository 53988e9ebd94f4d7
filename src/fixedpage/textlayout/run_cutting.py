"""Cutting a run of glyphs at its spaces and gaps."""

from __future__ import annotations

from collections.abc import Iterator
from operator import sub

from fixedpage.model import Glyphs
from fixedpage.textlayout.blocks import Cluster
from fixedpage.textlayout.characters import is_mark, spelling

SPACE = 0.14
"""A gap of more ems than this is a space, whether or not a character stands for it."""
WIDEST_TRACKING = 0.7
"""The most ems by which the letters of a word are believed to be spaced out."""
_LINE_SHIFT = 0.3


def split(run: Glyphs, font: str) -> Iterator[tuple[list[Cluster], float, bool, bool]]:
    """The clusters between spaces and gaps, in ems; how far they lie below the run's baseline; and
    whether a space character stands before and after them."""
    spelled, widths = spelling(font), run.font.advances
    space = SPACE + _tracking(run)
    clusters: list[Cluster] = []
    pen = end = drop = dx = dy = 0.0
    after_space = False
    for at, (glyph, advance, raw) in enumerate(zip(run.ids, run.advances, run.texts, strict=False)):
        if run.offsets and not run.sideways:
            dx, dy = run.offsets[at]
        width = 1.0 if run.sideways else widths[glyph]
        width = advance if not width or 0.6 * width < advance < width else width
        left, text = pen + dx, spelled[raw]
        right = left + max(width, 0.0)
        pen += advance
        if clusters and (not text or is_mark(text)):
            before, start, stop = clusters[-1]
            if not raw and left <= end + SPACE:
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
                or part[1] < clusters[-1][1] - SPACE
                or abs(dy - drop) > _LINE_SHIFT
            ):
                yield clusters, drop, after_space, is_space
                clusters, after_space = [], False
            if is_space:
                after_space = True
            elif part[0]:
                drop = drop if clusters else dy
                clusters.append(part)
                end = part[2]
    if clusters:
        yield clusters, drop, after_space, False


def evenly(text: str, left: float, right: float) -> list[Cluster]:
    step = (right - left) / len(text)
    return [(character, left + at * step, left + (at + 1) * step) for at, character in enumerate(text)]


def _tracking(run: Glyphs) -> float:
    """The ems by which most letters of a run are spaced out. Those of figures may well be columns."""
    if len(run.ids) < 4 or run.sideways:
        return 0.0
    extras = sorted(map(sub, run.advances[:-1], map(run.font.advances.__getitem__, run.ids)))
    usual = extras[len(extras) // 4]
    if not 0.03 < usual < WIDEST_TRACKING or 2 * sum(text.isalpha() for text in run.texts) <= len(run.ids):
        return 0.0
    return min(extras[len(extras) // 2], WIDEST_TRACKING)
