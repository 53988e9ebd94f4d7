"""The simple types of the XPS schemas, strictly. Possessive repetition keeps matching linear."""

import math
import re
import unicodedata
from datetime import datetime

from fixedpage.formats.xps.check.schema import WHITE_SPACE, Value

_DIGITS = r"(?:\d++(?>\.\d++)?+|\.\d++)"
_UNSIGNED = rf"{_DIGITS}(?>[eE][-+]?+\d++)?+"
_REAL = rf"[-+]?+{_UNSIGNED}"
_POSITIVE = rf"\+?+{_UNSIGNED}"
_COMMA = r"\s*+,\s*+"
_POINT = f"{_REAL}{_COMMA}{_REAL}"
_REFERENCE = r"\{StaticResource\s++(\S+)\}\s*+"

_BAD_ESCAPE = re.compile("%(?![0-9A-Fa-f]{2})")
_BAD_SCHEME = re.compile(r"\s*+(?![A-Za-z][A-Za-z0-9+.-]*+:)[^:/?#]*+:")
RESOURCE_REFERENCE = re.compile(_REFERENCE, re.ASCII)
CONVERTED_BITMAP = re.compile(r"\{ColorConvertedBitmap\s++(\S++)\s++(\S+)\}\s*+", re.ASCII)


def pattern(expected: str, expression: str) -> Value:
    """A type that ignores white space around the value."""
    return Value(expected, re.compile(rf"\s*+(?:{expression})\s*+", re.ASCII).fullmatch)


def choice(*words: str) -> Value:
    return Value(" or ".join(words), frozenset(words).__contains__)


def or_reference(value: Value) -> Value:
    def accepts(text: str) -> object:
        return value.accepts(text) or RESOURCE_REFERENCE.fullmatch(text)

    return Value(f"{value.expected}, or a resource reference", accepts)


def _bounded(form: Value, expected: str, least: float, most: float = math.inf) -> Value:
    return Value(expected, lambda text: form.accepts(text) and least <= float(text) <= most)


def _name(expected: str, first: set[str], rest: set[str]) -> Value:
    def accepts(text: str) -> bool:
        categories = ["_" if each == "_" else unicodedata.category(each) for each in text]
        return bool(categories) and categories[0] in first and rest.issuperset(categories)

    return Value(expected, accepts)


def identifier(value: Value) -> Value:
    """The type as an xs:ID, which is unique and may have white space around it."""
    return Value(value.expected, lambda text: value.accepts(text.strip(WHITE_SPACE)), unique=True)


STRING = Value("text", lambda _: True)
URI = Value(
    "a URI", lambda text: text.count("#") < 2 and not (_BAD_ESCAPE.search(text) or _BAD_SCHEME.match(text))
)
BOOLEAN = pattern("true or false", "true|false")
LANGUAGE = pattern('a language tag such as "en-US", or "und"', r"[a-zA-Z]{1,8}(?>-[a-zA-Z0-9]{1,8})*+")

