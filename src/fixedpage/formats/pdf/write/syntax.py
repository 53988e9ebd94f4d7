"""The spelling of numbers, names, strings and paths (ISO 32000-1 §7.3). All of it is ASCII."""

import re
from collections.abc import Sequence

from fixedpage.geometry import Geometry
from fixedpage.kernels import kernel
from fixedpage.memo import Memo

_LARGEST = 1e30
_IRREGULAR = re.compile(rb"[^!-~]|[#%()/<>\[\]{}]")
_ESCAPED = re.compile(rb"[^ -~]|[()\\]")
_PATH_OPERATORS = str.maketrans(
    {"M": "%.7g %.7g m ", "L": "%.7g %.7g l ", "C": "%.7g %.7g %.7g %.7g %.7g %.7g c\n", "Z": "h "}
)


class Token(str):
    """A value that is already spelled out."""

    __slots__ = ()


@kernel
def number(value: float) -> str:
    text = f"{value + 0.0:.7g}"  # -0.0 becomes 0.0
    if "e" not in text and "n" not in text:
        return text
    # PDF has no exponents, infinities or NaNs, and a long run of digits is only safe as a real.
    if not abs(value) > 1e-16:
        return "0"
    return f"{value:.18f}".rstrip("0") if abs(value) < 1 else f"{max(-_LARGEST, min(_LARGEST, value)):.1f}"


@kernel
def numbers(values: Sequence[float]) -> str:
    return " ".join(map(number, values))


def name(text: str) -> str:
    data = text.encode("utf-8", "surrogateescape").replace(b"\0", b"")
    return "/" + _IRREGULAR.sub(lambda match: b"#%02X" % match[0][0], data).decode()


names = Memo(name, most=4096)


@kernel
def string(data: bytes) -> str:
    if data.isalnum():
        return f"({data.decode()})"
    escaped = _ESCAPED.sub(lambda match: b"\\%03o" % match[0][0], data)
    return f"({escaped.decode()})" if len(escaped) <= 2 * len(data) else f"<{data.hex()}>"


@kernel
def path(geometry: Geometry) -> str:
    """Operators that construct the path, with white space at the end."""
    template = geometry.verbs.translate(_PATH_OPERATORS)
    text = template % tuple(geometry.coords)
    if "e" in text or "n" in text or "-0 " in text:
        return template.replace("%.7g", "%s") % tuple(map(number, geometry.coords))
    return text


@kernel
def area(geometry: Geometry) -> str:
    """Like `path`, where the direction and starting point do not matter."""
    c = geometry.coords
    if geometry.is_rect:
        return numbers((c[0], c[1], c[4] - c[0], c[5] - c[1])) + " re "
    return path(geometry)
