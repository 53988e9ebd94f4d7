"""Reads the advance widths in Type 2 charstrings (Adobe Technical Note 5177). HarfBuzz draws them."""

from fixedpage.fonts.cff import DEFAULT_WIDTH, NOMINAL_WIDTH, Cff
from fixedpage.limits import MAX_CHARSTRING_WIDTH_STEPS

_CALLSUBR, _RETURN, _ESCAPE, _CALLGSUBR = 10, 11, 12, 29
_DIV = 12
_ONE_OPERAND = (4, 22)  # vmoveto and hmoveto. The other operators that can come first take an even number.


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
        at += 1
        if byte == 28:
            stack.append(int.from_bytes(code[at : (at := at + 2)], signed=True))
        elif byte == 255:
            stack.append(int.from_bytes(code[at : (at := at + 4)], signed=True) / 0x10000)
        elif byte >= 247:
            stack.append(((byte - 247) % 4 * 256 + code[at] + 108) * (1 if byte < 251 else -1))
            at += 1
        elif byte >= 32:
            stack.append(byte - 139)
        elif byte in (_CALLSUBR, _CALLGSUBR):
            called = subrs if byte == _CALLSUBR else global_subrs
            bias = 107 if len(called) < 1240 else 1131 if len(called) < 33900 else 32768
            callers.append((code, at))
            code, at = called[int(stack.pop()) + bias], 0
        elif byte == _RETURN:
            code, at = callers.pop()
        elif byte == _ESCAPE:
            if code[at] == _DIV:
                stack[-2:] = [stack[-2] / stack[-1]]
            at += 1
        else:
            return stack[0] if stack and len(stack) % 2 != (byte in _ONE_OPERAND) else None
    return None
