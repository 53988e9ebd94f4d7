"""What a font itself says that its glyphs stand for: by its cmap, its glyph names and its GSUB table.

The cmap and the names of a subset are often arbitrary, so each is believed only if the shapes agree with it.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice, product
from string import ascii_letters, digits

from fixedpage.fonts import gsub
from fixedpage.fonts.font import Font
from fixedpage.fonts.plain_text import PRIVATE_USE, plain_text
from fixedpage.fonts.symbol_encodings import SYMBOL_PAGE, Codes, symbol_encoding
from fixedpage.limits import MAX_GLYPH_READINGS, MAX_GLYPH_TEXT_LENGTH, MAX_GSUB_ROUNDS

Readings = dict[int, set[str]]
"""The texts that each glyph may stand for."""

_MAC_ROMAN = (1, 0)
_PICTORIAL = b"\5"  # PANOSE's kind of family
_HYPHENS = str.maketrans("\xad\u2010\u2011", "---")
# The Adobe Glyph List puts small capitals and old-style figures at their Latin-1 code plus this.
_ADOBE_VARIANTS = 0xF700
# Vowel signs that are drawn before their consonant, and the reph, which is drawn after its own.
_REORDERED = re.compile(
    "[\u093f\u094e\u09bf\u09c7\u09c8\u0a3f\u0abf\u0b47\u0bc6-\u0bc8\u0d46-\u0d48\u0dd9-\u0ddb\u1031\u17c1-\u17c3]"
    "|^(?:\u0930\u094d|\u09b0\u09cd|\u0ab0\u0acd|\u0b30\u0b4d|\u0cb0\u0ccd)"
)

# For characters that look alike in every typeface: the ranges in ems of the bottom and the top of their ink.
_ANY = (-9.0, 9.0)
_SHAPES = {
    ascii_letters + digits: ((-0.6, 0.15), (0.3, 1.3)),
    "aceimnorsuvwxBDEHKLMNOPSTUVW": ((-0.12, 0.15), (0.3, 1.3)),
    "\"'`^": ((0.2, 1.0), _ANY),
    ".,_": (_ANY, (-0.4, 0.33)),
    "-=": ((0.05, 0.5), (0.1, 0.68)),
    "!#$%&?()": ((-0.6, 0.15), (0.4, 1.3)),
}
_SHAPE_OF = {character: shape for characters, shape in _SHAPES.items() for character in characters}
_SHORT, _TALL, _NARROW, _WIDE = "acemnorsuvwx", "bdhkl", "Iijl", "MWmw"
_HEIGHT_TOLERANCE = 0.05
_MAX_MISFIT_SHARE = 0.1
"""The share of its characters that may look odd in a font that is believed."""


@lru_cache(maxsize=32)
def glyph_readings(font: Font) -> Readings:
    """A glyph is left out if the font says nothing of it, or if it may be a mere part of a character."""
    readings = _believed(font, _named(font)) | _believed(font, _mapped(font))
    _add_substitutes(font, readings)
    return {glyph: texts for glyph, texts in readings.items() if not any(map(_REORDERED.search, texts))}


def _mapped(font: Font) -> list[tuple[str, int]]:
    character_map = font.character_map
    if encoding := symbol_encoding(font.postscript_name):
        return list(_symbols(character_map.by_code_point(), encoding))
    if character_map.encoding == _MAC_ROMAN and _is_numbered_in_order(character_map.codes):
        return []
    if character_map.is_symbol:
        return []
    return [(chr(code), glyph) for code, glyph in character_map.by_code_point().items()]


def _symbols(glyphs: dict[int, int], encoding: Codes) -> Iterable[tuple[str, int]]:
    shown = set(encoding.values())
    for code, glyph in glyphs.items():
        if chr(code) in shown:
            yield chr(code), glyph
        elif character := encoding.get(code) or encoding.get(code - SYMBOL_PAGE):
            yield character, glyph


def _is_numbered_in_order(glyphs: dict[int, int]) -> bool:
    """Whether a subset simply counts its glyphs, as those made for PDF and for printers do."""
    return len({code - glyph for code, glyph in glyphs.items()}) == 1


def _named(font: Font) -> list[tuple[str, int]]:
    """Format 1 of the post table has no names: it only claims that the glyphs are in Apple's order."""
    has_names = font.is_cff or font.table("post")[:2] == b"\0\2"
    if not has_names or font.table("OS/2")[32:33] == _PICTORIAL or symbol_encoding(font.postscript_name):
        return []
    from fontTools.agl import toUnicode

    pairs = []
    for glyph in range(1, font.glyph_count):
        name = font.glyph_name(glyph) or ""
        text = toUnicode(name) if name.isascii() else ""
        if len(text) == 1 and ord(text) >> 8 == _ADOBE_VARIANTS >> 8 and not name.startswith("u"):
            text = chr(ord(text) - _ADOBE_VARIANTS)
        if text:
            pairs.append((text, glyph))
    return pairs


