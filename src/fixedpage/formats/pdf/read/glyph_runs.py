"""Runs of glyphs, while more may still be joined to them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from fixedpage.geometry import Matrix
from fixedpage.model import Glyphs

if TYPE_CHECKING:
    from fixedpage.formats.pdf.read.typeface import Glyph

WIDEST_GAP = 1.0
"""In ems. Strings on one baseline that are closer than this become one run."""
WIDEST_OVERLAP = 0.25


class Run(NamedTuple):
    """Glyphs that are shown together, with the lists that the node shares."""

    node: Glyphs
    transform: Matrix | None
    look: tuple[object, ...]
    ids: list[int]
    advances: list[float]
    texts: list[str]


def by_direction(glyphs: list[Glyph]) -> Iterator[tuple[int, int, bool]]:
    """The stretches of one direction. Spaces and punctuation beside right-to-left text belong to it."""
    from fixedpage.formats.pdf.read.typeface import direction

    start, last_strong, current = 0, 0, None
    for at, glyph in enumerate(glyphs):
        rtl = direction(glyph.text)
        if rtl is None:
            continue
        if current is not None and rtl != current:
            end = at if current else last_strong + 1
            yield start, end, current
            start = end
        current, last_strong = rtl, at
    yield start, len(glyphs), bool(current)
