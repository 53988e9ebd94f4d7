"""One content stream: its operators, its resources, and the graphics state that they have set."""

from collections.abc import Callable
from math import hypot
from typing import cast

from fixedpage.color import LINEAR_RGB, Color, DeviceSpace, IccBased, cmyk_profile
from fixedpage.color.context_color import pdf_color
from fixedpage.fonts import Font
from fixedpage.formats.pdf.write import syntax
from fixedpage.formats.pdf.write.color_spaces import intent_of, is_archivable
from fixedpage.formats.pdf.write.file_resources import FileResources
from fixedpage.formats.pdf.write.objects import SEPARATOR, Entries
from fixedpage.formats.pdf.write.pdfium_corrections import frame_on_pixels, on_pixels
from fixedpage.formats.pdf.write.syntax import Token
from fixedpage.formats.pdf.write.text import FontInStream
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Rect
from fixedpage.lower.crop import closed, cropped
from fixedpage.memo import Memo
from fixedpage.model import Dictionary, Stream, Stroke

_CAPS = {"flat": 0, "round": 1, "square": 2}
_JOINS = {"miter": 0, "round": 1, "bevel": 2}
_FAR = 30_000
_PATH_CACHE_SIZE = 4096
_DEVICE_OPERATORS = {1: "g", 3: "rg", 4: "k"}

_rgb: dict[tuple[float, ...], str] = Memo(lambda rgb: "".join(f"{round(each, 4):.4g} " for each in rgb), 4096)


