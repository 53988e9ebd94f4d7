"""Every property that affects printing: its syntax, its initial value and whether it is inherited."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple, TypeVar

from fixedpage.formats.svg.names import BLEND_MODES, INTERPOLATIONS, XML_LANG, XML_SPACE
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.basic_shapes import BasicShape, basic_shape
from fixedpage.formats.svg.read.colors import color_value, paint_value
from fixedpage.formats.svg.read.filter_list import filter_list
from fixedpage.formats.svg.read.values import Length, angle, fraction, length, number
from fixedpage.geometry import Matrix, Point, Rect

T = TypeVar("T")

_HEAVIEST = 1000
_FAMILY = re.compile(r""""([^"]*)"|'([^']*)'|([^,"'\s][^,]*)""")
_CONSTRAINED = re.compile(r"ref\(\s*svg\b([^()]*)\)")


class Property(NamedTuple):
    parse: Callable[[str], object]
    """Gives a hashable value, or raises `ValueError`."""
    initial: str
    inherited: bool = True


class ConstrainedTransform(NamedTuple):
    """The transform `ref(svg, x, y)`, which undoes all transforms above it (SVG Tiny 1.2 §7.7.5)."""

    point: Point | None


def keyword(choices: str | Mapping[str, object]) -> Callable[[str], object]:
    """A parser for the words of a string, or for the keys of a mapping, which gives their values."""
    named = {word: word for word in choices.split()} if isinstance(choices, str) else choices
    table = {word.lower(): value for word, value in named.items()}

    def parse(text: str) -> object:
        if text.lower() not in table:
            raise ValueError(text)
        return table[text.lower()]

    return parse


def either(words: Mapping[str, object], parse: Callable[[str], object]) -> Callable[[str], object]:
    """A parser for the keys of a mapping, and otherwise for what `parse` takes."""
    return lambda text: words[text.lower()] if text.lower() in words else parse(text)


def _size(text: str) -> Length:
    if (value := length(text)).value < 0:
        raise ValueError(text)
    return value


def _dashes(text: str) -> tuple[Length, ...]:
    return tuple(map(_size, text.replace(",", " ").split()))


def _address(text: str) -> str:
    return values.url(text)[0]


def _clip_path(text: str) -> str | BasicShape:
    return _address(text) if text[:4].lower() == "url(" else basic_shape(text)


def _line_height(text: str) -> Length | float | None:
    """A length, a factor, or None for normal. SVG's own text has no use for it, so nothing is an error."""
    with suppress(ValueError):
        return max(number(text), 0.0)
    with suppress(ValueError):
        height = _size(text)
        return Length(height.value / 100, "em") if height.unit == "%" else height
    return None


def _weight(text: str) -> int:
    if not 1 <= (weight := number(text)) <= _HEAVIEST:
        raise ValueError(text)
    return int(weight)


def _transform(text: str) -> Matrix | ConstrainedTransform:
    if not (match := _CONSTRAINED.fullmatch(text)):
        return values.transform(text)
    if not (point := values.numbers(match[1])):
        return ConstrainedTransform(None)
    x, y = point
    return ConstrainedTransform((x, y))


def _clip(text: str) -> tuple[Length, ...]:
    """The distances of `rect(top, right, bottom, left)` from the edges of the viewport."""
    top, right, bottom, left = values.lengths(text.removeprefix("rect(").rstrip(")").replace("auto", "0"))
    return top, right, bottom, left


def _background_area(text: str) -> Rect | tuple[()] | None:
    """The rectangle of `new x y width height`, which is empty for a plain `new`."""
    word, _, area = text.partition(" ")
    if word != "new":
        raise ValueError(text)
    if not area:
        return ()
    # Illustrator writes this on every root, so a bad one is not worth a warning.
    numbers, _ = values.leading_numbers(area)
    return Rect.sized(*numbers) if len(numbers) == 4 and min(numbers[2:]) > 0 else None


def families(text: str) -> tuple[str, ...]:
    return tuple(" ".join("".join(groups).split()) for groups in _FAMILY.findall(text))


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.lower().split())


def _paint_order(text: str) -> tuple[str, ...]:
    order = tuple(dict.fromkeys([*_words(text.replace("normal", "")), "fill", "stroke", "markers"]))
    if len(order) != 3:
        raise ValueError(text)
    return order


