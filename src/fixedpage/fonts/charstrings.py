"""Reads the advance widths in Type 2 charstrings (Adobe Technical Note 5177). HarfBuzz draws them."""

from fixedpage.fonts.cff import DEFAULT_WIDTH, NOMINAL_WIDTH, Cff
from fixedpage.limits import MAX_CHARSTRING_WIDTH_STEPS

FIRST_NUMBER_BYTE, LONG_NUMBER = 32, 255

_CALLSUBR, _RETURN, _ESCAPE, _CALLGSUBR = 10, 11, 12, 29
_SHORTINT = 28
_DIV = 12
_ONE_OPERAND = (4, 22)  # vmoveto and hmoveto. The other operators that can come first take an even number.


def short_number(code: bytes, at: int) -> tuple[int, int]:
    """The number of one or two bytes that begins at `at`, and where it ends. Type 1 codes it alike."""
    first = code[at]
    if first < 247:
        return first - 139, at + 1
    if first < 251:
        return (first - 247) * 256 + code[at + 1] + 108, at + 2
    return -(first - 251) * 256 - code[at + 1] - 108, at + 2


def _bias(subrs: list[bytes]) -> int:
    """What is added to the number of a subroutine."""
    if len(subrs) < 1240:
        return 107
    return 1131 if len(subrs) < 33900 else 32768


def cff_widths(font: Cff) -> list[float]:
    """The width of every glyph, in its own glyph space."""
    widths = []
    for glyph, charstring in enumerate(font.charstrings):
        font_dict = font.font_dicts[font.fd_select[glyph] if font.fd_select else 0]
        try:
            width = _stated_width(charstring, font_dict.subrs, font.global_subrs)
        except (IndexError, ZeroDivisionError):
            width = None
        base = font_dict.private.get(DEFAULT_WIDTH if width is None else NOMINAL_WIDTH, [0])[-1]
        widths.append(base + (width or 0))
    return widths


def _stated_width(code: bytes, subrs: list[bytes], global_subrs: list[bytes]) -> float | None:
    """The surplus operand of the first operator that clears the stack."""
    stack: list[float] = []
    callers: list[tuple[bytes, int]] = []
    at = 0
    for _ in range(MAX_CHARSTRING_WIDTH_STEPS):
        byte = code[at] if at < len(code) else _RETURN
        if FIRST_NUMBER_BYTE <= byte < LONG_NUMBER:
            number, at = short_number(code, at)
            stack.append(number)
            continue
        at += 1
        if byte == _SHORTINT:
            stack.append(int.from_bytes(code[at : at + 2], signed=True))
            at += 2
        elif byte == LONG_NUMBER:
            stack.append(int.from_bytes(code[at : at + 4], signed=True) / 0x10000)
            at += 4
        elif byte in (_CALLSUBR, _CALLGSUBR):
            called = subrs if byte == _CALLSUBR else global_subrs
            callers.append((code, at))
            code, at = called[int(stack.pop()) + _bias(called)], 0
        elif byte == _RETURN:
            code, at = callers.pop()
        elif byte == _ESCAPE:
            if code[at] == _DIV:
                stack[-2:] = [stack[-2] / stack[-1]]
            at += 1
        else:
            has_surplus = len(stack) % 2 != (byte in _ONE_OPERAND)
            return stack[0] if stack and has_surplus else None
    return None
