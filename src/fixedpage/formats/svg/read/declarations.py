"""Declarations of CSS, as in a style attribute or a rule, with their shorthands spelled out."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.colors import color_value

Pairs = Iterator[tuple[str, str]]

GENERATED_CONTENT = "generated content"
"""Stands as a property for the content of ::before and ::after."""
SIDES = ("top", "right", "bottom", "left")
BORDER_STYLES = "none hidden solid dashed dotted double groove ridge inset outset"
LIST_STYLES = (
    "none disc circle square decimal lower-alpha upper-alpha lower-latin upper-latin lower-roman upper-roman"
)

_COMMENT = re.compile(r"/\*.*?(?:\*/|$)", re.DOTALL)
_DECLARATION = re.compile(r"""(?>[^;"'(]++|"[^"]*+"?|'[^']*+'?|\([^)]*+\)?)++""")
_IMPORTANT = re.compile(r"!\s*important$", re.IGNORECASE)
_FONT_SIZE = re.compile(
    r"(?:^|\s)([\d.]++(?:[a-z]++|%)|[a-z-]*(?:small|large)[er]*|medium)(?:\s*/\s*(\S+))?\s"
)
_FONT_PARTS = {
    "font-style": "italic|oblique",
    "font-variant": "small-caps",
    "font-weight": "bold(?:er)?|lighter|[1-9]00",
    "font-stretch": r"[a-z-]*(?:condensed|expanded)",
}
_WHITE_SPACE = {
    "normal": ("collapse", "wrap"),
    "pre": ("preserve", "nowrap"),
    "pre-wrap": ("preserve", "wrap"),
    "pre-line": ("preserve-breaks", "wrap"),
    **{word: (word, "wrap") for word in ("collapse", "preserve", "preserve-breaks", "break-spaces")},
    **{word: (word, word) for word in ("inherit", "initial", "unset", "revert")},
}
_ALIASES = {
    "text-decoration-line": "text-decoration",
    "word-wrap": "overflow-wrap",
    "text-wrap": "text-wrap-mode",
}


class Declarations(NamedTuple):
    """Pairs of a name and a value, of which later ones win."""

    normal: tuple[tuple[str, str], ...] = ()
    important: tuple[tuple[str, str], ...] = ()


NO_DECLARATIONS = Declarations()


@lru_cache(maxsize=1024)
def parse_declarations(text: str) -> Declarations:
    """The content of a style attribute or of a rule."""
    normal: list[tuple[str, str]] = []
    important: list[tuple[str, str]] = []
    for declaration in _DECLARATION.findall(_COMMENT.sub(" ", text)):
        name, colon, value = declaration.partition(":")
        value, is_important = _IMPORTANT.subn("", value.strip())
        name = name.strip() if name.lstrip().startswith("--") else name.strip().lower()
        if colon and name:
            (important if is_important else normal).extend(longhands(name, value.strip()))
    return Declarations(tuple(normal), tuple(important))


def longhands(name: str, value: str) -> list[tuple[str, str]]:
    if name not in _SHORTHANDS:
        return [(_ALIASES.get(name, name), value)]
    try:
        return list(_SHORTHANDS[name](value))
    except ValueError:
        return []


def _font(value: str) -> Pairs:
    if not (size := _FONT_SIZE.search(value)):
        raise ValueError(value)
    for part, pattern in _FONT_PARTS.items():
        words = [word for word in value[: size.start()].split() if re.fullmatch(pattern, word)]
        yield part, words[0] if words else "normal"
    yield "font-size", size[1]
    yield "line-height", size[2] or "normal"
    yield "font-family", value[size.end() :]


def _each_side(pattern: str, value: str) -> Pairs:
    for side, word in zip(SIDES, values.four_sides(values.components(value)), strict=True):
        yield pattern.format(side), word


def _border(sides: tuple[str, ...], value: str) -> Pairs:
    parts = {"width": "medium", "style": "none", "color": "currentColor"}
    for word in values.components(value):
        if word in BORDER_STYLES.split():
            parts["style"] = word
        else:
            parts["color" if _is_color(word) else "width"] = word
    for side in sides:
        for part, word in parts.items():
            yield f"border-{side}-{part}", word


def _background(value: str) -> Pairs:
    words = values.components(value)
    colors = [word for word in words if _is_color(word)]
    pictures = [word for word in words if word.startswith("url(") or "gradient(" in word]
    yield "background-color", colors[-1] if colors else "transparent"
    yield "background-image", pictures[0] if pictures else "none"


def _is_color(word: str) -> bool:
    try:
        color_value(word)
    except ValueError:
        return word.startswith("var(")
    return True


def _list_style(value: str) -> Pairs:
    return (("list-style-type", word) for word in value.split() if word in LIST_STYLES.split())


def _white_space(value: str) -> Pairs:
    """CSS Text 4 §3."""
    words = value.lower().split()
    collapse = next((word for word in words if word not in ("wrap", "nowrap")), "collapse")
    if collapse not in _WHITE_SPACE:
        raise ValueError(value)
    collapse, wrap = _WHITE_SPACE[collapse]
    yield "white-space-collapse", collapse
    yield "text-wrap-mode", "nowrap" if "nowrap" in words else wrap


_SHORTHANDS: dict[str, Callable[[str], Pairs]] = {
    "marker": lambda value: ((f"marker-{place}", value) for place in ("start", "mid", "end")),
    "font": _font,
    "background": _background,
    "list-style": _list_style,
    "white-space": _white_space,
    "margin": partial(_each_side, "margin-{}"),
    "padding": partial(_each_side, "padding-{}"),
    "border": partial(_border, SIDES),
    **{f"border-{side}": partial(_border, (side,)) for side in SIDES},
    **{f"border-{part}": partial(_each_side, "border-{}-" + part) for part in ("width", "style", "color")},
}