_NONE = {"none": None}
_REFERENCE = either(_NONE, _address)
_EVEN_ODD = keyword({"nonzero": False, "evenodd": True})
_FONT_SIZES = {
    name: Length(size)
    for name, size in zip(
        ("xx-small", "x-small", "small", "medium", "large", "x-large", "xx-large", "xxx-large"),
        (9.0, 10.0, 13.0, 16.0, 18.0, 24.0, 32.0, 48.0),
        strict=True,
    )
} | {"larger": Length(1.2, "em"), "smaller": Length(1 / 1.2, "em")}
_WEIGHTS = {"normal": 400, "bold": 700, "bolder": "bolder", "lighter": "lighter"}
_STRETCHES = {
    "ultra-condensed": 50,
    "extra-condensed": 62.5,
    "condensed": 75,
    "semi-condensed": 87.5,
    "normal": 100,
    "semi-expanded": 112.5,
    "expanded": 125,
    "extra-expanded": 150,
    "ultra-expanded": 200,
    "narrower": 87.5,
    "wider": 112.5,
}
_SHIFTS = {"baseline": Length(0.0), "sub": "sub", "super": "super"}
_VERTICAL = dict.fromkeys(["lr", "lr-tb", "rl", "rl-tb", "horizontal-tb"], False) | dict.fromkeys(
    ["tb", "tb-rl", "vertical-rl", "vertical-lr"], True
)
_JOINS = {
    "miter": "miter",
    "miter-clip": "clipped-miter",
    "arcs": "miter",
    "round": "round",
    "bevel": "bevel",
}
_BY_OWN_BOX = {"view-box": False} | dict.fromkeys(
    ["fill-box", "stroke-box", "content-box", "border-box"], True
)
USUAL_ZERO_WIDTH = 0.5  # em
PRESERVING = ("preserve", "break-spaces")
"""The values of white-space-collapse that keep every space."""
ORIENTATIONS = {str(degrees): degrees % 360 for degrees in range(-270, 360, 90)}

# Keys of a style that are no properties. They tell of the element's ancestors.
IS_FILTERED = "inside a filtered element"
IS_TINY = "in a file of SVG 1.2"
ROOT_FONT_SIZE = "the font size of the root"
DECORATIONS = "the text-decoration of the ancestors"
IS_COMPOSITED = "faded, masked, blended or filtered, or inside such an element"

