"""The properties of CSS boxes, and what the elements and attributes of HTML stand for (HTML §15.3)."""

import re
from collections.abc import Iterator
from functools import cache

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.svg.read import values
from fixedpage.formats.svg.read.cascade import Cascade
from fixedpage.formats.svg.read.colors import color_value
from fixedpage.formats.svg.read.declarations import (
    BORDER_STYLES,
    GENERATED_CONTENT,
    SIDES,
    parse_declarations,
)
from fixedpage.formats.svg.read.properties import PROPERTIES, Property, either, keyword
from fixedpage.formats.svg.read.values import Length, length

NOT_SHOWN = {
    "background-image": "background image",
    GENERATED_CONTENT: "generated content",
}
"""Properties that add content which is not drawn. The initial value of each is none."""
IGNORED = ("box-shadow", "text-shadow", "float", "column-count", "text-indent", "text-overflow")
"""Properties that change only the look, and are not applied. Each is "none" where it does nothing."""

_LENGTH = either({"auto": None, "none": None}, length)
_SIZE = either({word: word for word in ("min-content", "max-content", "fit-content")}, _LENGTH)
_BORDER_WIDTH = either({"thin": Length(1.0), "medium": Length(3.0), "thick": Length(5.0)}, length)
_BASELINES = "baseline sub super top text-top middle bottom text-bottom"


def _last_word(text: str) -> str:
    """Without "safe" or "unsafe" before it."""
    return text.lower().rpartition(" ")[2]


def _first_length(text: str) -> Length:
    return length(text.partition(" ")[0])


def _growth(text: str) -> float:
    return (
        {"none": 0.0, "auto": 1.0}[text]
        if text in ("none", "auto")
        else values.number(text.partition(" ")[0])
    )


_OF_BOXES = {
    **dict.fromkeys(["width", "height"], (_SIZE, "auto")),
    **dict.fromkeys(["min-width", "max-width", "min-height", "max-height", *SIDES], (_LENGTH, "auto")),
    **{f"margin-{side}": (_LENGTH, "0") for side in SIDES},
    **{f"padding-{side}": (length, "0") for side in SIDES},
    **{f"border-{side}-width": (_BORDER_WIDTH, "medium") for side in SIDES},
    **{f"border-{side}-style": (keyword(BORDER_STYLES), "none") for side in SIDES},
    **{f"border-{side}-color": (color_value, "currentColor") for side in SIDES},
    **dict.fromkeys(["border-radius", "border-spacing", "gap"], (_first_length, "0")),
    **dict.fromkeys(["align-items", "align-self", "justify-content"], (_last_word, "normal")),
    **dict.fromkeys([*NOT_SHOWN, *IGNORED], (str.lower, "none")),
    "text-indent": (lambda text: text if length(text).value else "none", "0"),
    "text-overflow": (either({"clip": "none"}, str), "clip"),
    **dict.fromkeys(["flex", "flex-grow"], (_growth, "0")),
    "box-sizing": (keyword("content-box border-box"), "content-box"),
    "position": (keyword("static relative absolute fixed sticky"), "static"),
    "vertical-align": (either({word: word for word in _BASELINES.split()}, length), "baseline"),
    "flex-direction": (keyword("row row-reverse column column-reverse"), "row"),
    "flex-wrap": (str.lower, "nowrap"),
    "border-collapse": (keyword("separate collapse"), "separate"),
}
_PROPERTIES = (
    PROPERTIES
    | {name: Property(parse, initial, inherited=False) for name, (parse, initial) in _OF_BOXES.items()}
    | {"list-style-type": Property(str.lower, "disc")}
)

