"""One content stream: its operators, its resources, and the graphics state that they have set."""

from math import hypot
from typing import NamedTuple, cast

from fixedpage.color import LINEAR_RGB, Color, DeviceSpace, IccBased, cmyk_profile
from fixedpage.color.context_color import pdf_color
from fixedpage.fonts import Font
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.color_spaces import intent_of, is_archivable
from fixedpage.formats.pdf.write.corrections import Corrections
from fixedpage.formats.pdf.write.file_resources import FileResources
from fixedpage.formats.pdf.write.graphics_state import GraphicsState
from fixedpage.formats.pdf.write.objects import SEPARATOR, Entries
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.formats.pdf.write.text import FontInStream, is_simple
from fixedpage.formats.pdf.write.text_syntax import Origin, adjustment_step
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.lower.crop import closed, cropped
from fixedpage.memo import Memo
from fixedpage.model import Dictionary, Glyphs, Stream, Stroke

FARTHEST_COORDINATE = 30_000  # viewers that count in 16 bits overflow a little beyond it
MAX_SAVE_DEPTH = 20  # viewers need only support 28 (ISO 32000-1 annex C), and a path takes a few more
END_TEXT = "ET"

_CAPS = {"flat": 0, "round": 1, "square": 2}
_JOINS = {"miter": 0, "round": 1, "bevel": 2}
_CLIP_SLACK = 0.1  # the share of a pixel that a clip must cover to keep it
_DECIMALS = 4  # of colour components and alphas
_CACHE_SIZE = 4096
# How far a glyph may be from its place, in the page's units.
_GLYPH_TOLERANCE = 0.0625  # half a dot at 600 dpi
_CLOSE_GLYPH_TOLERANCE = 0.02
_EMPTY_PATH = "0 0 0 0 re "


class _ColorOperators(NamedTuple):
    """ISO 32000-1 table 74."""

    device: dict[int, str]
    """By the number of components."""
    space: str
    color: str


_FILLING = _ColorOperators({1: "g", 3: "rg", 4: "k"}, "cs", "scn")
_STROKING = _ColorOperators({1: "G", 3: "RG", 4: "K"}, "CS", "SCN")


def _spell_components(components: tuple[float, ...]) -> str:
    return "".join(f"{round(each, _DECIMALS):.4g} " for each in components)


spelled_components: dict[tuple[float, ...], str] = Memo(_spell_components, _CACHE_SIZE)


