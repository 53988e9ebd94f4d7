"""The parts of the graphics state that a content stream keeps track of (ISO 32000-1 §8.4)."""

from dataclasses import dataclass

from fixedpage.color import Color
from fixedpage.formats.pdf.write.text import FontInStream
from fixedpage.geometry import IDENTITY, Matrix, Rect


@dataclass(slots=True)
class GraphicsState:
    """A colour, line style or font that is None is unknown, and has to be set before it is used."""

    placement: Matrix
    """From the stream's initial space to the page's. For a stream that is repeated, that of one copy."""
    scale: float
    """The stretch from user space to the page's."""
    matrix: Matrix = IDENTITY
    """From user space to the stream's initial space."""
    fill: Color | None = None
    stroke: Color | None = None
    line_style: str | None = None
    """The operators that set the width, caps, joins and dashes."""
    font: FontInStream | None = None
    font_size: float = 0.0
    alpha: float = 1.0
    intent: str | None = None
    clip_box: Rect | None = None
    """Bounds of the clip in the page's space. They are kept only where painted pixels are charged for."""

    def copy(self) -> "GraphicsState":
        return GraphicsState(
            self.placement,
            self.scale,
            self.matrix,
            self.fill,
            self.stroke,
            self.line_style,
            self.font,
            self.font_size,
            self.alpha,
            self.intent,
            self.clip_box,
        )

    def to_page(self) -> Matrix:
        """From user space to the page's default space, whose units are pixels in a PDF for PDFium."""
        return self.matrix.then(self.placement)