class ContentStream:
    """Operators that would not change the state are left out.

    A stream inherits its caller's state, so nothing is taken for granted but an alpha of 1, which
    the caller sees to.
    """

    def __init__(
        self, file: FileResources, box: Rect, placement: Matrix = IDENTITY, *, is_repeated: bool = False
    ) -> None:
        """`placement` is from the stream's initial space to the page's. If it is repeated, for one copy."""
        self.file = file
        self._placement = placement
        self._is_repeated = is_repeated
        self.is_placed_on_screen = file.purpose.for_pdfium and not is_repeated
        self.is_native = False
        """It was PDF before, so its forms and patterns stay forms and patterns, and look as they did."""
        self.overlap = 1.0
        """How many copies of the stream fall on one place, through the patterns that it is part of."""
        self.box = box
        """All that can show, in the stream's initial space."""
        self.operators: list[str] = []
        self.emit = self.operators.append
        self.matrix = IDENTITY
        """From user space to the stream's initial space."""
        self._fill: Color | None = None
        self._stroke: Color | None = None
        self._line = ""
        self._font: tuple[str, float] | None = None
        self._alpha = 1.0
        self._intent: str | None = None
        self.saved: list[
            tuple[Matrix, Color | None, Color | None, str, tuple[str, float] | None, float, str | None]
        ] = []
        self._resources: dict[str, dict[str, str]] = {}
        self._fonts: dict[str, FontInStream] = {}
        self._areas: dict[int, tuple[Geometry, str]] = {}

    def save(self) -> None:
        self.saved.append(
            (self.matrix, self._fill, self._stroke, self._line, self._font, self._alpha, self._intent)
        )
        self.emit("q")

    def restore(self) -> None:
        self.matrix, self._fill, self._stroke, self._line, self._font, self._alpha, self._intent = (
            self.saved.pop()
        )
        self.emit("Q")

    def transform(self, matrix: Matrix) -> None:
        self.matrix = matrix.then(self.matrix)
        self.emit(syntax.numbers(matrix) + " cm")

    def inner(self, box: Rect, copy: Matrix | None = None) -> "ContentStream":
        """A stream for this one to draw: once as it is, or many times, of which one is placed by `copy`."""
        placement = copy.then(self.to_page()) if copy else self.to_page()
        inner = ContentStream(self.file, box, placement, is_repeated=self._is_repeated or copy is not None)
        inner.is_native, inner.overlap = self.is_native, self.overlap
        return inner

    def to_page(self) -> Matrix:
        """From user space to the page's default space, whose units are pixels if it is for the screen."""
        return self.matrix.then(self._placement)

    def visible(self) -> Rect | None:
        """All that can show, in user space."""
        inverse = self.matrix.inverse()
        return inverse and self.box.transformed(inverse)

    def area(self, geometry: Geometry) -> str:
        """The path to fill or clip with. Pages use the same clip over and over."""
        known = self._areas.get(id(geometry))
        if known is None:
            if hypot(*geometry.coords) > _FAR and (box := self.window(geometry)):
                return syntax.area(cropped(closed(geometry), box))
            if len(self._areas) == _PATH_CACHE_SIZE:
                self._areas.clear()
            known = self._areas[id(geometry)] = geometry, syntax.area(geometry) or "0 0 0 0 re "
        return known[1]

    def window(self, geometry: Geometry) -> Rect | None:
        """What to crop the outline to, if it reaches further than viewers can follow."""
        if self.is_native or hypot(*geometry.coords) * self.to_page().stretch < _FAR:
            return None
        box, visible = geometry.bounds(), self.visible()
        if not (box and visible) or max(map(abs, box.transformed(self.to_page()))) < _FAR:
            return None
        return None if visible.padded(max(visible.width, visible.height)).contains(box) else visible

    def clip(self, geometry: Geometry, slack: float = 0.1) -> None:
        if self.is_placed_on_screen and (rect := geometry.as_rect()):
            geometry = Geometry.rectangle(on_pixels(rect, self.to_page(), slack))
        elif self.is_placed_on_screen:
            geometry = frame_on_pixels(geometry, self.to_page())
        self.emit(self.area(geometry) + ("W* n" if geometry.even_odd else "W n"))

    def resource(self, category: str, value: object, prefix: str = "") -> str:
        """The name, with its slash, under which the stream has this value."""
        names = self._resources.setdefault(category, {})
        return "/" + names.setdefault(self.file.objects.encode(value), f"{prefix or category[0]}{len(names)}")

    def properties(self, value: object) -> str:
        """A marked-content property list, which can stand in the stream unless it refers to objects."""
        encoded = self.file.objects.encode(value)
        return self.resource("Properties", Token(encoded), "M") + " " if SEPARATOR in encoded else encoded

    def set_state(self, entries: Entries) -> None:
        self.emit(self.resource("ExtGState", dict(entries)) + " gs")

    def set_alpha(self, alpha: float) -> None:
        if alpha != self._alpha:
            self._alpha = alpha
            self.set_state({"ca": round(alpha, 4), "CA": round(alpha, 4)})

    def set_fill(self, color: Color) -> None:
        if color is not self._fill:
            if color != self._fill:
                self.emit(self._color(color, "{0} cs {1} scn", str.lower))
            self._fill = color
        if color.alpha != self._alpha:
            self.set_alpha(color.alpha)

    def set_stroke(self, color: Color) -> None:
        if color != self._stroke:
            self._stroke = color
            self.emit(self._color(color, "{0} CS {1} SCN", str.upper))
        self.set_alpha(color.alpha)

    def set_pattern(self, pattern: object, *, stroking: bool) -> None:
        name = self.resource("Pattern", self.file.objects.add(pattern))
        self._fill = self._stroke = None
        self.emit(f"/Pattern CS {name} SCN" if stroking else f"/Pattern cs {name} scn")

    def _color(self, color: Color, template: str, case: Callable[[str], str]) -> str:
        if color.space is None or color.space == LINEAR_RGB or self.file.purpose.for_pdfium:
            return _rgb[color.rgb] + case("rg")
        _, _, space, values = pdf_color(color)
        if space is None or (self.file.purpose.archival and not is_archivable(space)):
            return _rgb[color.rgb] + case("rg")
        if isinstance(space, DeviceSpace):
            return f"{syntax.numbers(values)} {case(_DEVICE_OPERATORS[space.channels])}"
        if (intent := intent_of(space)) != self._intent:
            self._intent = intent
            self.emit(f"/{intent or 'RelativeColorimetric'} ri")
        return template.format(self.resource("ColorSpace", self.file.spaces[space]), syntax.numbers(values))

    def set_line(self, stroke: Stroke) -> None:
        """The stroke must be plain."""
        number = syntax.number
        phase = stroke.dash_offset % sum(stroke.dashes) if stroke.dashes else 0
        line = (
            f"{number(stroke.width)} w {_CAPS[stroke.start_cap]} J {_JOINS[stroke.join]} j "
            f"{number(stroke.miter_limit)} M[{syntax.numbers(stroke.dashes)}]{number(phase)} d"
        )
        if line != self._line:
            self._line = line
            self.emit(line)

    def set_font(self, font: Font, size: float) -> FontInStream:
        used = self._fonts.get(font.key)
        if used is None:
            used = self._fonts[font.key] = FontInStream(
                font, f"F{len(self._fonts)}", self.file.spellings[font]
            )
        if self._font != (font.key, size):
            self._font = font.key, size
            self.emit(f"/{used.resource} {syntax.recurring[size]} Tf")
        return used

    def data(self) -> bytes:
        return "\n".join(self.operators).encode()

    def stream(self, entries: Entries) -> Stream:
        """The complete stream of a form or pattern."""
        return Stream(cast(Dictionary, {**entries, "Resources": self.resources()}), self.data())

    def resources(self) -> Token:
        """The resource dictionary, once the stream is complete."""
        file = self.file
        entries = {
            category: {name: Token(value) for value, name in names.items()}
            for category, names in self._resources.items()
        }
        if self._fonts:
            entries["Font"] = {
                each.resource: file.font(each.font, each.use()) for each in self._fonts.values()
            }
        if file.purpose.archival:  # the output intent is RGB, so CMYK needs a profile of its own
            entries.setdefault("ColorSpace", {})["DefaultCMYK"] = file.spaces[IccBased(cmyk_profile())]
        return Token(file.objects.encode(entries))
