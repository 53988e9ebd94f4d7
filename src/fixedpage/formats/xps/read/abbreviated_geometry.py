"""The abbreviated geometry syntax (XPS §11.2.3 and annex F)."""

import re
from collections.abc import Callable

from fixedpage.errors import InputError
from fixedpage.formats.xps.read.values import LARGEST, number, quoted
from fixedpage.geometry import Geometry, Pen
from fixedpage.kernels import kernel

_ARITY = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "Q": 4, "S": 4, "A": 7}
_FILL_RULE = re.compile(r"\s*F\s*([01])")
_COMMAND = re.compile(r"([^-+.,0-9eE\s])([-+.,0-9eE\s]*)")
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[^,\s]")


@kernel
def parse(text: str) -> Geometry:
    even_odd = True
    if rule := _FILL_RULE.match(text):
        even_odd = rule[1] == "0"
        text = text[rule.end() :]
    return _parse_commands(text).geometry(even_odd=even_odd)


@kernel
def separator_count(text: str) -> int:
    """About as many as it has numbers."""
    return text.count(" ") + text.count(",")


def _parse_commands(text: str) -> Pen:
    pen = Pen()
    before, *rest = _COMMAND.split(text)
    if before.strip():
        raise InputError(f"The path data {quoted(text)} does not begin with a command.")
    after_cubic = False
    for letter, arguments in zip(rest[::3], rest[1::3], strict=True):
        command, values = letter.upper(), _numbers(arguments)
        if command == "Z" and not values:
            pen.close()
            after_cubic = False
            continue
        arity = _ARITY.get(command)
        if not arity or not values or len(values) % arity:
            raise InputError(f"The path data has a bad command, {quoted(letter + arguments.rstrip())}.")
        if letter == "L":
            pen.polyline(values)
            after_cubic = False
            continue
        for start in range(0, len(values), arity):
            args = values[start : start + arity]
            _step(pen, "L" if start and command == "M" else command, letter != command, args, after_cubic)
            after_cubic = command in "CS"
    return pen


def _numbers(text: str) -> list[float]:
    try:
        values = list(map(float, text.replace(",", " ").split()))
        if -LARGEST < sum(values) < LARGEST:
            return values
    except ValueError:
        pass  # a sign may be all that parts two numbers
    return [number(word) for word in _NUMBER.findall(text)]


def _step(pen: Pen, command: str, relative: bool, args: list[float], after_cubic: bool) -> None:
    x, y = (pen.x, pen.y) if relative else (0.0, 0.0)
    if command == "H":
        pen.line(x + args[0], pen.y)
    elif command == "V":
        pen.line(pen.x, y + args[0])
    elif command == "A":
        pen.arc(args[0], args[1], args[2], bool(args[3]), bool(args[4]), x + args[5], y + args[6])
    else:
        if relative:
            for at in range(0, len(args), 2):
                args[at] += x
                args[at + 1] += y
        if command == "S":
            control_x, control_y = pen.coords[-4:-2] if after_cubic else (pen.x, pen.y)
            args[:0] = 2 * pen.x - control_x, 2 * pen.y - control_y
        _DRAW[command](pen, *args)


_DRAW: dict[str, Callable[..., None]] = {
    "M": Pen.move,
    "L": Pen.line,
    "C": Pen.cubic,
    "S": Pen.cubic,
    "Q": Pen.quadratic,
}