PROPERTIES = {
    "display": Property(str.lower, "inline", inherited=False),
    "print-display": Property(keyword("print noPrint"), "print", inherited=False),
    "visibility": Property(keyword({"visible": True, "hidden": False, "collapse": False}), "visible"),
    "page-orientation": Property(keyword(ORIENTATIONS), "0", inherited=False),
    "transform": Property(either(_NONE, _transform), "none", inherited=False),
    "transform-origin": Property(either(_NONE, values.position), "none", inherited=False),
    "transform-box": Property(keyword(_BY_OWN_BOX), "view-box", inherited=False),
    "overflow": Property(keyword("visible hidden scroll auto clip"), "visible", inherited=False),
    "clip": Property(either({"auto": None}, _clip), "auto", inherited=False),
    "background-color": Property(color_value, "transparent", inherited=False),
    "viewport-fill": Property(either(_NONE, color_value), "none", inherited=False),
    "viewport-fill-opacity": Property(fraction, "1", inherited=False),
    # Compositing
    "opacity": Property(fraction, "1", inherited=False),
    "clip-path": Property(either(_NONE, _clip_path), "none", inherited=False),
    "clip-rule": Property(_EVEN_ODD, "nonzero"),
    "mask": Property(_REFERENCE, "none", inherited=False),
    "mask-type": Property(
        keyword({"luminance": "luminosity", "alpha": "alpha"}), "luminance", inherited=False
    ),
    "filter": Property(either(_NONE, filter_list), "none", inherited=False),
    "color-interpolation-filters": Property(
        keyword({"auto": False, "sRGB": False, "linearRGB": True}), "linearRGB"
    ),
    "enable-background": Property(
        either({"accumulate": None}, _background_area), "accumulate", inherited=False
    ),
    "flood-color": Property(color_value, "black", inherited=False),
    "flood-opacity": Property(fraction, "1", inherited=False),
    "lighting-color": Property(color_value, "white", inherited=False),
    "mix-blend-mode": Property(keyword(BLEND_MODES | {"plus-lighter": None}), "normal", inherited=False),
    "comp-op": Property(str.lower, "src-over", inherited=False),
    "isolation": Property(keyword({"auto": False, "isolate": True}), "auto", inherited=False),
    # Colour and paint
    "color": Property(color_value, "black"),
    "color-interpolation": Property(keyword(INTERPOLATIONS), "sRGB"),
    "color-profile": Property(str, "auto"),
    "shape-rendering": Property(str.lower, "auto", inherited=False),
    "image-rendering": Property(str.lower, "auto"),
    "fill": Property(paint_value, "black"),
    "fill-opacity": Property(fraction, "1"),
    "fill-rule": Property(_EVEN_ODD, "nonzero"),
    "stroke": Property(paint_value, "none"),
    "stroke-opacity": Property(fraction, "1"),
    "stroke-width": Property(_size, "1"),
    "stroke-linecap": Property(keyword({"butt": "flat", "round": "round", "square": "square"}), "butt"),
    "stroke-linejoin": Property(keyword(_JOINS), "miter"),
    "stroke-miterlimit": Property(lambda text: max(1.0, number(text)), "4"),
    "stroke-dasharray": Property(either({"none": ()}, _dashes), "none"),
    "stroke-dashoffset": Property(length, "0"),
    "vector-effect": Property(keyword("none non-scaling-stroke"), "none", inherited=False),
    "paint-order": Property(_paint_order, "normal"),
    "marker-start": Property(_REFERENCE, "none"),
    "marker-mid": Property(_REFERENCE, "none"),
    "marker-end": Property(_REFERENCE, "none"),
    "stop-color": Property(color_value, "black", inherited=False),
    "stop-opacity": Property(fraction, "1", inherited=False),
    "solid-color": Property(color_value, "black", inherited=False),
    "solid-opacity": Property(fraction, "1", inherited=False),
    # Text
    XML_SPACE: Property(keyword({"default": False, "preserve": True}), "default"),
    XML_LANG: Property(str, ""),
    "text-transform": Property(str.lower, "none"),
    "line-height": Property(_line_height, "normal"),
    "overflow-wrap": Property(str.lower, "normal"),
    "word-break": Property(str.lower, "normal"),
    "white-space-collapse": Property(str.lower, "collapse"),
    "text-wrap-mode": Property(str.lower, "wrap"),
    "font-family": Property(families, "serif"),
    "font-size": Property(either(_FONT_SIZES, _size), "medium"),
    "font-size-adjust": Property(either(_NONE, lambda text: _size(text).value), "none"),
    "font-weight": Property(either(_WEIGHTS, _weight), "normal"),
    "font-style": Property(keyword({"normal": False, "italic": True, "oblique": True}), "normal"),
    "font-stretch": Property(either(_STRETCHES, lambda text: length(text).value), "normal"),
    "font-variant": Property(_words, "normal"),
    "font-variant-ligatures": Property(_words, "normal"),
    "font-kerning": Property(keyword("auto normal none"), "auto"),
    "kerning": Property(either({"auto": None}, length), "auto"),
    "letter-spacing": Property(either({"normal": Length(0.0)}, length), "normal"),
    "word-spacing": Property(either({"normal": Length(0.0)}, length), "normal"),
    "text-anchor": Property(keyword({"start": 0.0, "middle": 0.5, "end": 1.0}), "start"),
    "text-decoration": Property(_words, "none", inherited=False),
    "direction": Property(keyword({"ltr": False, "rtl": True}), "ltr"),
    "unicode-bidi": Property(str.lower, "normal", inherited=False),
    "writing-mode": Property(keyword(_VERTICAL), "lr-tb"),
    "glyph-orientation-vertical": Property(either({"auto": None}, angle), "auto"),
    "baseline-shift": Property(either(_SHIFTS, length), "baseline", inherited=False),
    "dominant-baseline": Property(str.lower, "auto"),
    "alignment-baseline": Property(str.lower, "auto", inherited=False),
    "line-increment": Property(either({"auto": None}, _size), "auto"),
    "text-align": Property(str.lower, "start"),
    "display-align": Property(keyword({"auto": 0.0, "before": 0.0, "center": 0.5, "after": 1.0}), "auto"),
}
