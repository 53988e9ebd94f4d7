"""Pages as PNG, JPEG and TIFF files."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, BinaryIO, NamedTuple, TypeVar

from fixedpage.formats.raster import tiff
from fixedpage.formats.raster.draw import prepared
from fixedpage.formats.raster.encoders import Encoder, JpegEncoder, PngEncoder, TiffEncoder
from fixedpage.model import Document, WriteContext

E = TypeVar("E", bound=Encoder)


class Look(NamedTuple):
    """The options of image output."""

    dpi: float
    transparent: bool = False
    gray: bool = False
    width: int | None = None
    height: int | None = None

    def resolution(self, document: Document, index: int) -> float:
        """The dpi of a page: the highest at which it fits `width` and `height`, if either is set."""
        if not self.width and not self.height:
            return self.dpi
        sides = zip((self.width, self.height), document.page_size(index), strict=True)
        return min(pixels * 72 / points for pixels, points in sides if pixels)


def png_pages(
    document: Document, context: WriteContext, paths: Sequence[str], **look: Any
) -> Iterator[bytes]:
    return context.map_pages(document, partial(_files, PngEncoder, Look(**look)))


def jpeg_pages(
    document: Document, context: WriteContext, paths: Sequence[str], quality: int | None, **look: Any
) -> Iterator[bytes]:
    return context.map_pages(document, partial(_files, partial(JpegEncoder, quality=quality), Look(**look)))


def tiff_pages(
    document: Document, context: WriteContext, paths: Sequence[str], **look: Any
) -> Iterator[bytes]:
    return context.map_pages(document, partial(_files, TiffEncoder, Look(**look)))


def write_tiff(document: Document, out: BinaryIO, context: WriteContext, **look: Any) -> None:
    """All pages in one file."""
    frames = context.map_pages(document, partial(_frames, Look(**look)))
    out.writelines(tiff.assemble(frames, document.page_count))


class _PageDrawer:
    """Draws pages into encoders."""

    def __init__(self, look: Look, document: Document, context: WriteContext) -> None:
        self._look = look
        self._document = document
        self._context = context

    def encoded(self, kind: Callable[[int, float], E], index: int) -> E:
        look = self._look
        dpi = look.resolution(self._document, index)
        drawing = prepared(self._document, index, dpi, self._context, transparent=look.transparent)
        encoder = kind(drawing.height, dpi)
        drawing.in_bands(lambda band: encoder.add(band.grayed() if look.gray else band))
        return encoder


def _files(
    kind: Callable[[int, float], Encoder], look: Look, document: Document, context: WriteContext
) -> Callable[[int], bytes]:
    drawer = _PageDrawer(look, document, context)
    return lambda index: drawer.encoded(kind, index).file()


def _frames(look: Look, document: Document, context: WriteContext) -> Callable[[int], tiff.Frame]:
    drawer = _PageDrawer(look, document, context)
    return lambda index: drawer.encoded(TiffEncoder, index).frame()
