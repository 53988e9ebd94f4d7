"""Shows the text of a Glyphs element in other fonts, when its own is missing or damaged."""

import re
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from fixedpage.fonts import Font
from fixedpage.fonts.matching import builtin_font, font_for
from fixedpage.formats.xps.read.font_parts import is_visible
from fixedpage.geometry import Point
from fixedpage.model import Glyphs

_GLYPH_INDEX = re.compile(r"(\A|[;)])\s*\d+")


class _Letter(NamedTuple):
    font: Font
    character: str
    advance: float
    offset: Point


def stand_in_font() -> Font:
    """The font in which to lay a run out, before `respelled` looks for what it lacks."""
    return builtin_font("sans")


def without_glyphs(indices: str) -> str:
    """Indices with only its clusters, advances and offsets, which still hold in another font."""
    return _GLYPH_INDEX.sub(r"\1", indices)


def respelled(run: Glyphs) -> list[Glyphs]:
    """A run in the `stand_in_font` with one glyph to a character, each in some font that has it."""
    runs = []
    x = run.x
    for font, same_font in groupby(_letters(run), lambda letter: letter.font):
        _, texts, advances, offsets = zip(*same_font, strict=True)
        ids = [font.glyphs[character] for character in texts]
        runs.append(replace(run, font=font, x=x, ids=ids, advances=advances, texts=texts, offsets=offsets))
        x += sum(advances) * run.size
    return runs


def _letters(run: Glyphs) -> list[_Letter]:
    letters: list[_Letter] = []
    offsets = run.offsets or [(0.0, 0.0)] * len(run.ids)
    for glyph, text, advance, offset in zip(run.ids, run.texts, run.advances, offsets, strict=True):
        if not text:
            # A further glyph of a cluster only takes its room.
            if letters:
                letters[-1] = letters[-1]._replace(advance=letters[-1].advance + advance)
            continue
        is_measured = advance != run.font.advances[glyph]
        for character in reversed(text) if run.rtl else text:
            font = run.font
            if not font.glyphs[character] and is_visible(character):
                font = font_for(character) or font
            share = advance / len(text) if is_measured else font.advances[font.glyphs[character]]
            letters.append(_Letter(font, character, share, offset))
    return letters
