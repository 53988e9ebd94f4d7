"""What kind a character is."""

import re
import unicodedata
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

_SHAPES = (  # Unicode's blocks of shapes and arrows, into which most of Wingdings and Webdings lead
    range(0x25A0, 0x2600),
    range(0x2700, 0x2768),
    range(0x2794, 0x27C0),
    range(0x2B00, 0x2BD2),
    range(0x1F780, 0x1F8AE),
)
BULLETS = "•‣⁃∙·⋅⦁⦿⊙☐☑☒★⇨⏵" + "".join(chr(code) for block in _SHAPES for code in block)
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

FIRST_MARK = "\u0300"


def is_mark(text: str) -> bool:
    """Whether the text goes over or under a letter, and takes no room of its own."""
    return text >= FIRST_MARK and all(unicodedata.category(character) == "Mn" for character in text)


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
