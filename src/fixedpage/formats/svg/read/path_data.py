"""The path data of the `d` attribute (SVG 1.1 §8.3)."""

import re
from typing import NamedTuple

from fixedpage.formats.svg.read.values import NUMBER, leading_numbers
from fixedpage.geometry import Geometry, Pen

_COMMAND = re.compile(r"([MmZzLlHhVvCcSsQqTtAa])")
_ARITY = {"M": 2, "Z": 0, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}
_ARC = re.compile("".join(rf"[\s,]*((?>{part}))" for part in (*[NUMBER] * 3, "[01]", "[01]", NUMBER, NUMBER)))


class PathData(NamedTuple):
    geometry: Geometry
    complete: bool = True
    """False if the data has an error. The geometry then holds what came before it."""
    joints: frozenset[int] = frozenset()
    """The steps that end inside an arc, and so not at a vertex."""


def parse_path(text: str) -> PathData:
    pen = Pen()
    before, *parts = _COMMAND.split(text)
    if before.strip() or (parts and parts[0] not in "Mm"):
        return PathData(pen.geometry(), text.strip() == "none")
    joints: list[int] = []
    previous, complete = "", True
    control = (0.0, 0.0)
    for letter, arguments in zip(parts[::2], parts[1::2], strict=True):
        command = letter.upper()
        values, complete = _arc_numbers(arguments) if command == "A" else leading_numbers(arguments)
        if arity := _ARITY[command]:
            complete = complete and bool(values) and not len(values) % arity
        else:
            pen.close()
            previous, complete, values = command, complete and not values, []
        for at in range(0, len(values) - arity + 1, arity) if values else ():
            x, y = (0.0, 0.0) if letter == command else (pen.x, pen.y)
            v = values[at : at + arity]
            if command == "C":
                control = x + v[2], y + v[3]
                pen.cubic(x + v[0], y + v[1], *control, x + v[4], y + v[5])
            elif command == "M" and not at:
                pen.move(x + v[0], y + v[1])
            elif command in "ML":
                pen.line(x + v[0], y + v[1])
            elif command == "H":
                pen.line(x + v[0], pen.y)
            elif command == "V":
                pen.line(pen.x, y + v[0])
            elif command == "A":
                first = len(pen.verbs)
                pen.arc(v[0], v[1], v[2], bool(v[3]), bool(v[4]), x + v[5], y + v[6])
                joints += range(first, len(pen.verbs) - 1)
            else:
                smooth = previous in ("CS" if command == "S" else "QT")
                mirrored = (2 * pen.x - control[0], 2 * pen.y - control[1]) if smooth else (pen.x, pen.y)
                control = mirrored if command == "T" else (x + v[0], y + v[1])
                if command == "S":
                    pen.cubic(*mirrored, *control, x + v[2], y + v[3])
                else:
                    pen.quadratic(*control, x + v[-2], y + v[-1])
            previous = command
        if not complete:
            break
    return PathData(pen.geometry(), complete, frozenset(joints))


def _arc_numbers(text: str) -> tuple[list[float], bool]:
    """The flags of an arc need no separators, so they cannot be read as numbers."""
    words: list[str] = []
    at = 0
    while match := _ARC.match(text, at):
        words += match.groups()
        at = match.end()
    values, complete = leading_numbers(" ".join(words))
    return values, complete and not text[at:].strip(", \t\r\n")
