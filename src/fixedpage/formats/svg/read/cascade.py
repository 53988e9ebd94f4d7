"""The cascade: from attributes, style sheets and the parent's values to an element's computed style."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import PAGE_SET, SVG
from fixedpage.formats.svg.read.colors import ColorValue, PaintValue
from fixedpage.formats.svg.read.css_variables import Variables
from fixedpage.formats.svg.read.declarations import (
    NO_DECLARATIONS,
    Declarations,
    longhands,
    parse_declarations,
)
from fixedpage.formats.svg.read.properties import (
    DECORATIONS,
    IS_COMPOSITED,
    IS_FILTERED,
    IS_TINY,
    ROOT_FONT_SIZE,
    USUAL_ZERO_WIDTH,
    Property,
)
from fixedpage.formats.svg.read.values import Length, quoted

Style = dict[str, Any]
"""The value of every property by its name, as its `Property.parse` gives it."""

_ONLY_IN_CSS = frozenset(["mix-blend-mode", "isolation", "background-color"])
_CLIPPING = {
    SVG + name for name in ("svg", "symbol", "image", "marker", "pattern", "foreignObject", "feImage")
}
_SAME_BASELINE = "dominant-baseline", "no-change"
_LARGEST_SIZE = 1e30
_INVALID = object()
_INHERIT = object()
_HAS_VARIABLE = object()
_VARIABLES = "--"
"""The key of the custom properties in a style."""


class Cascade:
    """Computes styles for a table of properties. A key `{namespace}name` stands for a foreign attribute."""

    def __init__(self, properties: Mapping[str, Property]) -> None:
        self.properties = properties
        self.initial: Style = {name: entry.parse(entry.initial) for name, entry in properties.items()}
        self.initial |= {_VARIABLES: Variables({}), IS_FILTERED: False, IS_COMPOSITED: False, IS_TINY: False}
        self.initial |= {DECORATIONS: (), ROOT_FONT_SIZE: self.initial["font-size"]}
        self._reset = {name: self.initial[name] for name, entry in properties.items() if not entry.inherited}
        self._value = lru_cache(maxsize=4096)(self._parse)

    def specified(self, element: Element, sheet: Declarations) -> Iterable[tuple[str, str]]:
        """What is declared for an element, weakest first. `sheet` is what the style sheets say of it."""
        presented = self.presented(element)
        text = element.get("style")
        if not text and sheet is NO_DECLARATIONS:
            return presented
        inline = parse_declarations(text or "")
        return (*presented, *sheet.normal, *inline.normal, *sheet.important, *inline.important)

    def presented(self, element: Element) -> list[tuple[str, str]]:
        """The declarations that an element's kind and its attributes stand for."""
        attributes: list[Any] = element.items()  # type: ignore[assignment]
        if not _ONLY_IN_CSS.isdisjoint(element.keys()):
            attributes = [pair for pair in attributes if pair[0] not in _ONLY_IN_CSS]
        if white_space := element.get("white-space"):
            attributes += longhands("white-space", white_space)
        if element.tag in _CLIPPING and element.getparent() is not None:
            attributes.insert(0, ("overflow", "hidden"))
        return attributes

    def compute(
        self, element: Element, parent: Style, sheet: Declarations, warn: Callable[[str, Element], None]
    ) -> Style:
        style = parent | self._reset
        if parent is self.initial:
            style[IS_TINY] = _is_tiny(element)
        relative = []
        specified = self.specified(element, sheet)
        if isinstance(specified, tuple):  # which it is if there is any CSS
            variables = {name: text for name, text in specified if name[:2] == "--"}
            if variables:
                style[_VARIABLES] = Variables(variables, parent[_VARIABLES])
        for name, text in specified:
            if name in self.properties and text:  # Scripts leave empty what they do not set.
                value = self._value(name, text)
                if value is _HAS_VARIABLE:
                    value = self._value(name, style[_VARIABLES].substituted(text) or "unset")
                if value is _INVALID or value is _HAS_VARIABLE:
                    warn(f"The value {quoted(text)} of {name} is not understood, and is ignored.", element)
                    continue
                if type(value) is Length and value.unit == "ch" and self.properties[name].inherited:
                    warn(f"In {name}, the unit ch is taken as half an em.", element)
                    value = Length(value.value * USUAL_ZERO_WIDTH, "em")
                style[name] = parent[name] if value is _INHERIT else value
                if type(value) is Length and value.unit == "em":
                    relative.append(name)
        _resolve_font(style, parent)
        for name in relative:
            if type(style[name]) is Length and style[name].unit == "em":
                style[name] = _times(style[name].value, style["font-size"])
        if parent is self.initial:
            style[ROOT_FONT_SIZE] = style["font-size"]
        if style[IS_TINY]:
            _resolve_current_color(style)
        _note_ancestry(style, parent)
        return style

    def accepts(self, name: str, text: str) -> bool:
        """Whether `text` is a value of the property."""
        return self._value(name, text) is not _INVALID

    def _parse(self, name: str, text: str) -> object:
        entry, text = self.properties[name], text.strip()
        is_unset = text in ("unset", "revert")
        if text == "inherit" or (is_unset and entry.inherited) or (name, text) == _SAME_BASELINE:
            return _INHERIT
        if text == "initial" or is_unset:
            return self.initial[name]
        if "var(" in text:
            return _HAS_VARIABLE
        try:
            value = entry.parse(text)
        except ValueError:
            return _INVALID
        return _INHERIT if name == "color" and value == ColorValue(None) else value


def _is_tiny(root: Element) -> bool:
    """Whether a file asks for the rules of SVG Tiny 1.2, where they differ from those of browsers."""
    return root.get("version", "").strip() == "1.2" or root.find(PAGE_SET) is not None


def _resolve_font(style: Style, parent: Style) -> None:
    size = style["font-size"]
    if size.unit == "em":
        style["font-size"] = _times(size.value, parent["font-size"])
    elif size.unit == "%":
        style["font-size"] = _times(size.value / 100, parent["font-size"])
    elif size.unit == "rem":
        style["font-size"] = _times(size.value, parent[ROOT_FONT_SIZE])
    if isinstance(style["font-weight"], str):
        style["font-weight"] = _relative_weight(style["font-weight"], parent["font-weight"])


def _resolve_current_color(style: Style) -> None:
    """In Tiny 1.2 §11.2 the descendants inherit the colour, where in CSS they inherit the keyword."""
    for name in ("fill", "stroke"):
        paint: PaintValue = style[name]
        if paint.color and paint.color.fallback is None:
            style[name] = paint._replace(color=style["color"])


def _note_ancestry(style: Style, parent: Style) -> None:
    if parent["filter"]:
        style[IS_FILTERED] = True
    if style["opacity"] < 1 or style["mask"] or style["filter"] or style["mix-blend-mode"] != "Normal":
        style[IS_COMPOSITED] = True
    if parent["text-decoration"] != ("none",):
        style[DECORATIONS] = tuple(sorted({*parent[DECORATIONS], *parent["text-decoration"]}))


def _times(factor: float, font_size: Length) -> Length:
    return Length(min(factor * font_size.value, _LARGEST_SIZE), font_size.unit)


def _relative_weight(change: str, weight: int) -> int:
    """CSS Fonts 4 §2.2.1."""
    if change == "bolder":
        return next((bolder for below, bolder in ((350, 400), (550, 700)) if weight < below), 900)
    return next((lighter for below, lighter in ((550, 100), (750, 400)) if weight < below), 700)