NUMBER = pattern("a number", _REAL)
ZERO_TO_ONE = _bounded(NUMBER, "a number from 0 to 1", 0, 1)
NOT_NEGATIVE = _bounded(NUMBER, "a number of 0 or more", 0)
AT_LEAST_ONE = _bounded(NUMBER, "a number of 1 or more", 1)
XSD_DOUBLE = pattern("a number", r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?|-?INF|NaN")
_INTEGER = pattern("an integer", r"[-+]?\d++")
COUNT = _bounded(_INTEGER, "an integer of 1 or more", 1, 2**31 - 1)
BIDI_LEVEL = _bounded(_INTEGER, "an integer from 0 to 61", 0, 61)

POINT = pattern("a point such as 1,2", _POINT)
SIZE = pattern("two numbers that are not negative, such as 1,2", f"{_POSITIVE}{_COMMA}{_POSITIVE}")
POINTS = pattern("points such as 1,2 3,4", rf"{_POINT}(?>\s++{_POINT})*+")
MATRIX = pattern("six numbers with commas between them", _COMMA.join([_REAL] * 6))
BOX = pattern("x,y,width,height with no negative size", _COMMA.join([_REAL, _REAL, _POSITIVE, _POSITIVE]))
CONTENT_BOX = pattern("x,y,width,height with no negative number", _COMMA.join([_POSITIVE] * 4))
_DASH = rf"{_POSITIVE}\s++{_POSITIVE}"
DASHES = pattern("pairs of lengths with spaces between them", rf"{_DASH}(?>\s++{_DASH})*+")

# A ContextColor has one to eight channels after its alpha (§15.2.4, §15.2.5).
_CHANNEL = f"-?+{_DIGITS}"
COLOR = pattern(
    "a colour (#RRGGBB, #AARRGGBB, sc# or ContextColor, without exponents)",
    r"#(?:[0-9a-fA-F]{2}){3,4}"
    rf"|sc#\s*+{_CHANNEL}(?:{_COMMA}{_CHANNEL}){{2,3}}"
    rf"|ContextColor\s++\S++\s++{_CHANNEL}(?:{_COMMA}{_CHANNEL}){{1,8}}",
)


def _command(letters: str, arguments: str) -> str:
    return rf"[{letters}]\s*+{arguments}(?>\s++{arguments})*+"


# §11.2.3
_MOVE = _command("Mm", _POINT)
_COMMANDS = "|".join(
    [
        _command("MmLl", _POINT),
        _command("Cc", rf"{_POINT}\s++{_POINT}\s++{_POINT}"),
        "[Zz]",
        _command("HhVv", _REAL),
        _command("QqSs", rf"{_POINT}\s++{_POINT}"),
        _command("Aa", rf"{_POINT}\s++{_REAL}\s++[01]\s++[01]\s++{_POINT}"),
    ]
)
_FIGURES = rf"{_MOVE}(?>\s*+(?:{_COMMANDS}))*+"
FIGURES = pattern("path data that starts with M and has no fill rule", _FIGURES)
GEOMETRY = pattern("path data such as M 0,0 L 1,1", rf"(?>F\s*+[01]\s*+)?+{_FIGURES}")

# §12.1.3
_CLUSTER = r"\([1-9]\d*+(?>:[1-9]\d*+)?+\)"
_MAPPING = rf"(?>{_CLUSTER})?+\d*+(?>,(?>{_POSITIVE})?+(?>,(?>{_REAL})?+(?>,{_REAL})?+)?+)?+"
INDICES = pattern(
    "glyph mappings such as (2:1)35,50,0,-3;36, with no negative advance", f"{_MAPPING}(?>;{_MAPPING})*+"
)
CARET_STOPS = pattern("hexadecimal digits", "[0-9A-Fa-f]*+")
ESCAPED_STRING = Value(
    'prefixed with "{}" if it starts with "{"', lambda text: not text.startswith("{") or text.startswith("{}")
)

REFERENCE = Value("a resource reference such as {StaticResource key}", RESOURCE_REFERENCE.fullmatch)
IMAGE_SOURCE = Value(
    "a URI or {ColorConvertedBitmap image profile}",
    lambda text: CONVERTED_BITMAP.fullmatch(text) if text.startswith("{") else URI.accepts(text),
)

_LETTERS = {"Lu", "Ll", "Lt", "Lo", "Nl"}
_NAME_CHARACTERS = _LETTERS | {"_", "Mn", "Mc", "Nd"}
NAME = _name("a letter or _ followed by letters, digits and _", _LETTERS | {"_"}, _NAME_CHARACTERS)
STRUCTURE_NAME = _name("a letter followed by letters, digits and _", _LETTERS, _NAME_CHARACTERS | {"Lm"})
XML_ID = identifier(
    Value(
        "an XML name, which starts with a letter or _", re.compile(r"[^\W\d][\w.·\u0300-\u036f-]*").fullmatch
    )
)


# The schema asks for an XML name, but the example in §17.2.2.1 and Windows use any GUID.
_GUID = pattern("a GUID", "[0-9A-Fa-f]{8}(?:-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}")
SPOT_ID = identifier(Value("an XML name or a GUID", lambda text: XML_ID.accepts(text) or _GUID.accepts(text)))


def is_time(text: str) -> bool:
    """Whether a date or time in ISO form, complete or cut short, exists."""
    text = text.strip()
    try:
        datetime.fromisoformat(text + "-01-01"[len(text) - 4 :])
    except ValueError:
        return False
    return True


def time(expected: str, expression: str) -> Value:
    form = pattern(expected, expression)
    return Value(expected, lambda text: form.accepts(text) and is_time(text))


DATE = r"\d{4}-\d\d-\d\d"
ZONE = r"(?:Z|[-+]\d\d:\d\d)"
DATE_TIME = time("a time such as 2006-12-31T23:59:59Z", rf"{DATE}T\d\d:\d\d:\d\d(?:\.\d++)?{ZONE}?")
