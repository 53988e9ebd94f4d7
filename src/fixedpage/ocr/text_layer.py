"""Recognised words as invisible glyph runs, each as wide as its ink."""

import string
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from fixedpage.fonts import Font, bidi
from fixedpage.fonts.from_outlines import EMPTY, build_font
from fixedpage.geometry import Geometry, Matrix
from fixedpage.model import Glyphs, Group, Node
from fixedpage.ocr.order import in_order
from fixedpage.ocr.words import CAP_HEIGHT, Reading, Word, is_ideograph

_USUAL_CHARACTERS = frozenset(
    string.ascii_letters + string.digits + string.punctuation + " ‘’“”–—•☐©®™°£€§«»é"
)
"""Every font has these, so that most pages share one."""
_ASCENT, _DESCENT = 0.85, -0.2
_BEARING = 0.03  # ems between a word's ink and its ends
_ATTACHED = 0.17  # ems. No space stands between a word and a footnote mark that is nearer.
_NARROWEST_SPACE = 0.16  # ems, which are kept free even where italics reach across
_SAME_SIZE = 0.07


def text_layer(readings: list[Reading]) -> list[Node]:
    characters = {character for reading in readings for character in reading.text}
    font = _font("".join(sorted(characters | _USUAL_CHARACTERS)))
    sizes = _common_sizes(readings)
    return [
        Group(list(_words(reading, font, sizes[reading.size])), Matrix.rotation(reading.line.angle))
        for reading in in_order(readings)
    ]


@lru_cache(maxsize=8)
def _font(characters: str) -> Font:
    """A glyph for each character. It has no area, but it has bounds, by which viewers highlight it."""
    outlines, advances = [EMPTY], [0.5]
    for character in characters:
        width = _width(character)
        diagonal = Geometry("MLZ", (0.0, _DESCENT, width, _ASCENT))
        outlines.append(EMPTY if character == " " else diagonal)
        advances.append(width)
    cmap = {ord(character): glyph for glyph, character in enumerate(characters, 1)}
    return build_font("Recognized", outlines, advances, cmap, ascent=_ASCENT, descent=_DESCENT)


def _width(character: str) -> float:
    """Roughly as in most fonts, so that part of a word is found in about its place."""
    if character == " " or unicodedata.category(character) in ("Mn", "Cf"):
        return 0.1
    if is_ideograph(character):
        return 1.0
    if character in "fijlrtI!'(),-./:;[]|‘’":
        return 0.3
    if character in "mwMW":
        return 0.8
    return 0.65 if character.isupper() else 0.5


def _common_sizes(readings: Sequence[Reading]) -> dict[float, float]:
    """Sizes that differ only by the error of measuring become one, lest each line pass for a heading."""
    common: list[float] = []
    sizes = {}
    for reading in sorted(readings, key=lambda reading: -len(reading.text)):
        size = reading.size
        alike = next((other for other in common if abs(size - other) < _SAME_SIZE * other), None)
        if alike is None:
            alike = max(round(size, 1), 0.1)
            common.append(alike)
        sizes[size] = alike
    return sizes


def _words(reading: Reading, font: Font, size: float) -> Iterator[Node]:
    for word, following in zip(reading.words, [*reading.words[1:], None], strict=True):
        box = word.box
        gap = following.box.x0 - box.x1 if following else 0.0
        is_attached = following and (word.is_raised or following.is_raised) and gap < _ATTACHED * size
        if word.is_raised:
            own_size, baseline = box.height / CAP_HEIGHT, box.y1
        else:
            own_size, baseline = size, reading.line.baseline
        runs = list(_runs(word, font, own_size, has_space=bool(following) and not is_attached))
        width = box.width + 2 * _BEARING * size
        if is_attached:
            width = box.width + gap
        elif following:
            width = min(width, box.width + gap - _NARROWEST_SPACE * size)
        width = max(width, box.width / 2)
        stretch = width / (own_size * sum(map(_width, word.text)))
        yield Group(runs, Matrix(stretch, 0.0, 0.0, 1.0, box.x0 - _BEARING * size, baseline))


def _runs(word: Word, font: Font, size: float, *, has_space: bool) -> Iterator[Glyphs]:
    """From left to right, a run for each direction in the word."""
    levels = bidi.levels(word.text, bidi.is_rtl(word.text))
    visual = [(word.text[index], levels[index] % 2 == 1) for index in bidi.visual_order(levels)]
    if has_space:
        visual.append((" ", visual[-1][1]))
    x = 0.0
    for rtl, pairs in groupby(visual, lambda pair: pair[1]):
        text = "".join(character for character, _ in pairs)
        ids = [font.glyphs[character] for character in text]
        advances = [font.advances[glyph] for glyph in ids]
        yield Glyphs(font, size, x, 0.0, ids, advances, text, rtl=rtl, recognized=True)
        x += size * sum(advances)
