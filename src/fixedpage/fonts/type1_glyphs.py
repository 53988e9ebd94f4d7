"""Runs Type 1 charstrings to get their outlines and widths. Hints are left out."""

from contextlib import suppress

from fontTools.encodings.StandardEncoding import StandardEncoding

from fixedpage.errors import InputError
from fixedpage.fonts.type1 import Type1
from fixedpage.geometry import Geometry, Pen

_CLOSEPATH, _CALLSUBR, _RETURN, _ESCAPE, _HSBW, _ENDCHAR = 9, 10, 11, 12, 13, 14
_SEAC, _SBW, _DIV, _CALLOTHERSUBR, _POP = 1206, 1207, 1212, 1216, 1217

# For each path operator: its verb, and which operand each relative coordinate is (None for zero).
_PATHS: dict[int, tuple[str, tuple[int | None, ...]]] = {
    21: ("M", (-2, -1)),
    22: ("M", (-1, None)),
    4: ("M", (None, -1)),
    5: ("L", (-2, -1)),
    6: ("L", (-1, None)),
    7: ("L", (None, -1)),
    8: ("C", (-6, -5, -4, -3, -2, -1)),
    30: ("C", (None, -4, -3, -2, -1, None)),
    31: ("C", (-4, None, -3, -2, None, -1)),
}
_END_FLEX, _START_FLEX, _FLEX_POINT = 0, 1, 2
_BLENDED = {14: 1, 15: 2, 16: 3, 17: 4, 18: 6}  # How many values each multiple master OtherSubr gives.
_DEEPEST = 16
_STEPS_PER_BYTE = 50


def draw_glyphs(font: Type1) -> dict[str, tuple[Geometry, float]]:
    """Each glyph's outline and width in glyph space. A broken glyph keeps what was drawn before the fault."""
    machine = _Machine(font)
    return {name: machine.draw(code) for name, code in font.charstrings.items()}


class _Machine:
    def __init__(self, font: Type1) -> None:
        self.font = font
        self.weights = font.numbers("WeightVector")
        size = sum(map(len, [*font.charstrings.values(), *font.subrs.values()]))
        self.steps_left = _STEPS_PER_BYTE * size + 100_000

    def draw(self, code: bytes) -> tuple[Geometry, float]:
        self.pen = Pen()
        self.width: float | None = None
        with suppress(LookupError, ArithmeticError, ValueError):
            self._start(code, 0, 0, 0)
        return self.pen.geometry(), self.width or 0.0

    def _start(self, code: bytes, x: float, y: float, depth: int) -> None:
        self.stack: list[float] = []
        self.results: list[float] = []
        self.flex: list[float] | None = None
        self.x, self.y = x, y
        self.is_drawing = False
        self._run(code, depth)

    def _run(self, code: bytes, depth: int) -> bool:
        """True when the glyph has ended."""
        self.steps_left -= len(code) + 1
        if depth > _DEEPEST or self.steps_left < 0:
            raise InputError("has subroutines that do not end.")
        stack, at = self.stack, 0
        while at < len(code):
            byte = code[at]
            at += 1
            if byte == 255:
                stack.append(int.from_bytes(code[at : (at := at + 4)], signed=True))
            elif byte >= 247:
                stack.append(((byte - 247) % 4 * 256 + code[at] + 108) * (1 if byte < 251 else -1))
                at += 1
            elif byte >= 32:
                stack.append(byte - 139)
            elif byte == _RETURN:
                return False
            elif byte == _CALLSUBR:
                if self._run(self.font.subrs.get(int(stack.pop()), b""), depth + 1):
                    return True
            elif self._operate(1200 + code[(at := at + 1) - 1] if byte == _ESCAPE else byte, depth):
                return True
        return False

    def _operate(self, operator: int, depth: int) -> bool:
        stack = self.stack
        if operator == _DIV:
            stack[-2:] = [max(-(2**31), min(stack[-2] / stack[-1], 2**31))]
        elif operator == _CALLOTHERSUBR:
            number, count = int(stack.pop()), int(stack.pop())
            self._other_subr(number, [stack.pop() for _ in range(count)][::-1])
        elif operator == _POP:
            stack.append(self.results.pop() if self.results else 0)
        else:
            if operator in _PATHS:
                self._follow(*_PATHS[operator])
            elif operator in (_HSBW, _SBW):
                x, y, width = (stack[-2], 0, stack[-1]) if operator == _HSBW else stack[-4:-1]
                self.x, self.y = self.x + x, self.y + y
                self.width = width if self.width is None else self.width
            elif operator == _SEAC:
                self._compose(*stack[-5:], depth=depth)
            elif operator in (_CLOSEPATH, _ENDCHAR):
                self.pen.close()
                self.is_drawing = False
            stack.clear()
        return operator in (_ENDCHAR, _SEAC)

    def _follow(self, verb: str, operands: tuple[int | None, ...]) -> None:
        start = self.x, self.y
        points = [0.0 if operand is None else self.stack[operand] for operand in operands]
        for at in range(0, len(points), 2):
            self.x = points[at] = self.x + points[at]
            self.y = points[at + 1] = self.y + points[at + 1]
        if verb != "M":
            self._put_down(*start)
            (self.pen.line if verb == "L" else self.pen.cubic)(*points)
        elif self.flex is None:
            self.is_drawing = False

    def _put_down(self, x: float, y: float) -> None:
        if not self.is_drawing:
            self.pen.close()
            self.pen.move(x, y)
            self.is_drawing = True

    def _other_subr(self, number: int, args: list[float]) -> None:
        if number == _START_FLEX:
            self._put_down(self.x, self.y)
            self.flex = []
        elif number == _FLEX_POINT and self.flex is not None:
            self.flex += (self.x, self.y)
        elif number == _END_FLEX and self.flex is not None:
            if len(self.flex) == 14:  # The first point is only a reference.
                self.pen.cubic(*self.flex[2:8])
                self.pen.cubic(*self.flex[8:])
            self.flex, args = None, args[1:]
        elif number in _BLENDED and self.weights:
            deltas = iter(args[_BLENDED[number] :])
            masters = self.weights[1:]
            args = [base + sum(w * next(deltas, 0) for w in masters) for base in args[: _BLENDED[number]]]
        self.results = args[::-1]

    def _compose(self, *args: float, depth: int) -> None:
        """The seac operator: two glyphs of the standard encoding, the second one moved."""
        accent_bearing, dx, dy, base, accent = args
        for code, x, y in ((base, 0.0, 0.0), (accent, self.x + dx - accent_bearing, dy)):
            self._start(self.font.charstrings.get(StandardEncoding[int(code)], b""), x, y, depth + 1)