def _believed(font: Font, pairs: list[tuple[str, int]]) -> Readings:
    """The readings in pairs of text and glyph, unless the glyphs show that they are arbitrary."""
    if not shapes_agree(font, {text: glyph for text, glyph in pairs if len(text) == 1 and text.isascii()}):
        return {}
    readings: Readings = defaultdict(set)
    for text, glyph in pairs:
        plain = unicodedata.normalize("NFC", plain_text(text)).translate(_HYPHENS)
        if plain.strip() and "\ufffd" not in plain and not PRIVATE_USE.search(plain):
            readings[glyph].add(plain)
    return dict(readings)


def shapes_agree(font: Font, glyphs: dict[str, int]) -> bool:
    """Whether the glyphs of ASCII characters lie where those characters do."""
    boxes = {}
    for character, glyph in glyphs.items():
        box = font.outline(glyph).bounds()
        if box and box.width and box.height:
            boxes[character] = box
    # A font may draw one sign for all control characters, but not a different one for each.
    controls = {glyphs[character] for character in boxes if character < " "}
    if " " in boxes or (len(controls) > 1 and 2 * len(controls) > len(boxes)):
        return False
    judged = boxes.keys() & _SHAPE_OF.keys()
    misfits = set()
    for character in judged:
        bottom, top = _SHAPE_OF[character]
        box = boxes[character]
        if not (bottom[0] <= box.y0 <= bottom[1] and top[0] <= box.y1 <= top[1]):
            misfits.add(character)
    for short, tall in product(judged.intersection(_SHORT), judged.intersection(_TALL)):
        if boxes[short].y1 > boxes[tall].y1 + _HEIGHT_TOLERANCE:
            misfits.add(short)
    for narrow, wide in product(judged.intersection(_NARROW), judged.intersection(_WIDE)):
        if narrow.isupper() == wide.isupper() and boxes[narrow].width > 1.1 * boxes[wide].width:
            misfits.add(narrow)
    return len(misfits) <= _MAX_MISFIT_SHARE * len(judged)


def _add_substitutes(font: Font, readings: Readings) -> None:
    """Give each glyph that has no reading of its own those of the glyphs that it can replace."""
    substitutions = gsub.substitutions(font.table("GSUB"))
    settled = set(readings)
    for _, after in substitutions:
        if len(after) > 1 and not all(font.advances[glyph] for glyph in after):
            settled.update(after)  # such as the body that several Arabic letters share, and their dots
    pending = [each for each in substitutions if len(each.after) == 1 and each.after[0] not in settled]
    for _ in range(MAX_GSUB_ROUNDS):
        has_grown = False
        for before, (glyph,) in pending:
            if len(before) > MAX_GLYPH_TEXT_LENGTH or not all(each in readings for each in before):
                continue
            texts = readings.get(glyph, set())
            spellings = product(*[sorted(readings[each]) for each in before])
            for pieces in islice(spellings, max(MAX_GLYPH_READINGS - len(texts), 0)):
                text = "".join(pieces)
                if text not in texts and len(text) <= MAX_GLYPH_TEXT_LENGTH:
                    texts.add(text)
                    readings[glyph] = texts
                    has_grown = True
        if not has_grown:
            break
