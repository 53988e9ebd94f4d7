"""Makes documents from Python. Units are points, from the top left of the page, with y running down."""

from fixedpage.api.drawing.arguments import Box
from fixedpage.api.drawing.canvas import Canvas
from fixedpage.api.drawing.document import Drawing
from fixedpage.api.drawing.font import Font
from fixedpage.api.drawing.paints import LinearGradient, RadialGradient, Stroke

__all__ = ["Box", "Canvas", "Drawing", "Font", "LinearGradient", "RadialGradient", "Stroke"]
