"""Runs Type 1 charstrings to get their outlines and widths (Adobe Type 1 Font Format, chapters 6 and 8).

Hints are left out.
"""

from fontTools.encodings.StandardEncoding import StandardEncoding

from fixedpage.errors import InputError
from fixedpage.fonts.charstrings import FIRST_NUMBER_BYTE, LONG_NUMBER, short_number
from fixedpage.fonts.type1 import Type1
from fixedpage.geometry import Geometry, Pen
from fixedpage.limits import MAX_TYPE1_CALL_DEPTH, MAX_TYPE1_EXTRA_STEPS, MAX_TYPE1_STEPS_PER_BYTE

_CLOSEPATH, _CALLSUBR, _RETURN, _ESCAPE, _HSBW, _ENDCHAR = 9, 10, 11, 12, 13, 14
_ESCAPED = 1200  # is added to the second byte of a two-byte operator
_SEAC, _SBW, _DIV, _CALLOTHERSUBR, _POP = 1206, 1207, 1212, 1216, 1217

# For each path operator: its verb, and where on the stack each relative coordinate is (None for zero).
_PATH_OPERATORS: dict[int, tuple[str, tuple[int | None, ...]]] = {
    21: ("M", (-2, -1)),  # rmoveto
    22: ("M", (-1, None)),  # hmoveto
    4: ("M", (None, -1)),  # vmoveto
    5: ("L", (-2, -1)),  # rlineto
    6: ("L", (-1, None)),  # hlineto
    7: ("L", (None, -1)),  # vlineto
    8: ("C", (-6, -5, -4, -3, -2, -1)),  # rrcurveto
    30: ("C", (None, -4, -3, -2, -1, None)),  # vhcurveto
    31: ("C", (-4, None, -3, -2, None, -1)),  # hvcurveto
}
_END_FLEX, _START_FLEX, _FLEX_POINT = 0, 1, 2
_FLEX_COORDINATES = 14  # of a reference point and two curves
_BLEND_RESULTS = {14: 1, 15: 2, 16: 3, 17: 4, 18: 6}  # How many values each multiple master OtherSubr gives.
_LARGEST_NUMBER = 2**31


def draw_glyphs(font: Type1) -> tuple[dict[str, tuple[Geometry, float]], bool]:
    """Each glyph's outline and width in glyph space, and whether any is broken.

    A broken glyph keeps what was drawn before the fault.
    """
    interpreter = _Interpreter(font)
    glyphs = {name: interpreter.draw(code) for name, code in font.charstrings.items()}
    return glyphs, interpreter.has_failed


