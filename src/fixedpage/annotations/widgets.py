"""Form fields with their values (ISO 32000-1 §12.5.6.19, §12.7.4)."""

from typing import NamedTuple

from fixedpage.annotations.free_text import plain_text, turned
from fixedpage.annotations.shapes import ellipse
from fixedpage.annotations.style import Border, color_of, gray, inset, painted, through
from fixedpage.annotations.variable_text import ASCENT, Lettering
from fixedpage.color import Color
from fixedpage.geometry import Geometry, Matrix, Rect
from fixedpage.limits import MAX_COMB_CELLS, MAX_INHERITANCE_DEPTH
from fixedpage.model import Dictionary, Form, Group, Node, Value
from fixedpage.model.typed_values import as_floats, as_integer, as_name, one_or_many
from fixedpage.model.values import as_dictionary, as_list, as_text

# The bits of Ff (tables 226, 228 and 230)
_MULTILINE, _PASSWORD, _RADIO, _PUSH_BUTTON, _COMBO, _COMB = (1 << bit for bit in (12, 13, 15, 16, 17, 24))
_INHERITED = ("FT", "Ff", "V", "RV", "DA", "Q", "MaxLen", "Opt", "I", "TI", "AA")
_CENTRED = 1  # a value of Q
_AUTOMATIC_SIZES = (12.0, 10.0, 8.0, 6.0, 4.0)
_LEADING = 1.116
_SELECTED = Color((0.6, 0.75, 0.85))
# The codes in ZapfDingbats that mark a button which is on.
_MARKS = {"4": "✔", "l": "●", "8": "✘", "u": "◆", "n": "■", "H": "★"}


def widget(annotation: Dictionary, form: Dictionary, rect: Rect) -> Form | None:
    if not rect.width or not rect.height:
        return None
    entries, looks = _with_inherited(annotation, form), as_dictionary(annotation.get("MK"))
    box, matrix = turned(rect, as_integer(looks.get("R")))
    lettering = Lettering.of(as_text(entries.get("DA")), form)
    field = _Field(entries, looks, as_integer(entries.get("Ff")), box, Border.of(annotation), lettering)
    nodes, value = field.frame(), field.value()
    if value:
        nodes.append(Group(value, clip=Geometry.rectangle(inset(box, field.border.width))))
    return Form(nodes, box, Matrix(*matrix[:4])) if nodes else None


def shows_value(shown: str, annotation: Dictionary, form: Dictionary) -> bool:
    """Whether an appearance with this text is true to its field, as far as text can tell."""
    entries = _with_inherited(annotation, form)
    kind = as_name(entries.get("FT"))
    if kind == "Tx":
        wanted = _field_text(entries)
    elif kind != "Ch":
        return True
    elif as_integer(entries.get("Ff")) & _COMBO:
        chosen = "".join(map(as_text, one_or_many(entries.get("V"))[:1]))
        wanted = dict(map(_option, as_list(entries.get("Opt")))).get(chosen, chosen)
    else:
        return False  # the text of a list box does not tell what is chosen
    # A script, which is never run, may have made $1,200.50 of 1200.5.
    if wanted and "F" in as_dictionary(entries.get("AA")):
        return _significant(wanted) == _significant(shown)
    return "".join(wanted.split()) == "".join(shown.split())


def _significant(text: str) -> str:
    """The digits of a formatted number without the zeros around them, or the letters of any other text."""
    digits = "".join(filter(str.isdigit, text))
    return digits.strip("0") if digits else "".join(filter(str.isalpha, text))


def _field_text(entries: Dictionary) -> str:
    text = plain_text(entries.get("V"), entries.get("RV"))
    return "*" * len(text) if as_integer(entries.get("Ff")) & _PASSWORD else text


def _with_inherited(annotation: Dictionary, form: Dictionary) -> Dictionary:
    chain = [annotation]
    while len(chain) < MAX_INHERITANCE_DEPTH and (parent := as_dictionary(chain[-1].get("Parent"))):
        chain.append(parent)
    inherited = {key: field[key] for field in (form, *chain[::-1]) for key in _INHERITED if key in field}
    return inherited | annotation