class ContentStream:
    """Collects operators, and leaves out those that would not change the graphics state.

    A stream inherits its caller's state, so nothing is taken for granted but an alpha of 1, which
    the caller sees to.
    """

    def __init__(
        self, file: FileResources, box: Rect, corrections: Corrections, placement: Matrix = IDENTITY
    ) -> None:
        self.file = file
        self.box = box
        """All that can show, in the stream's initial space."""
        self.corrections = corrections
        self.state = GraphicsState(placement, placement.stretch)
        corrections.begin(self.state, box)
        self.saved: list[GraphicsState] = []
        self.is_from_pdf = False
        """Content that was PDF before keeps its forms and patterns as they are, and looks as it did."""
        self.overlap = 1.0
        """How many copies of the stream fall on one place, through the patterns that it is part of."""
        self.depth = 0
        """How many forms and patterns it lies within."""
        self.operators: list[str] = []
        self.emit = self.operators.append
        self.line: Origin | None = None
        """Where the last line of text began, if the next one in its text object may start from there."""
        self._resources: dict[str, dict[str, str]] = {}
        self.fonts: dict[str, FontInStream] = {}

    def inner(self, box: Rect, copy: Matrix | None = None) -> "ContentStream":
        """A stream for a form or pattern of this one. If it is repeated, `copy` places one of the copies."""
        if copy is None:
            inner = ContentStream(self.file, box, self.corrections, self.to_page())
        else:
            inner = ContentStream(self.file, box, self.corrections.for_copies(), copy.then(self.to_page()))
        inner.is_from_pdf = self.is_from_pdf
        inner.overlap = self.overlap
        inner.depth = self.depth + 1
        self.file.form_depth = max(self.file.form_depth, inner.depth)
        return inner

    # Coordinates

    def to_page(self) -> Matrix:
        return self.state.to_page()

    def visible(self) -> Rect | None:
        """All that can show, in user space."""
        inverse = self.state.matrix.inverse()
        return inverse and self.box.transformed(inverse)

    def crop_box(self, geometry: Geometry) -> Rect | None:
        """What to crop a path to, if it reaches further than viewers can follow."""
        if self.is_from_pdf or hypot(*geometry.coords) * self.state.scale < FARTHEST_COORDINATE:
            return None
        box, visible = geometry.bounds(), self.visible()
        if not (box and visible):
            return None
        if max(map(abs, box.transformed(self.to_page()))) < FARTHEST_COORDINATE:
            return None
        surroundings = visible.padded(max(visible.width, visible.height))
        return None if surroundings.contains(box) else visible

    def area(self, geometry: Geometry) -> str:
        """The operators for a path to fill or clip with."""
        if hypot(*geometry.coords) > FARTHEST_COORDINATE and (box := self.crop_box(geometry)):
            return syntax.area(cropped(closed(geometry), box))
        return syntax.area(geometry) or _EMPTY_PATH

    # The graphics state

    def save(self) -> None:
        self.saved.append(self.state.copy())
        self.emit("q")

    def restore(self) -> None:
        self.state = self.saved.pop()
        self.emit("Q")

    def transform(self, matrix: Matrix) -> None:
        self.state.matrix = matrix.then(self.state.matrix)
        self.state.scale = self.to_page().stretch
        self.emit(syntax.numbers(matrix) + " cm")

    def clip(self, geometry: Geometry, slack: float = _CLIP_SLACK) -> None:
        geometry = self.corrections.clip(geometry, self.state, slack)
        self.emit(self.area(geometry) + ("W* n" if geometry.even_odd else "W n"))

    def set_parameters(self, entries: Entries) -> None:
        """Apply a graphics state parameter dictionary."""
        self.emit(self.resource("ExtGState", dict(entries)) + " gs")

    def set_alpha(self, alpha: float) -> None:
        if alpha != self.state.alpha:
            self.state.alpha = alpha
            self.set_parameters({"ca": round(alpha, _DECIMALS), "CA": round(alpha, _DECIMALS)})

    def set_fill(self, color: Color) -> None:
        state = self.state
        if color is not state.fill:
            if color != state.fill:
                self._set_color(color, _FILLING)
            state.fill = color
        if color.alpha != state.alpha:
            self.set_alpha(color.alpha)

    def set_stroke(self, color: Color) -> None:
        if color != self.state.stroke:
            self.state.stroke = color
            self._set_color(color, _STROKING)
        self.set_alpha(color.alpha)

    def set_pattern(self, pattern: object, *, stroking: bool) -> None:
        name = self.resource("Pattern", self.file.objects.add(pattern))
        operators = _STROKING if stroking else _FILLING
        self.state.fill = self.state.stroke = None
        self.emit(f"/Pattern {operators.space} {name} {operators.color}")

    def _set_color(self, color: Color, operators: _ColorOperators) -> None:
        space = None
        if color.space is not None and color.space != LINEAR_RGB and self.corrections.keeps_color_spaces:
            _, _, space, values = pdf_color(color)
        if space is None or (self.file.purpose.archival and not is_archivable(space)):
            self.emit(spelled_components[color.rgb] + operators.device[3])
        elif isinstance(space, DeviceSpace):
            self.emit(f"{syntax.numbers(values)} {operators.device[space.channels]}")
        else:
            self._set_intent(intent_of(space))
            name = self.resource("ColorSpace", self.file.spaces[space])
            self.emit(f"{name} {operators.space} {syntax.numbers(values)} {operators.color}")

    def _set_intent(self, intent: str | None) -> None:
        if intent != self.state.intent:
            self.state.intent = intent
            self.emit(f"/{intent or 'RelativeColorimetric'} ri")

    def set_line_style(self, stroke: Stroke) -> None:
        """The stroke must have caps and joins that PDF has."""
        number = syntax.number
        phase = stroke.dash_offset % sum(stroke.dashes) if stroke.dashes else 0
        style = (
            f"{number(stroke.width)} w {_CAPS[stroke.start_cap]} J {_JOINS[stroke.join]} j "
            f"{number(stroke.miter_limit)} M[{syntax.numbers(stroke.dashes)}]{number(phase)} d"
        )
        if style != self.state.line_style:
            self.state.line_style = style
            self.emit(style)

    # Text

    def font_in_stream(self, font: Font) -> FontInStream:
        used = self.fonts.get(font.key)
        if used is None:
            one_byte = is_simple(font) and not self.file.purpose.embeds_all_fonts
            used = self.fonts[font.key] = FontInStream(font, f"F{len(self.fonts)}", one_byte=one_byte)
        return used

    def set_font(self, font: Font, size: float) -> FontInStream:
        used, state = self.font_in_stream(font), self.state
        if state.font is not used or state.font_size != size:
            state.font, state.font_size = used, size
            self.emit(f"/{used.resource} {syntax.number(size)} Tf")
        return used

    @property
    def glyph_tolerance(self) -> float:
        """Text that was PDF before, or is about to become pixels, keeps closer to its places."""
        is_close = self.is_from_pdf or self.file.purpose.for_pdfium
        return _CLOSE_GLYPH_TOLERANCE if is_close else _GLYPH_TOLERANCE

    def begin_text(self, *, joins: bool) -> None:
        """If it `joins`, a text object that has only just ended goes on."""
        if joins and self.operators and self.operators[-1] is END_TEXT:
            self.operators.pop()
        else:
            self.emit("BT")
            self.line = None

    def show(self, run: Glyphs) -> None:
        """For inside a text object."""
        font = self.set_font(run.font, run.size)
        step = adjustment_step(run.size * self.state.scale, self.glyph_tolerance)
        operators, self.line = font.show(run, step, self.line)
        self.emit(operators)

    # Resources

    def resource(self, category: str, value: object, prefix: str = "") -> str:
        """The name, with its slash, under which the stream has this value."""
        names = self._resources.setdefault(category, {})
        unused_name = f"{prefix or category[0]}{len(names)}"
        return "/" + names.setdefault(self.file.objects.encode(value), unused_name)

    def properties(self, value: object) -> str:
        """A marked-content property list, which can stand in the stream unless it refers to objects."""
        encoded = self.file.objects.encode(value)
        if SEPARATOR in encoded:
            return self.resource("Properties", Token(encoded), "M") + " "
        return encoded

    def paint_xobject(self, xobject: object, alpha: float = 1.0) -> None:
        self.set_alpha(alpha)
        self.emit(self.resource("XObject", xobject) + " Do")

    # The finished stream

    def data(self) -> bytes:
        return "\n".join(self.operators).encode("latin-1")

    def stream(self, entries: Entries) -> Stream:
        """The complete stream of a form or pattern."""
        return Stream(cast(Dictionary, {**entries, "Resources": self.resources()}), self.data())

    def resources(self) -> Token:
        """The resource dictionary, once the stream is complete."""
        file = self.file
        entries: dict[str, dict[str, Token]] = {}
        for category, names in self._resources.items():
            entries[category] = {name: Token(value) for value, name in names.items()}
        if self.fonts:
            entries["Font"] = {
                each.resource: file.font(each.font, each.use()) for each in self.fonts.values()
            }
        if file.purpose.archival:  # the output intent is RGB, so CMYK needs a profile of its own
            entries.setdefault("ColorSpace", {})["DefaultCMYK"] = file.spaces[IccBased(cmyk_profile())]
        return Token(file.objects.encode(entries))