class _Interpreter:
    def __init__(self, font: Type1) -> None:
        self.font = font
        self.has_failed = False
        self.weights = font.numbers("WeightVector")
        size = sum(map(len, [*font.charstrings.values(), *font.subrs.values()]))
        self.steps_left = MAX_TYPE1_STEPS_PER_BYTE * size + MAX_TYPE1_EXTRA_STEPS

    def draw(self, code: bytes) -> tuple[Geometry, float]:
        self.pen = Pen()
        self.width: float | None = None
        try:
            self._start(code, 0, 0, 0)
        except (LookupError, ArithmeticError, ValueError):
            self.has_failed = True
        return self.pen.geometry(), self.width or 0.0

    def _start(self, code: bytes, x: float, y: float, depth: int) -> None:
        """Run a whole charstring, with its origin at (x, y)."""
        self.stack: list[float] = []
        self.postscript_stack: list[float] = []
        self.flex: list[float] | None = None
        self.x, self.y = x, y
        self.is_drawing = False
        self._run(code, depth)

    def _run(self, code: bytes, depth: int) -> bool:
        """Run a charstring or subroutine. True when the glyph has ended."""
        self.steps_left -= len(code) + 1
        if depth > MAX_TYPE1_CALL_DEPTH or self.steps_left < 0:
            raise InputError("has subroutines that do not end.")
        stack, at = self.stack, 0
        while at < len(code):
            byte = code[at]
            if byte == LONG_NUMBER:
                stack.append(int.from_bytes(code[at + 1 : at + 5], signed=True))
                at += 5
            elif byte >= FIRST_NUMBER_BYTE:
                number, at = short_number(code, at)
                stack.append(number)
            elif byte == _RETURN:
                return False
            else:
                operator = byte
                at += 1
                if byte == _ESCAPE:
                    operator = _ESCAPED + code[at]
                    at += 1
                if self._operate(operator, depth):
                    return True
        return False

    def _operate(self, operator: int, depth: int) -> bool:
        """Carry out one operator. True when the glyph has ended."""
        stack = self.stack
        if operator == _CALLSUBR:
            subroutine = self.font.subrs.get(int(stack.pop()), b"")
            return self._run(subroutine, depth + 1)
        if operator == _DIV:
            quotient = stack[-2] / stack[-1]
            stack[-2:] = [max(-_LARGEST_NUMBER, min(quotient, _LARGEST_NUMBER))]
        elif operator == _CALLOTHERSUBR:
            number = int(stack.pop())
            count = int(stack.pop())
            arguments = [stack.pop() for _ in range(count)]
            self._other_subr(number, arguments[::-1])
        elif operator == _POP:
            stack.append(self.postscript_stack.pop() if self.postscript_stack else 0)
        else:
            self._operate_on_outline(operator, depth)
            stack.clear()
        return operator in (_ENDCHAR, _SEAC)

    def _operate_on_outline(self, operator: int, depth: int) -> None:
        stack = self.stack
        if operator in _PATH_OPERATORS:
            self._extend_path(*_PATH_OPERATORS[operator])
        elif operator == _HSBW:
            self._set_metrics(stack[-2], 0, stack[-1])
        elif operator == _SBW:
            x, y, width = stack[-4:-1]
            self._set_metrics(x, y, width)
        elif operator == _SEAC:
            self._compose_accent(stack[-5:], depth)
        elif operator in (_CLOSEPATH, _ENDCHAR):
            self.pen.close()
            self.is_drawing = False

    def _set_metrics(self, bearing_x: float, bearing_y: float, width: float) -> None:
        self.x += bearing_x
        self.y += bearing_y
        if self.width is None:  # The parts of an accented glyph have widths too.
            self.width = width

    def _extend_path(self, verb: str, operands: tuple[int | None, ...]) -> None:
        start = self.x, self.y
        points: list[float] = []
        for across, up in zip(operands[::2], operands[1::2], strict=True):
            self.x += self._operand(across)
            self.y += self._operand(up)
            points += (self.x, self.y)
        if verb == "L":
            self._begin_contour(*start)
            self.pen.line(*points)
        elif verb == "C":
            self._begin_contour(*start)
            self.pen.cubic(*points)
        elif self.flex is None:  # Within a flex, moves only collect its points.
            self.is_drawing = False

    def _operand(self, place: int | None) -> float:
        return 0.0 if place is None else self.stack[place]

    def _begin_contour(self, x: float, y: float) -> None:
        """Start a contour here, unless one is under way."""
        if not self.is_drawing:
            self.pen.close()
            self.pen.move(x, y)
            self.is_drawing = True

    def _other_subr(self, number: int, arguments: list[float]) -> None:
        results = arguments
        if number == _START_FLEX:
            self._begin_contour(self.x, self.y)
            self.flex = []
        elif number == _FLEX_POINT and self.flex is not None:
            self.flex += (self.x, self.y)
        elif number == _END_FLEX and self.flex is not None:
            if len(self.flex) == _FLEX_COORDINATES:
                self.pen.cubic(*self.flex[2:8])
                self.pen.cubic(*self.flex[8:])
            self.flex = None
            results = arguments[1:]
        elif number in _BLEND_RESULTS and self.weights:
            results = self._blend(arguments, _BLEND_RESULTS[number])
        self.postscript_stack = results[::-1]

    def _blend(self, arguments: list[float], count: int) -> list[float]:
        """`count` values of the first master, each moved by its weighted deltas in the other masters."""
        deltas = iter(arguments[count:])
        results = []
        for base in arguments[:count]:
            change = sum(weight * next(deltas, 0) for weight in self.weights[1:])
            results.append(base + change)
        return results

    def _compose_accent(self, operands: list[float], depth: int) -> None:
        """The seac operator: two glyphs of the standard encoding, the second one moved."""
        accent_bearing, dx, dy, base, accent = operands
        accent_x = self.x + dx - accent_bearing
        self._start(self._standard_charstring(base), 0.0, 0.0, depth + 1)
        self._start(self._standard_charstring(accent), accent_x, dy, depth + 1)

    def _standard_charstring(self, code: float) -> bytes:
        return self.font.charstrings.get(StandardEncoding[int(code)], b"")
