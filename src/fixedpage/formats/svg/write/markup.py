"""Numbers, path data and elements as SVG text."""

import base64
import hashlib
import math
import re
from collections.abc import Iterable, Mapping

from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.kernels import kernel

Attributes = dict[str, str | float | None]
"""Attributes whose value is None are left out."""

_LARGEST = 3.4e38  # SVG 1.1 §4.2
_NAME_BYTES = 7
_STEPS = str.maketrans({"M": "M%.7g %.7g", "L": "L%.7g %.7g", "C": "C%.7g %.7g %.7g %.7g %.7g %.7g"})
_ENTITIES = {
    "&": "&amp;",
    "<": "&lt;",
    ">": "&gt;",
    '"': "&quot;",
    "\t": "&#9;",
    "\n": "&#10;",
    "\r": "&#13;",
}
_UNSAFE = re.compile('[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')


@kernel
def escape(text: str) -> str:
    """Text that is safe in XML and HTML, as content or in quotes. What XML cannot hold becomes U+FFFD."""
    return _UNSAFE.sub(lambda match: _ENTITIES.get(match[0], "\ufffd"), text)


@kernel
def number(value: float) -> str:
    """What is beyond SVG's range becomes the nearest number in it."""
    if not -_LARGEST <= value <= _LARGEST:
        value = math.copysign(_LARGEST, value)
    return f"{value + 0.0:.7g}"  # Adding zero turns -0 into 0.


def _finite(text: str) -> str:
    """A shape or a transform would be another if its numbers were cut down."""
    if "inf" in text or "nan" in text:
        raise OverflowError
    return text


def numbers(values: Iterable[float]) -> str:
    return " ".join(map(number, values))


@kernel
def transform(matrix: Matrix | None) -> str | None:
    """The value of a transform attribute, or None if it would do nothing."""
    if matrix is None or matrix == IDENTITY:
        return None
    return "matrix({})".format(_finite(" ".join(f"{value + 0.0:.9g}" for value in matrix)))


def opacity(value: float) -> float | None:
    """The value of an opacity attribute, or None if it would do nothing."""
    return round(value, 4) if value < 1 else None


def content_name(letter: str, content: str) -> str:
    """A name that is the same in whichever process, and on whichever page, it is first needed."""
    digest = hashlib.sha256(content.encode(errors="surrogatepass")).digest()
    return f"{letter}{int.from_bytes(digest[:_NAME_BYTES])}"


def data_uri(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


@kernel
def path_data(geometry: Geometry) -> str:
    return _finite(geometry.verbs.translate(_STEPS) % tuple(geometry.coords))


def rectangle(rect: Rect) -> Attributes:
    return {"x": rect.x0, "y": rect.y0, "width": rect.width, "height": rect.height}


def start_tag(tag: str, attributes: Mapping[str, str | float | None]) -> str:
    pairs = [
        f' {name}="{escape(value) if isinstance(value, str) else number(value)}"'
        for name, value in attributes.items()
        if value is not None
    ]
    return f"<{tag}{''.join(pairs)}>"


@kernel
def element(tag: str, attributes: Mapping[str, str | float | None], content: str = "") -> str:
    """An element around `content`, which is markup."""
    start = start_tag(tag, attributes)
    return f"{start}{content}</{tag}>" if content else start[:-1] + "/>"
