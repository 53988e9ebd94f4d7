"""Makes documents from Python. Units are points, from the top left of the page, with y running down."""

from fixedpage.drawing.arguments import Box
from fixedpage.drawing.canvas import Canvas
from fixedpage.drawing.document import Drawing
from fixedpage.drawing.font import Font
from fixedpage.drawing.paints import LinearGradient, RadialGradient, Stroke

__all__ = ["Box", "Canvas", "Drawing", "Font", "LinearGradient", "RadialGradient", "Stroke"]
