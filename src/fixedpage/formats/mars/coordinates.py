"""Between PDF's coordinates, with y up, and those of Mars, with y down (§B.3.4)."""

from fixedpage.geometry import Matrix
from fixedpage.model import PageFrame


def page_height(frame: PageFrame) -> float:
    return frame.user_unit * frame.media_box.y1


def flip(height: float) -> Matrix:
    """From either space to the other."""
    return Matrix(1.0, 0.0, 0.0, -1.0, 0.0, height)


def flipped_matrix(matrix: Matrix, height: float) -> Matrix:
    """A transform of either space as one of the other (table 36)."""
    return flip(height).then(matrix).then(flip(height))
