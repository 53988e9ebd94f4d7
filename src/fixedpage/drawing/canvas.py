"""One page to draw on."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from typing import Literal, NamedTuple

from fixedpage import model
from fixedpage.drawing import arguments, images, shapes
from fixedpage.drawing.arguments import Box
from fixedpage.drawing.font import Font
from fixedpage.drawing.navigation import Navigation
from fixedpage.drawing.paints import Paint, Stroke, style_of
from fixedpage.drawing.typesetting import Align, typeset
from fixedpage.errors import Log, UsageError
from fixedpage.fonts.true_text import true_texts
from fixedpage.geometry import IDENTITY, Geometry, Matrix, Pen, Point, Rect
from fixedpage.limits import DEFAULT_LIMITS


class _Level(NamedTuple):
    """Where marks go, the transform from there to the page, and the part of the page that is not clipped."""

    nodes: list[model.Node]
    matrix: Matrix
    visible: Rect | None


class Canvas:
    """A page of a `Drawing`, from `Drawing.add_page`. Later marks cover earlier ones.

    A shape or text that is given neither `fill` nor `stroke` is filled in black.
    """

    def __init__(self, page: model.Page, index: int, navigation: Navigation, log: Log) -> None:
        nodes: list[model.Node] = []
        self._links: list[model.Link] = []
        page.children, page.links = nodes, self._links
        self._page = page
        self._index = index
        self._navigation = navigation
        self._log = log
        self._levels = [_Level(nodes, IDENTITY, page.rect)]

    @property
    def width(self) -> float:
        return self._page.width

    @property
    def height(self) -> float:
        return self._page.height

    def __repr__(self) -> str:
        return f"<fixedpage.Canvas of page {self._index + 1}, {self.width:g} by {self.height:g} pt>"

    # Marks

    def rect(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        *,
        radius: float = 0.0,
        fill: Paint | None = None,
        stroke: Paint | Stroke | None = None,
    ) -> None:
        """A rectangle from a corner: the top left, unless a side is negative. `radius` rounds it."""
        self._draw(shapes.rounded(arguments.rectangle("box", (x, y, width, height)), radius), fill, stroke)

    def ellipse(
        self,
        x: float,
        y: float,
        rx: float,
        ry: float | None = None,
        *,
        fill: Paint | None = None,
        stroke: Paint | Stroke | None = None,
    ) -> None:
        """An ellipse around its centre. With one radius it is a circle."""
        pen = Pen()
        radii = arguments.number("rx", rx, 0), arguments.number("ry", rx if ry is None else ry, 0)
        pen.ellipse(arguments.number("x", x), arguments.number("y", y), *radii)
        self._draw(pen.geometry(), fill, stroke)

    def line(self, points: Iterable[Point], *, stroke: Paint | Stroke = "black") -> None:
        """Straight lines through two points or more."""
        if stroke is None:
            raise arguments.refusal("stroke", "a colour, a gradient or a Stroke", stroke)
        self._draw(shapes.polyline(points, close=False), None, stroke)

    def polygon(
        self, points: Iterable[Point], *, fill: Paint | None = None, stroke: Paint | Stroke | None = None
    ) -> None:
        self._draw(shapes.polyline(points, close=True), fill, stroke)

    def path(
        self,
        data: str,
        *,
        fill: Paint | None = None,
        stroke: Paint | Stroke | None = None,
        even_odd: bool = False,
    ) -> None:
        """Any shape, from path data as in SVG: "M 10 10 h 80 a 40 40 0 0 1 -80 0 z"."""
        self._draw(shapes.path(data, even_odd=even_odd), fill, stroke)

    def _draw(self, geometry: Geometry, fill: Paint | None, stroke: Paint | Stroke | None) -> None:
        self._levels[-1].nodes.append(model.Path(geometry, *style_of(fill, stroke)))

    def text(
        self,
        x: float,
        y: float,
        text: str,
        font: Font | None = None,
        *,
        fill: Paint | None = None,
        stroke: Paint | Stroke | None = None,
        width: float | None = None,
        align: Align = "left",
        valign: Literal["top", "middle", "baseline", "bottom"] = "top",
        line_height: float = 1.2,
    ) -> Box:
        """Draw text, and give the box that it fills.

        With a `width` it wraps, and is aligned between x and x + width; without, it is aligned at x.
        `valign` says what lies at y, and `line_height` is a multiple of the font's size.
        """
        x, y, style = arguments.number("x", x), arguments.number("y", y), style_of(fill, stroke)
        if not isinstance(font, Font | None):
            raise arguments.refusal("font", "a fixedpage.Font", font)
        typeface, language = (font or Font())._typeface, self._page.language
        runs, box, baseline = typeset(
            text, typeface, width=width, line_height=line_height, align=align, language=language
        )
        rises = {"top": 0.0, "middle": box.height / 2, "baseline": baseline, "bottom": box.height}
        y -= rises[arguments.choice("valign", valign, rises)]
        for run in runs:
            run.x, run.y = run.x + x, run.y + y
            run.fill, run.stroke = style
            for glyph, meaning in zip(run.ids, run.texts, strict=True):
                if not glyph and meaning:
                    self._log.warn(f"No font has the character {meaning!r} (U+{ord(meaning[0]):04X}).")
            run.texts = true_texts(run.font, run.ids, run.texts)
        self._levels[-1].nodes.extend(runs)
        return box._replace(x=box.x + x, y=y)

    def image(
        self,
        x: float,
        y: float,
        source: images.ImageSource,
        *,
        width: float | None = None,
        height: float | None = None,
        alt: str | None = None,
    ) -> Box:
        """Draw a file, as a path or bytes, or a Pillow image, and give the box that it fills.

        A side that is not given keeps the proportions. `alt` describes it to people who cannot see it.
        """
        picture = images.load(source)
        box = Box(arguments.number("x", x), arguments.number("y", y), *picture.size(width, height))
        group = picture.placed(Rect.sized(*box))
        group.semantics = None if alt is None else model.Semantics(alt=arguments.string("alt", alt))
        self._levels[-1].nodes.append(group)
        return box

    # What applies to all marks inside a `with` block

    def transform(
        self,
        *,
        translate: Point = (0.0, 0.0),
        rotate: float = 0.0,
        scale: float | Point = 1.0,
        matrix: Sequence[float] = IDENTITY,
    ) -> AbstractContextManager[None]:
        """Move the origin, turn clockwise about it by degrees, scale, and apply a matrix as in SVG."""
        values = [
            arguments.number("matrix", each) for each in arguments.items("matrix", matrix, "six numbers", 6)
        ]
        factors = arguments.point("scale", scale if isinstance(scale, Iterable) else (scale, scale))
        whole = Matrix(*values).then(Matrix.scaling(*factors))
        whole = whole.then(Matrix.rotation(arguments.number("rotate", rotate)))
        return self._inside(
            model.Group((), whole.then(Matrix.translation(*arguments.point("translate", translate))))
        )

    def clip(
        self, area: str | Sequence[float], *, radius: float = 0.0, even_odd: bool = False
    ) -> AbstractContextManager[None]:
        """Show only what is inside path data, or inside a box whose corners `radius` rounds."""
        if isinstance(area, str):
            return self._inside(model.Group((), clip=shapes.path(area, even_odd=even_odd)))
        return self._inside(model.Group((), clip=shapes.rounded(arguments.rectangle("area", area), radius)))

    def opacity(self, opacity: float) -> AbstractContextManager[None]:
        """Fade the marks as one, from 0 (unseen) to 1."""
        return self._inside(model.Group((), opacity=arguments.number("opacity", opacity, 0, 1)))

    @contextmanager
    def _inside(self, group: model.Group) -> Iterator[None]:
        outside, matrix, visible = self._levels[-1]
        matrix = group.transform.then(matrix) if group.transform else matrix
        DEFAULT_LIMITS.require("depth", len(self._levels), "The drawing")
        if not sum(map(abs, matrix)) < 1e12:
            raise UsageError("Together the transforms enlarge or move the drawing too far.")
        if group.clip:
            box = group.clip.bounds()
            visible = box and box.transformed(matrix).intersection(visible)
        nodes: list[model.Node] = []
        group.children = nodes
        outside.append(group)
        self._levels.append(_Level(nodes, matrix, visible))
        try:
            yield
        finally:
            self._levels.pop()

    # Navigation

    def link(self, box: Sequence[float], target: str) -> None:
        """Make a box lead to a web or mail address, or to an anchor on any page, as "#name"."""
        _, matrix, visible = self._levels[-1]
        area = arguments.rectangle("box", box).transformed(matrix).intersection(visible)
        resolved = self._navigation.target(target)
        if area:
            self._links.append(model.Link(area, resolved))

    def anchor(self, name: str, y: float = 0.0) -> None:
        """Name a place on this page for links to lead to."""
        self._navigation.add_anchor(name, self._place(y))

    def bookmark(self, title: str, y: float = 0.0, *, level: int = 1) -> None:
        """Add an entry to the outline. One of level 2 goes under the last of level 1, and so on."""
        self._navigation.add_bookmark(title, self._place(y), level)

    def _place(self, y: float) -> model.Destination:
        _, top = self._levels[-1].matrix.apply(0.0, arguments.number("y", y))
        return model.Destination(self._index, 0.0, top)