class _Field(NamedTuple):
    """A widget annotation with the entries that it inherits from its field."""

    entries: Dictionary
    looks: Dictionary
    """The appearance characteristics, MK."""
    flags: int
    box: Rect
    border: Border
    lettering: Lettering

    @property
    def kind(self) -> str:
        return as_name(self.entries.get("FT"))

    @property
    def mark(self) -> str:
        return _MARKS.get(as_text(self.looks.get("CA")), _MARKS["l" if self.flags & _RADIO else "4"])

    @property
    def cells(self) -> int:
        """How many equal cells a comb field has, and 0 for any other field."""
        is_comb = self.kind == "Tx" and self.flags & (_COMB | _MULTILINE | _PASSWORD) == _COMB
        return min(max(as_integer(self.entries.get("MaxLen")), 0), MAX_COMB_CELLS) if is_comb else 0

    @property
    def room(self) -> Rect:
        """The box inside the border and its padding."""
        return inset(self.box, self.border.width * (3 if self.border.style in ("B", "I") else 2))

    def frame(self) -> list[Node]:
        box, border = self.box, self.border
        background, stroke = color_of(self.looks.get("BG")), border.stroke(color_of(self.looks.get("BC")))
        edge = inset(box, border.width / 2)
        if self.kind == "Btn" and self.flags & _RADIO and self.mark == _MARKS["l"]:
            radius = min(edge.width, edge.height) / 2
            x, y = box.width / 2, box.height / 2
            return painted(ellipse(Rect(x, y, x, y).padded(radius)), background, stroke)
        nodes = painted(Geometry.rectangle(box), background)
        if border.style == "U":
            return nodes + painted(through([(0.0, edge.y0), (box.x1, edge.y0)]), None, stroke)
        if border.style in ("B", "I") and stroke:
            outer, inner = inset(box, border.width).corners, inset(box, 2 * border.width).corners
            shades = (gray(1), gray(0.5)) if border.style == "B" else (gray(0.5), gray(0.75))
            for corner, shade in zip((3, 1), shades, strict=True):
                points = [outer[0], outer[corner], outer[2], inner[2], inner[corner], inner[0]]
                nodes += painted(through(points, closed=True), shade)
        for x in (box.width * cell / self.cells for cell in range(1, self.cells)):
            nodes += painted(through([(x, 0.0), (x, box.y1)]), None, stroke)
        return nodes + painted(Geometry.rectangle(edge), None, stroke)

    def value(self) -> list[Node]:
        if self.kind == "Btn":
            if self.flags & _PUSH_BUTTON:
                return self._line(as_text(self.looks.get("CA")), _CENTRED)
            return self._check()
        if self.kind == "Ch":
            return self._choice()
        return self._text() if self.kind == "Tx" else []

    def _text(self) -> list[Node]:
        text, room = _field_text(self.entries), self.room
        quadding, lettering = as_integer(self.entries.get("Q")), self.lettering
        if self.cells:
            return self._comb(text, quadding)
        if not self.flags & _MULTILINE:
            return self._line(text, quadding)
        sizes = [lettering.size] if lettering.size else _AUTOMATIC_SIZES
        for size in sizes:
            lettering = lettering._replace(size=size)
            if len(list(lettering.wrapped(text, room.width))) * size * _LEADING <= room.height:
                break
        room = room._replace(y1=room.y1 - (1 - ASCENT) * lettering.size)
        return lettering.block(text, room, quadding, _LEADING)

    def _comb(self, text: str, quadding: int) -> list[Node]:
        """One character in each cell."""
        width = self.box.width / self.cells
        spare_cells = max(self.cells - len(text), 0)
        first = spare_cells * min(max(quadding, 0), 2) // 2
        lettering = self.lettering._replace(size=self.lettering.size or min(self.room.height, width))
        y = self._baseline(lettering.size)
        nodes: list[Node] = []
        for character, cell in zip(text, range(first, self.cells), strict=False):
            nodes += lettering.aligned(character, Rect.sized(width * cell, 0.0, width, 0.0), y, _CENTRED)
        return nodes

    def _line(self, text: str, quadding: int) -> list[Node]:
        """One line, midway between the top and the bottom."""
        text, room, lettering = " ".join(text.splitlines()), self.room, self.lettering
        if not lettering.size:
            natural = lettering._replace(size=1.0).width(text) or 1.0
            lettering = lettering._replace(size=max(min(room.height, room.width / natural), 1.0))
        return lettering.aligned(text, room, self._baseline(lettering.size), quadding)

    def _baseline(self, size: float) -> float:
        return (self.box.height + size) / 2 - ASCENT * size

    def _choice(self) -> list[Node]:
        options = [_option(item) for item in as_list(self.entries.get("Opt"))]
        chosen = [as_text(item) for item in one_or_many(self.entries.get("V"))]
        quadding = as_integer(self.entries.get("Q"))
        if self.flags & _COMBO:
            return self._line(dict(options).get(chosen[0], chosen[0]), quadding) if chosen else []
        indices = () if chosen else as_floats(self.entries.get("I"))
        lettering = self.lettering._replace(size=self.lettering.size or 12.0)
        top, height, room = self.room.y1, lettering.size * _LEADING, self.room
        first = max(as_integer(self.entries.get("TI")), 0)
        nodes: list[Node] = []
        for index, (exported, shown) in enumerate(options[first:], first):
            if exported in chosen or index in indices:
                nodes += painted(Geometry.rectangle(Rect(0.0, top - height, self.box.x1, top)), _SELECTED)
            nodes += lettering.aligned(shown, room, top - (height + lettering.size * 0.6) / 2, quadding)
            if (top := top - height) < 0:
                break
        return nodes

    def _check(self) -> list[Node]:
        """The mark of a check box or radio button that is on."""
        # Radio buttons share their field's value, so only AS tells which of them is chosen.
        is_shared = self.flags & _RADIO and "T" not in self.entries
        state = as_text(self.entries.get("AS", None if is_shared else self.entries.get("V")))
        if state in ("", "Off"):
            return []
        natural = min(self.box.width, self.box.height) * (0.55 if self.mark == _MARKS["l"] else 0.75)
        lettering = Lettering("ZapfDingbats", self.lettering.size or natural, self.lettering.color)
        return lettering.aligned(self.mark, self.box, self.box.height / 2 - 0.35 * lettering.size, 1)


def _option(item: Value) -> tuple[str, str]:
    """The value that an option exports, and the text that it shows."""
    texts = [as_text(each) for each in one_or_many(item)] or [""]
    return texts[0], texts[-1]
