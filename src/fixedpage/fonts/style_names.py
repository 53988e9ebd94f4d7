"""What a font's name tells of its family and style."""

import re
from typing import Literal

from fixedpage.fonts.descriptive_tables import untagged
from fixedpage.fonts.traits import Style

Builtin = Literal["sans", "serif", "mono", "symbol", "dingbats"]

# Longer words come before those that they contain.
_WEIGHTS = {
    "extralight": 200,
    "ultralight": 200,
    "semilight": 350,
    "extrabold": 800,
    "ultrabold": 800,
    "semibold": 600,
    "demi": 600,
    "bold": 700,
    "black": 900,
    "heavy": 900,
    "medium": 500,
    "light": 300,
    "thin": 100,
}
_STRETCHES = {
    "semicond": 87.5,
    "cond": 75,
    "narrow": 75,
    "compressed": 62.5,
    "expanded": 125,
    "extended": 125,
}
_ITALIC = re.compile(r"(?i:ital|oblique|kursiv|slanted)|It(?:MT)?(?![a-z])")
_STYLE_SUFFIX = re.compile(r"(?:PS|MT|Regular|Bold|Italic|Oblique| ){1,8}$")

# The first pattern that a folded name contains tells its kind.
_KINDS: dict[Builtin, re.Pattern[str]] = {
    "dingbats": re.compile("dingbat|wingding"),
    "mono": re.compile("mono(?!type)|courier|consol|typewriter|menlo|monaco|lettergothic|fixed|^cmtt|^ocr"),
    "sans": re.compile("sans|arial|helvet|gothic|grotes|verdana|tahoma|calibri|segoe|myriad|futura|frutiger"),
    "serif": re.compile(
        "serif|times|roman|georgia|garamond|cambria|palatino|antiqua|bookman|century|minion|baskerville"
        "|caslon|bodoni|didot|constantia|mincho|ming|song|simsun|batang|^cmr"
    ),
}


def folded(name: str) -> str:
    """A name without the case, spaces and punctuation in which its spellings differ."""
    return re.sub(r"[\W_]", "", untagged(name).casefold())


def style_of_name(name: str) -> Style:
    """The style that the words in a name such as "Arial-BoldItalicMT" state."""
    key = folded(name)
    weight = next((weight for word, weight in _WEIGHTS.items() if word in key), 400)
    stretch = next((stretch for word, stretch in _STRETCHES.items() if word in key), 100)
    return Style(weight, bool(_ITALIC.search(name)), stretch)


def family_of_name(name: str) -> str:
    """The family part of a PostScript name: "TimesNewRoman" of "TimesNewRomanPS-BoldMT"."""
    return _STYLE_SUFFIX.sub("", re.split("[-,]", untagged(name))[0])


def kind_of_name(name: str) -> Builtin | None:
    """The built-in family that a font of this name most likely resembles."""
    key = folded(name)
    return next((kind for kind, pattern in _KINDS.items() if pattern.search(key)), None)
