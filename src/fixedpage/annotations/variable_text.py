"""Variable text: the font and colour that a DA string sets, and lines laid out in them (§12.7.3.3)."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from fixedpage.annotations.style import device_color, gray
from fixedpage.color import Color
from fixedpage.fonts import Font, Style
from fixedpage.fonts.style_names import family_of_name, style_of_name
from fixedpage.fonts.true_text import true_texts
from fixedpage.geometry import Matrix, Rect
from fixedpage.limits import MAX_FIELD_CHARACTERS
from fixedpage.model import Dictionary, Glyphs, Group, Node
from fixedpage.model.values import as_dictionary, as_text

ASCENT = 0.8
"""How far below the top of a line its baseline is, in ems, whatever the font."""

# The names under which Acrobat has the standard fonts, which files use without defining them.
SHORT_NAMES = {
    "Helv": "Helvetica",
    "HeBo": "Helvetica-Bold",
    "HeOb": "Helvetica-Oblique",
    "HeBO": "Helvetica-BoldOblique",
    "TiRo": "Times-Roman",
    "TiBo": "Times-Bold",
    "TiIt": "Times-Italic",
    "TiBI": "Times-BoldItalic",
    "Cour": "Courier",
    "CoBo": "Courier-Bold",
    "CoOb": "Courier-Oblique",
    "CoBO": "Courier-BoldOblique",
    "Symb": "Symbol",
    "ZaDb": "ZapfDingbats",
}
_TOKEN = re.compile(r"/([^\s/]*)|([-+]?(?:\d{1,9}\.?\d*|\.\d+))|([A-Za-z]+)")
_CHANNELS = {"g": 1, "rg": 3, "k": 4}


class Lettering(NamedTuple):
    """Text is drawn with y up. A size of 0 asks for the largest that fits."""

    font_name: str = "Helvetica"
    size: float = 0.0
    color: Color = gray(0)

    @staticmethod
    def of(appearance: str, form: Dictionary) -> "Lettering":
        """`appearance` is a DA string, whose fonts are in the resources of `form`."""
        found, name, numbers = Lettering(), "", list[float]()
        for given, number, operator in _TOKEN.findall(appearance):
            name = given or name
            if number:
                numbers.append(float(number))
            elif operator == "Tf" and numbers:
                name = re.sub("#([0-9A-Fa-f]{2})", lambda escape: chr(int(escape[1], 16)), name)
                font = as_dictionary(as_dictionary(as_dictionary(form.get("DR")).get("Font")).get(name))
                name = as_text(font.get("BaseFont")) or SHORT_NAMES.get(name, name)
                found = found._replace(font_name=name, size=abs(numbers[-1]))
            elif operator in _CHANNELS:
                found = found._replace(color=device_color(numbers[-_CHANNELS[operator] :]) or found.color)
            if operator:
                numbers.clear()
        return found

    def width(self, text: str) -> float:
        return _ems(self.font_name, text[:MAX_FIELD_CHARACTERS]) * self.size

    def line(self, text: str, x: float, y: float) -> list[Node]:
        """One line, from the left end of its baseline."""
        runs, pen = list(self.runs(text)), 0.0
        for run in runs:
            run.x, pen = pen, pen + sum(run.advances) * self.size
        return [Group(runs, Matrix(1.0, 0.0, 0.0, -1.0, x, y))] if runs else []

    def aligned(self, text: str, box: Rect, y: float, quadding: int) -> list[Node]:
        """One line between the sides of `box`: 0 is to the left, 1 centred and 2 to the right."""
        spare = (box.width - self.width(text)) * quadding / 2 if quadding in (1, 2) else 0.0
        return self.line(text, box.x0 + spare, y)

    def block(self, text: str, box: Rect, quadding: int, leading: float) -> list[Node]:
        """Wrapped text from the top of `box`, as far as it can show. `leading` is in ems."""
        nodes: list[Node] = []
        for number, line in enumerate(self.wrapped(text, box.width)):
            y = box.y1 - self.size * (ASCENT + number * leading)
            if y < box.y0 - 2 * self.size:
                break
            nodes += self.aligned(line, box, y, quadding)
        return nodes

    def wrapped(self, text: str, width: float) -> Iterator[str]:
        """Lines break after spaces, and inside a word only if it is wider than a line."""
        for paragraph in re.split("\r\n|[\r\n\u2028\u2029]", text[:MAX_FIELD_CHARACTERS]):
            line, used = "", 0.0
            for word in (found[0] for found in re.finditer(r"[^ ]+ *| +", paragraph.replace("\t", " "))):
                for piece in word if self.width(word.rstrip(" ")) > width else [word]:
                    if line and piece != " " and used + self.width(piece.rstrip(" ")) > width:
                        yield line.rstrip(" ")
                        line, used = "", 0.0
                    line, used = line + piece, used + self.width(piece)
            yield line.rstrip(" ")

    def _font(self, style: Style) -> Font:
        from fixedpage.fonts.matching import find_font
        from fixedpage.fonts.standard14 import standard_face, standard_font

        if standard := standard_font(self.font_name):
            return standard_face(standard)
        return find_font([self.font_name, family_of_name(self.font_name)], style)

    def runs(self, text: str) -> Iterator[Glyphs]:
        """Viewers neither kern form text nor give it ligatures."""
        from fixedpage.fonts.bidi import is_rtl
        from fixedpage.fonts.shaping import itemize, shape

        text, style = text[:MAX_FIELD_CHARACTERS], style_of_name(self.font_name)
        for start, end, font, level, script in itemize(
            text, [self._font(style)], rtl=is_rtl(text), style=style
        ):
            rtl = bool(level % 2)
            ids, advances, offsets, texts = shape(
                font, text[start:end], rtl=rtl, script=script, features={"kern": 0, "liga": 0}
            )
            moved = [(x, -y) for x, y in offsets] if any(map(any, offsets)) else None
            if ids:
                said = true_texts(font, ids, texts)
                yield Glyphs(font, self.size, 0.0, 0.0, ids, advances, said, self.color, None, moved, rtl)


@lru_cache(maxsize=1024)
def _ems(font_name: str, text: str) -> float:
    return sum(sum(run.advances) for run in Lettering(font_name).runs(text))
