"""Turns text into positioned glyphs: splitting it by font, direction and script, then shaping each piece."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import uharfbuzz as hb

from fixedpage.fonts import bidi
from fixedpage.fonts.cmap import write_cmap
from fixedpage.fonts.font import Font
from fixedpage.fonts.matching import builtin_font, font_for
from fixedpage.fonts.sfnt import read_tables, write_sfnt
from fixedpage.fonts.traits import REGULAR, Style
from fixedpage.geometry import Point

_SHARED_SCRIPTS = ("Zyyy", "Zinh", "Zzzz")


class Shaped(NamedTuple):
    """Glyphs from left to right, or from top to bottom. Measures are in em, with y upwards."""

    ids: list[int]
    advances: list[float]
    """How far the pen moves after each glyph: rightwards, or in vertical text downwards."""
    offsets: list[Point]
    """From the pen to each glyph's own origin, which lies on its horizontal baseline."""
    texts: list[str]
    """The first glyph of a cluster has all of its text, and the others have none."""


class Item(NamedTuple):
    """A slice of text to be shaped as one. It runs right to left if `level` is odd."""

    start: int
    end: int
    font: Font
    level: int
    script: str | None
    """An ISO 15924 tag, such as "Latn"."""


def shape(
    font: Font,
    text: str,
    *,
    rtl: bool = False,
    script: str | None = None,
    language: str | None = None,
    features: Mapping[str, int] | None = None,
    vertical: bool = False,
) -> Shaped:
    """Shape text of one direction and script. `features` is such as {"liga": 0, "smcp": 1}."""
    if not text:
        return Shaped([], [], [], [])
    codes = list(map(ord, text))
    if not font.character_map.is_unicode:
        font = _with_unicode_cmap(font)
    buffer = hb.Buffer()
    buffer.add_codepoints(codes)
    buffer.flags = hb.BufferFlags.REMOVE_DEFAULT_IGNORABLES
    horizontal = "rtl" if rtl else "ltr"
    buffer.direction = "ttb" if vertical else horizontal
    buffer.language = language if language and language.isascii() else "und"  # Not the machine's locale.
    if script:
        buffer.script = script
    buffer.guess_segment_properties()
    hb.shape(font.harfbuzz, buffer, dict(features or {}))

    em, infos, positions = font.units_per_em, buffer.glyph_infos, buffer.glyph_positions or []
    starts = sorted({info.cluster for info in infos})
    unclaimed = {start: text[start:end] for start, end in pairwise([*starts, len(text)])}
    if starts:
        unclaimed[starts[0]] = text[: starts[0]] + unclaimed[starts[0]]
    shaped = Shaped([], [], [], [])
    for info, position in zip(infos, positions, strict=True):
        advance = -position.y_advance if vertical else position.x_advance
        shaped.ids.append(info.codepoint)
        shaped.advances.append(advance / em)
        shaped.offsets.append((position.x_offset / em, position.y_offset / em))
        shaped.texts.append(unclaimed.pop(info.cluster, ""))
    return shaped


@lru_cache(maxsize=8)
def _with_unicode_cmap(font: Font) -> Font:
    """HarfBuzz does not know every legacy encoding that `Font.glyphs` does."""
    codes = {code: font.glyphs[chr(code)] for code in range(0x100)} | font.character_map.by_code_point()
    return Font(write_sfnt(read_tables(font.data) | {"cmap": write_cmap(codes)}))


def itemize(text: str, fonts: Sequence[Font], *, rtl: bool = False, style: Style = REGULAR) -> list[Item]:
    """Split a line into items, from left to right.

    Each character takes the first of `fonts` that has it, or else some other font in `style`. If there is
    none it takes the first font, and shapes to glyph 0.
    """
    chosen = _fonts(text, fonts or [builtin_font("sans", style)], style)
    items, start = [], 0
    for key, run in groupby(zip(chosen, bidi.levels(text, rtl), _scripts(text), strict=True)):
        end = start + len(list(run))
        items.append(Item(start, end, *key))
        start = end
    order = bidi.visual_order([item.level for item in items])
    return [items[at] for at in order]


def _is_invisible(character: str) -> bool:
    is_selector = "\ufe00" <= character <= "\ufe0f" or "\U000e0100" <= character <= "\U000e01ef"
    return is_selector or unicodedata.category(character) in ("Cf", "Cc")


def _clusters(text: str) -> Iterator[str]:
    """Characters with the marks and controls that follow them, which are best drawn from one font."""
    start = 0
    for at, character in enumerate(text):
        if at and unicodedata.category(character)[0] != "M" and not _is_invisible(character):
            yield text[start:at]
            start = at
    yield text[start:]


def _fonts(text: str, fonts: Sequence[Font], style: Style) -> list[Font]:
    known: dict[str, Font] = {}
    chosen: list[Font] = []
    for cluster in _clusters(text):
        if cluster not in known:
            known[cluster] = _font_of_cluster(cluster, fonts, style)
        chosen += [known[cluster]] * len(cluster)
    return chosen


def _font_of_cluster(cluster: str, fonts: Sequence[Font], style: Style) -> Font:
    visible = "".join(character for character in cluster if not _is_invisible(character))
    forms = (visible, unicodedata.normalize("NFC", visible))

    def covers(font: Font) -> bool:
        return any(all(map(font.glyphs.__getitem__, form)) for form in forms)

    if font := next(filter(covers, fonts), None):
        return font
    others = [font for character in visible if (font := font_for(character, style))]
    has_base = (font for font in [*fonts, *others] if font.glyphs[visible[0]])
    return next(filter(covers, others), None) or next(has_base, fonts[0])


@lru_cache(maxsize=8192)
def _script(character: str) -> str | None:
    buffer = hb.Buffer()
    buffer.add_codepoints([ord(character)])
    buffer.guess_segment_properties()
    return None if buffer.script in _SHARED_SCRIPTS else buffer.script


def _scripts(text: str) -> list[str | None]:
    """Punctuation, digits and marks take the script before them, or at the start the one after them."""
    own = list(map(_script, text))
    current = next(filter(None, own), None)
    scripts = []
    for script in own:
        current = script or current
        scripts.append(current)
    return scripts
