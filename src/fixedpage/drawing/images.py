"""Pictures from files, bytes and Pillow."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from fixedpage.drawing import arguments
from fixedpage.errors import UsageError
from fixedpage.geometry import Matrix, Rect
from fixedpage.images import Bitmap
from fixedpage.images.read import jpeg
from fixedpage.images.read.ifd import ORIENTATION
from fixedpage.model import Group, Image
from fixedpage.pipeline.inputs import Input, Source

if TYPE_CHECKING:
    import PIL.Image

ImageSource: TypeAlias = "Source | PIL.Image.Image"

_UNIT = Rect(0.0, 0.0, 1.0, 1.0)
# What each orientation of EXIF does to the unit square.
_TURNS = {
    2: Matrix(-1, 0, 0, 1, 1, 0),
    3: Matrix(-1, 0, 0, -1, 1, 1),
    4: Matrix(1, 0, 0, -1, 0, 1),
    5: Matrix(0, 1, 1, 0, 0, 0),
    6: Matrix(0, 1, -1, 0, 1, 0),
    7: Matrix(0, -1, -1, 0, 1, 1),
    8: Matrix(0, -1, 1, 0, 0, 1),
}


class Picture(NamedTuple):
    bitmap: Bitmap
    turn: Matrix | None = None
    """A camera stores its pixels as it was held, and says how to put them upright."""

    def size(self, width: float | None, height: float | None) -> tuple[float, float]:
        """A side that is not given keeps the proportions. With neither, the resolution decides."""
        bitmap = self.bitmap
        natural = bitmap.width * 72 / bitmap.dpi[0], bitmap.height * 72 / bitmap.dpi[1]
        across, down = natural[::-1] if self.turn and self.turn.b else natural
        width = None if width is None else arguments.positive("width", width)
        height = None if height is None else arguments.positive("height", height)
        if width:
            return width, height or down * (width / across)
        if height:
            return across * (height / down), height
        return across, down

    def placed(self, rect: Rect) -> Group:
        if self.turn is None:
            return Group([Image(self.bitmap, rect)])
        return Group([Image(self.bitmap, _UNIT)], self.turn.then(Matrix.between(_UNIT, rect)))


def load(source: ImageSource) -> Picture:
    import PIL.Image

    if isinstance(source, PIL.Image.Image):
        if not source.width or not source.height:
            raise UsageError("The image has no pixels.")
        return Picture(Bitmap.from_pillow(source), _TURNS.get(source.getexif().get(ORIENTATION, 1)))
    if not isinstance(source, str | os.PathLike | bytes | bytearray | memoryview) and not hasattr(
        source, "read"
    ):
        raise arguments.refusal("source", "a path, bytes, a binary file or a Pillow image", source)
    with Input(source) as opened:
        bitmap = Bitmap.load(
            opened.file.read(), name=f"The image {opened.path}" if opened.path else "The image"
        )
    exif = jpeg.parse(bitmap.file.data).exif if bitmap.file and bitmap.file.format == "jpeg" else None
    return Picture(bitmap, _TURNS.get(exif.integer(ORIENTATION)) if exif else None)
