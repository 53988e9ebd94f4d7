"""What kind a character is, and what a reader takes it for."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

_UNSPACED = (
    "\u2e80-\u2fdf\u3001-\u312f\u3190-\u9fff\uf900-\ufaff\ufe10-\ufe1f\ufe30-\ufe4f\uff01-\uff9f"
    "\U00020000-\U0003ffff"
)
UNSPACED = re.compile(f"[{_UNSPACED}]")
"""Chinese and Japanese, which have no spaces between their words."""

RIGHT_TO_LEFT = re.compile(
    "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefe\U00010800-\U00010fff\U0001e800-\U0001efff]"
)

BULLETS = "•◦▪▫■□●○◆◇❖❑❒➢➤➔►▶▸‣⁃∙·✓✔☐☑☒★◻⇨"
DASHES = ("-", "–", "—", "*", "o")
"""Bullets too, if they stand apart or the structure says that an item begins with them."""
MARKER = re.compile(
    rf"[{BULLETS}]|(?:\d{{1,3}}\.){{2,6}}|\(?(?:\d{{1,3}}|[a-zA-Z]|[ivx]{{2,5}}|[IVX]{{2,5}})[.)]"
)
"""What begins an item of a list."""

SUPERSCRIPTS = dict(zip("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻", strict=True))

ACCENTS = dict(
    zip(
        "`´ˆ˜¯˘˙¨˚˝ˇ¸˛",
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327\u0328",
        strict=True,
    )
)
"""Spacing accents, which some producers print over a letter, and the marks that they then stand for."""

_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff\ufffe\uffff]"
)
_SPACE = re.compile(r"\s")
_SURROGATE = re.compile("[\ud800-\udfff]")
_PRESENTATION_FORM = re.compile("[\ufb00-\ufdff\ufe70-\ufefe]")


def _codes(*rows: tuple[int, str]) -> dict[int, str]:
    return {code: character for first, row in rows for code, character in enumerate(row, first)}


_SYMBOL = _codes(
    (0x20, " !∀#∃%&∋()∗+,−./0123456789:;<=>?≅ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ[∴]⊥_‾αβχδεφγηιϕκλμνοπθρστυϖωξψζ{|}∼"),
    (0xA0, "€ϒ′≤⁄∞ƒ♣♦♥♠↔←↑→↓°±″≥×∝∂•÷≠≡≈…⏐⎯↵ℵℑℜ℘⊗⊕∅∩∪⊃⊇⊄⊂⊆∈∉∠∇®©™∏√⋅¬∧∨⇔⇐⇑⇒⇓"),
    (0xE0, "◊⟨®©™∑⎛⎜⎝⎡⎢⎣⎧⎨⎩⎪"),
    (0xF1, "⟩∫⌠⎮⌡⎞⎟⎠⎤⎥⎦⎫⎬⎭"),
)
_WINGDINGS = _codes(
    (0x20, " "),
    (0x22, "✂"),
    (0x28, "☎✆✉"),
    (0x45, "☜☞"),
    (0x4A, "☺"),
    (0x4C, "☹"),
    (0x6C, "●○■□□❑❒◆◆◆❖◆"),
    (0x9E, "·•▪○○○"),
    (0xA7, "▪◻"),
    (0xAB, "★"),
    (0xD8, "➢"),
    (0xDF, "←→↑↓"),
    (0xE8, "➔"),
    (0xF0, "⇨"),
    (0xFB, "✗✓☒☑"),
)
# For a font that has lost its name: the codes that word processors use for bullets.
_USUAL_BULLETS = {0x20: " ", 0xB7: "•"} | {code: _WINGDINGS[code] for code in (0xA7, 0xD8, 0xFC)}


def clean(text: str) -> str:
    """Without control characters, with plain spaces, and with ligatures and contextual forms as letters."""
    if text.isascii() and text.isprintable():
        return text
    text = _SURROGATE.sub("\ufffd", _SPACE.sub(" ", _INVISIBLE.sub("", text)))
    return _PRESENTATION_FORM.sub(lambda form: unicodedata.normalize("NFKC", form[0]).lstrip(), text)


class Spelling(dict[str, str]):
    """What each glyph's text reads as in one font. Symbol fonts have codes in place of Unicode."""

    def __init__(self, font_name: str) -> None:
        name = re.sub(r"^[a-z]{6}\+|[^a-z0-9]", "", font_name.lower())
        self._is_dingbats = re.match("wingdings[23]|webdings", name) is not None
        self._is_wingdings = name.startswith("wingdings") and not self._is_dingbats
        self._codes = (
            _WINGDINGS if self._is_wingdings else _SYMBOL if name.startswith("symbol") else _USUAL_BULLETS
        )

    def __missing__(self, text: str) -> str:
        # A soft hyphen that has a glyph is one that the line broke at.
        spelled = self[text] = clean("".join(map(self._character, text))).replace("\xad", "-")
        return spelled

    def _character(self, character: str) -> str:
        code = ord(character)
        if 0xF020 <= code <= 0xF0FF:
            code -= 0xF000
        elif code > 0xFF or code <= 0x20 or not (self._is_wingdings or self._is_dingbats):
            return character
        if self._is_dingbats:
            return " " if code == 0x20 else "•"
        return self._codes.get(code, "•" if self._is_wingdings else character)


spelling = lru_cache(maxsize=256)(Spelling)


def is_mark(text: str) -> bool:
    """Whether the text goes over or under a letter, and takes no room of its own."""
    return text >= "\u0300" and all(unicodedata.category(character) == "Mn" for character in text)


def looks_reversed(text: str) -> bool:
    """Whether more words end with a capital than begin with one."""
    words = [word for word in re.findall(r"\w\w+", text) if word[0].isupper() != word[-1].isupper()]
    return 2 * len([word for word in words if word[-1].isupper()]) > len(words)


def joined(lines: list[str]) -> str:
    """Lines as running text. No space goes after a hyphen that breaks a word, or into Chinese or Japanese."""
    parts = lines[:1]
    for before, line in pairwise(lines):
        hyphenated = before[-1:] == "-" and before[-2:-1].isalnum() and line[:1].isalnum()
        unspaced = UNSPACED.match(before[-1:]) and UNSPACED.match(line)
        parts.append(line if hyphenated or unspaced else " " + line)
    return "".join(parts)
