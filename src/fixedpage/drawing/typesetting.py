"""Text as lines of shaped glyphs."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from fixedpage.drawing import arguments
from fixedpage.drawing.arguments import Box
from fixedpage.drawing.line_breaking import SOFT_HYPHEN, wrapped
from fixedpage.fonts import Font, Style, bidi
from fixedpage.fonts.shaping import Item, itemize, shape
from fixedpage.model import Glyphs
from fixedpage.model.nodes import BOLD_WIDENING

Align = Literal["left", "center", "right", "justify"]

_SHARES: dict[Align, float] = {"left": 0.0, "center": 0.5, "right": 1.0, "justify": 0.0}
_LINE_END = re.compile("\r\n|[\n\r\v\f\x85\u2028\u2029]")
_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\ud800-\udfff]")
_TAB = 8


class Typeface(NamedTuple):
    faces: Sequence[Font]
    """Each character takes the first that has it."""
    style: Style
    size: float


class Block(NamedTuple):
    """Glyphs without paint. The top of the first line is at y = 0."""

    runs: list[Glyphs]
    box: Box
    baseline: float


def typeset(
    text: str,
    typeface: Typeface,
    *,
    width: float | None,
    line_height: float,
    align: Align = "left",
    language: str | None = None,
) -> Block:
    """Lines are aligned between 0 and `width`, or else about x = 0."""
    width = None if width is None else arguments.positive("width", width)
    share = _SHARES[arguments.choice("align", align, _SHARES)]
    pitch = arguments.positive("line_height", line_height) * typeface.size
    face, setter = typeface.faces[0], _Setter(typeface, language)
    baseline = (pitch + (face.ascent + face.descent) * typeface.size) / 2  # half the leading lies above

    runs: list[Glyphs] = []
    spans: list[tuple[float, float]] = []
    for paragraph in _LINE_END.split(arguments.string("text", text)):
        paragraph = _CONTROL.sub("", paragraph.expandtabs(_TAB))
        rtl = bidi.is_rtl(paragraph)
        lines = setter.lines(paragraph, rtl, width) if width else [paragraph]
        for number, line in enumerate(lines, 1):
            own = [run for _, run in setter.runs(line.replace(SOFT_HYPHEN, ""), rtl)]
            if align == "justify" and width and number < len(lines):
                _justify(own, width)
            x = left = ((width or 0.0) - _length(own)) * (1.0 if align == "justify" and rtl else share)
            for run in own:
                run.x, run.y = x, baseline + pitch * len(spans)
                x += _length([run])
            runs += own
            spans.append((left, x))
    left, right = min(span[0] for span in spans), max(span[1] for span in spans)
    return Block(runs, Box(left, 0.0, right - left, pitch * len(spans)), baseline)


class _Setter(NamedTuple):
    typeface: Typeface
    language: str | None

    def runs(self, text: str, rtl: bool) -> Iterator[tuple[Item, Glyphs]]:
        """From left to right. A style that a face lacks is simulated."""
        faces, style, size = self.typeface
        for item in itemize(text, faces, rtl=rtl, style=style) if text else ():
            font, is_rtl = item.font, item.level % 2 == 1
            shaped = shape(
                font, text[item.start : item.end], rtl=is_rtl, script=item.script, language=self.language
            )
            run = Glyphs(font, size, 0.0, 0.0, shaped.ids, shaped.advances, shaped.texts, rtl=is_rtl)
            run.bold = style.weight > 500 >= font.style.weight
            run.italic = style.italic and not (font.style.italic or font.italic_angle)
            if run.bold:
                run.advances = [advance and advance + BOLD_WIDENING for advance in run.advances]
            if any(dx or dy for dx, dy in shaped.offsets):
                run.offsets = [(dx, -dy) for dx, dy in shaped.offsets]
            if run.ids:
                yield item, run

    def lines(self, paragraph: str, rtl: bool, width: float) -> list[str]:
        advances = [0.0] * len(paragraph)
        for item, run in self.runs(paragraph, rtl):
            # A cluster's advance goes to its first character.
            start = end = item.end if run.rtl else item.start
            for text, advance in zip(run.texts, run.advances, strict=True):
                if text:
                    start, end = (start - len(text), start) if run.rtl else (end, end + len(text))
                advances[min(start, item.end - 1)] += advance * run.size
        hyphen = _length([run for _, run in self.runs("-", False)])
        return list(wrapped(paragraph, advances, width, hyphen))


def _length(runs: list[Glyphs]) -> float:
    return sum(sum(run.advances) * run.size for run in runs)


def _justify(runs: list[Glyphs], width: float) -> None:
    """Widen the spaces until the line has this width."""
    spaces = sum(text == " " for run in runs for text in run.texts)
    if spaces:
        extra = (width - _length(runs)) / spaces
        for run in runs:
            pairs = zip(run.texts, run.advances, strict=True)
            run.advances = [advance + extra / run.size * (text == " ") for text, advance in pairs]
