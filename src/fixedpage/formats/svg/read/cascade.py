"""The cascade: from attributes, style sheets and the parent's values to an element's computed style."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.read.colors import ColorValue
from fixedpage.formats.svg.read.css_variables import Variables
from fixedpage.formats.svg.read.properties import IS_COMPOSITED, IS_FILTERED, Property
from fixedpage.formats.svg.read.values import Length, quoted

Style = dict[str, Any]
"""The value of every property by its name, as its `Property.parse` gives it."""

_COMMENT = re.compile(r"/\*.*?(?:\*/|$)", re.DOTALL)
_DECLARATION = re.compile(r"""(?>[^;"'(]++|"[^"]*+"?|'[^']*+'?|\([^)]*+\)?)++""")
_IMPORTANT = re.compile(r"!\s*important$", re.IGNORECASE)
_FONT_SIZE = re.compile(r"(?:^|\s)([\d.]++(?:[a-z]++|%)|[a-z-]*(?:small|large)[er]*|medium)(?:\s*/\s*\S+)?\s")
_FONT_PARTS = {
    "font-style": "italic|oblique",
    "font-variant": "small-caps",
    "font-weight": "bold(?:er)?|lighter|[1-9]00",
    "font-stretch": r"[a-z-]*(?:condensed|expanded)",
}
_LARGEST_SIZE = 1e30
_INVALID = object()
_INHERIT = object()
_HAS_VARIABLE = object()
_VARIABLES = "--"
"""The key of the custom properties in a style."""


class Declarations(NamedTuple):
    """Pairs of a name and a value, of which later ones win."""

    normal: tuple[tuple[str, str], ...] = ()
    important: tuple[tuple[str, str], ...] = ()


NO_DECLARATIONS = Declarations()


@lru_cache(maxsize=1024)
def parse_declarations(text: str) -> Declarations:
    """The content of a style attribute or of a rule, with shorthands spelled out."""
    normal: list[tuple[str, str]] = []
    important: list[tuple[str, str]] = []
    for declaration in _DECLARATION.findall(_COMMENT.sub(" ", text)):
        name, colon, value = declaration.partition(":")
        value, is_important = _IMPORTANT.subn("", value.strip())
        name = name.strip() if name.lstrip().startswith("--") else name.strip().lower()
        if colon and name:
            (important if is_important else normal).extend(_longhands(name, value.strip()))
    return Declarations(tuple(normal), tuple(important))


def _longhands(name: str, value: str) -> Iterator[tuple[str, str]]:
    if name == "marker":
        yield from ((f"marker-{place}", value) for place in ("start", "mid", "end"))
    elif name == "font" and (size := _FONT_SIZE.search(value)):
        for part, pattern in _FONT_PARTS.items():
            words = [word for word in value[: size.start()].split() if re.fullmatch(pattern, word)]
            yield part, words[0] if words else "normal"
        yield "font-size", size[1]
        yield "font-family", value[size.end() :]
    else:
        yield "text-decoration" if name == "text-decoration-line" else name, value


class Cascade:
    """Computes styles for a table of properties. A key `{namespace}name` stands for a foreign attribute."""

    def __init__(self, properties: Mapping[str, Property]) -> None:
        self.properties = properties
        self.initial: Style = {name: entry.parse(entry.initial) for name, entry in properties.items()}
        self.initial |= {_VARIABLES: Variables({}), IS_FILTERED: False, IS_COMPOSITED: False}
        self._reset = {name: self.initial[name] for name, entry in properties.items() if not entry.inherited}
        self._value = lru_cache(maxsize=4096)(self._parse)

    def specified(self, element: Element, sheet: Declarations) -> Iterable[tuple[str, str]]:
        """What is declared for an element, weakest first. `sheet` is what the style sheets say of it."""
        attributes: list[Any] = element.items()  # type: ignore[assignment]
        text = element.get("style")
        if not text and sheet is NO_DECLARATIONS:
            return attributes
        inline = parse_declarations(text or "")
        return (*attributes, *sheet.normal, *inline.normal, *sheet.important, *inline.important)

    def compute(
        self, element: Element, parent: Style, sheet: Declarations, warn: Callable[[str, Element], None]
    ) -> Style:
        style = parent | self._reset
        if parent["filter"]:
            style[IS_FILTERED] = True
        relative = []
        specified = self.specified(element, sheet)
        if isinstance(specified, tuple) and (
            own := {name: text for name, text in specified if name[:2] == "--"}
        ):
            style[_VARIABLES] = Variables(own, parent[_VARIABLES])
        for name, text in specified:
            if name in self.properties:
                value = self._value(name, text)
                if value is _HAS_VARIABLE:
                    value = self._value(name, style[_VARIABLES].substituted(text) or "unset")
                if value is _INVALID or value is _HAS_VARIABLE:
                    warn(f"The value {quoted(text)} of {name} is not understood, and is ignored.", element)
                    continue
                style[name] = parent[name] if value is _INHERIT else value
                if type(value) is Length and value.unit == "em":
                    relative.append(name)
        if (size := style["font-size"]).unit in ("em", "%"):
            style["font-size"] = _times(
                size.value / 100 if size.unit == "%" else size.value, parent["font-size"]
            )
        for name in relative:
            if type(style[name]) is Length and style[name].unit == "em":
                style[name] = _times(style[name].value, style["font-size"])
        if isinstance(style["font-weight"], str):
            style["font-weight"] = _relative_weight(style["font-weight"], parent["font-weight"])
        if style["opacity"] < 1 or style["mask"] or style["filter"] or style["mix-blend-mode"] != "Normal":
            style[IS_COMPOSITED] = True
        return style

    def accepts(self, name: str, text: str) -> bool:
        """Whether `text` is a value of the property."""
        return self._value(name, text) is not _INVALID

    def _parse(self, name: str, text: str) -> object:
        entry, text = self.properties[name], text.strip()
        if text == "inherit" or (text == "unset" and entry.inherited):
            return _INHERIT
        if text in ("initial", "unset"):
            return self.initial[name]
        if "var(" in text:
            return _HAS_VARIABLE
        try:
            value = entry.parse(text)
        except ValueError:
            return _INVALID
        return _INHERIT if name == "color" and value == ColorValue(None) else value


def _times(factor: float, font_size: Length) -> Length:
    return Length(min(factor * font_size.value, _LARGEST_SIZE), font_size.unit)


def _relative_weight(change: str, weight: int) -> int:
    """CSS Fonts 4 §2.2.1."""
    if change == "bolder":
        return next((bolder for below, bolder in ((350, 400), (550, 700)) if weight < below), 900)
    return next((lighter for below, lighter in ((550, 100), (750, 400)) if weight < below), 700)