_HEADINGS = {1: (2, 0.67), 2: (1.5, 0.83), 3: (1.17, 1), 4: (1, 1.33), 5: (0.83, 1.67), 6: (0.67, 2.33)}
_DEFAULTS = {
    "head script style title meta link template colgroup col": "display: none",
    "html body div p pre blockquote center address figure figcaption hr ul ol dl dt dd h1 h2 h3 h4 h5 h6 "
    "section article aside header footer nav main form fieldset details summary caption": "display: block",
    "body": "margin: 8px",
    "p pre ul ol dl": "margin: 1em 0",
    "blockquote figure": "margin: 1em 40px",
    "dd": "margin-left: 40px",
    "ul ol": "padding-left: 40px",
    "ol": "list-style-type: decimal",
    "li": "display: list-item",
    "hr": "margin: 0.5em auto; border: 1px inset; color: gray",
    "table": "display: table; border-spacing: 2px; box-sizing: border-box",
    "thead tbody tfoot": "display: table-row-group",
    "tr": "display: table-row",
    "thead tbody tfoot tr": "border-color: inherit",
    "td th": "display: table-cell; padding: 1px; vertical-align: middle",
    "center th caption": "text-align: center",
    "b strong th h1 h2 h3 h4 h5 h6": "font-weight: bolder",
    "i em cite dfn var address": "font-style: italic",
    "u ins": "text-decoration: underline",
    "s strike del": "text-decoration: line-through",
    "pre code kbd samp tt": "font-family: monospace",
    "pre": "white-space: pre",
    "nobr": "white-space: nowrap",
    "big": "font-size: larger",
    "small sub sup": "font-size: smaller",
    "sub": "vertical-align: sub",
    "sup": "vertical-align: super",
    "mark": "background-color: yellow; color: black",
    **{f"h{n}": f"font-size: {size}em; margin: {margin}em 0" for n, (size, margin) in _HEADINGS.items()},
}
_ATTRIBUTES = {
    "color": "color: {}",
    "face": "font-family: {}",
    "bgcolor": "background-color: {}",
    "align": "text-align: {}",
    "valign": "vertical-align: {}",
    "dir": "direction: {}; unicode-bidi: isolate",
    "hidden": "display: none",
    "nowrap": "white-space: nowrap",
    "cellspacing": "border-spacing: {}",
}
_BARE_COLOR = re.compile("[0-9a-fA-F]{6}")
_SIZED = ("img", "svg", "table", "td", "th", "hr")
_FONT_SIZES = (10, 13, 16, 18, 24, 32, 48)
_NESTED_BULLETS = ("disc", "circle", "square")


@cache
def _defaults(name: str) -> str:
    return ";".join(text for names, text in _DEFAULTS.items() if name in names.split())


def _hints(element: Element, name: str) -> Iterator[str]:
    for attribute, declaration in _ATTRIBUTES.items():
        if (value := element.get(attribute)) is not None and (attribute, value) != ("dir", "auto"):
            is_bare = attribute.endswith("color") and _BARE_COLOR.fullmatch(value)
            yield declaration.format("#" + value if is_bare else value)
    if name == "table" and _is_centered(element):
        yield "margin-left: auto; margin-right: auto; text-align: start"
    if name in _SIZED:
        yield from (f"{side}: {element.get(side)}" for side in ("width", "height") if element.get(side))
    if name == "a" and element.get("href"):
        yield "color: #0000ee; text-decoration: underline"
    elif name == "font" and (size := element.get("size", "").strip()).lstrip("+-") in list("1234567"):
        number = int(size[-1]) if size.isdigit() else 3 + int(size[0] + size[-1])
        yield f"font-size: {_FONT_SIZES[min(max(number, 1), 7) - 1]}px"
    elif name == "hr" and element.get("size") == "1":
        yield "border-bottom-width: 0"
    elif name in ("ul", "ol"):
        depth = sum(local_name(outer) in ("ul", "ol") for outer in element.iterancestors())
        if depth:
            yield "margin: 0"
        if name == "ul":
            yield f"list-style-type: {_NESTED_BULLETS[min(depth, 2)]}"
    elif name == "table" and element.get("border", "0") != "0":
        yield f"border: {element.get('border') or 1}px outset gray"
    elif name in ("td", "th"):
        table = next((outer for outer in element.iterancestors() if local_name(outer) == "table"), element)
        if table.get("border", "0") != "0":
            yield "border: 1px inset; border-color: inherit"
        if padding := table.get("cellpadding"):
            yield f"padding: {padding}"


def _is_centered(table: Element) -> bool:
    """HTML's own centring moves a table, and not the text in it."""
    parent = table.getparent()
    if table.get("align") or parent is None:
        return table.get("align") == "center"
    return local_name(parent) == "center" or parent.get("align") == "center"


class _HtmlCascade(Cascade):
    def presented(self, element: Element) -> list[tuple[str, str]]:
        name = local_name(element).lower()
        return list(parse_declarations(";".join([_defaults(name), *_hints(element, name)])).normal)


CASCADE = _HtmlCascade(_PROPERTIES)
