"""The text that people search for, from the text that a document gives its glyphs. Every reader calls this.

Codes of symbol fonts become what they show, presentation forms and ligatures become letters, and a soft
hyphen that is drawn becomes a hyphen. Where the document does not say, the font is asked. Text that has been
through here does not change when it goes through again.
"""

import re
import unicodedata
from collections.abc import Collection, Sequence

from fixedpage.fonts.font import Font
from fixedpage.fonts.plain_text import PRIVATE_USE, plain_text
from fixedpage.fonts.symbol_encodings import (
    ADOBE_SYMBOL,
    SYMBOL,
    SYMBOL_PAGE,
    USUAL_BULLETS,
    Codes,
    symbol_encoding,
)

UNKNOWN = "\ufffd"
"""The text of a glyph that shows something, but nobody says what."""
NO_TEXT = "\u200b"
"""For a format in which every glyph needs some text: that of a glyph that adds none."""

_SOFT_HYPHEN = "\xad"
# Whatever an ordinary font's text may need changed, and a little more.
_SUSPECT = re.compile(
    "[\x00-\x1f\x7f-\xa0\xad\u061c\u1680\u2000-\u200f\u2028-\u202f\u205f-\u2069\u3000"
    "\ud800-\uf8ff\ufb00-\ufdff\ufe70-\ufeff\ufffd-\uffff\U000f0000-\U0010ffff]"
)
_ADOBE_PRIVATE = {text: SYMBOL[code] for code, text in ADOBE_SYMBOL.items() if PRIVATE_USE.match(text)}
_WINDOWS_CODES = {bytes([code]).decode("cp1252", "ignore"): code for code in range(0x80, 0xA0)}


def true_texts(font: Font, ids: Sequence[int], texts: Sequence[str]) -> Sequence[str]:
    """What `Glyphs.texts` guarantees. A glyph for which the document gives no text comes as `UNKNOWN`."""
    whole = texts if isinstance(texts, str) else "".join(texts)
    if not _SUSPECT.search(whole) and not symbol_encoding(font.postscript_name):
        return texts
    found = [true_text(font, glyph, text) for glyph, text in zip(ids, texts, strict=True)]
    return settle_unknown(font, ids, found)


def true_text(font: Font, glyph: int, text: str, font_name: str = "") -> str:
    """The text of one glyph, on its own. `font_name` is what the document calls the font."""
    encoding = symbol_encoding(font_name) or symbol_encoding(font.postscript_name)
    if not text or not (encoding or _SUSPECT.search(text)):
        return text
    if encoding:
        text = "".join(_symbol(font, glyph, character, encoding) for character in text)
    if len(text) == 1:
        if text == _SOFT_HYPHEN:
            return "-" if font.has_ink(glyph) else ""
        if text == UNKNOWN or (unicodedata.category(text) in ("Cc", "Cs") and not text.isspace()):
            return _from_font(font, glyph)
        if PRIVATE_USE.match(text):
            return _private(font, glyph, text)
    return plain_text(text).replace(_SOFT_HYPHEN, "")


def settle_unknown(font: Font, ids: Sequence[int], texts: list[str]) -> list[str]:
    """Tell look-alike letters apart by the script of their run. A run with nothing known has no text."""
    if UNKNOWN not in texts:
        return texts
    if all(text in (UNKNOWN, " ", "") for text in texts):
        return [""] * len(texts)
    from fixedpage.fonts.glyph_to_unicode import glyph_readings

    readings = glyph_readings(font)
    scripts = {_script(text) for text in texts if text.isalpha()}
    settled = []
    for glyph, text in zip(ids, texts, strict=True):
        if text == UNKNOWN:
            text = _agreed([each for each in readings.get(glyph, ()) if _script(each) in scripts])
        settled.append(text)
    return settled


def _script(text: str) -> str:
    return unicodedata.name(text[0], "").partition(" ")[0]


def _symbol(font: Font, glyph: int, character: str, encoding: Codes) -> str:
    """What a character shows in a symbol font, where it may be a code or already the true one."""
    code = _WINDOWS_CODES.get(character, ord(character))
    if code >> 8 == SYMBOL_PAGE >> 8:
        return encoding.get(code & 0xFF, UNKNOWN)
    if not 0x20 < code <= 0xFF:
        return character
    is_code = not font.character_map.is_unicode and font.glyphs[character] == glyph
    if encoding is SYMBOL:  # It has digits and signs of Latin-1, but no Latin letters.
        is_code = is_code or (character.isalpha() and character not in "µƒ")
    else:
        is_code = is_code or ord(character) <= 0xFF or character.isalpha()
    return encoding.get(code, UNKNOWN) if is_code else character


def _private(font: Font, glyph: int, character: str) -> str:
    """A character of the private use area stays, unless more is known or it is only a printer's code."""
    if character in _ADOBE_PRIVATE and symbol_encoding(font.postscript_name) is SYMBOL:
        return _ADOBE_PRIVATE[character]
    text = _from_font(font, glyph) if font.has_ink(glyph) else UNKNOWN
    if text not in (UNKNOWN, " "):
        return text
    page, code = divmod(ord(character), 0x100)
    if page != SYMBOL_PAGE >> 8:
        return character
    character_map = font.character_map
    codes = {each & 0xFF for each in character_map.codes if each >> 8 == page}
    if code in USUAL_BULLETS and codes <= USUAL_BULLETS.keys():
        return USUAL_BULLETS[code]
    return _from_font(font, glyph) if character_map.is_symbol else character


def _from_font(font: Font, glyph: int) -> str:
    """The missing glyph, like a blank one, only keeps words apart."""
    if not glyph or not font.has_ink(glyph):
        return " " if font.advances[glyph] else ""
    from fixedpage.fonts.glyph_to_unicode import glyph_readings

    return _agreed(glyph_readings(font).get(glyph, ()))


def _agreed(readings: Collection[str]) -> str:
    """The commonest spelling of readings that a search takes for the same, or else `UNKNOWN`."""
    folded = {unicodedata.normalize("NFKC", text).casefold() for text in readings}
    if len(folded) != 1:
        return UNKNOWN
    return min(readings, key=lambda text: (not unicodedata.is_normalized("NFKC", text), text))
