"""Pages as PNG, JPEG and TIFF files."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from io import BytesIO
from typing import Any, BinaryIO, Generic, NamedTuple, TypeVar

from fixedpage.errors import OutputError
from fixedpage.formats.raster import tiff
from fixedpage.formats.raster.draw import Pixels, draw
from fixedpage.images import encode_png
from fixedpage.model import Document, WriteContext

T = TypeVar("T")

_JPEG_QUALITY = 90
_LONGEST_JPEG_SIDE = 65500


class Look(NamedTuple):
    """The options of image output."""

    dpi: float
    transparent: bool = False
    gray: bool = False


def png_pages(
    document: Document, context: WriteContext, paths: Sequence[str], **look: Any
) -> Iterator[bytes]:
    return context.map_pages(document, partial(_FileEncoder, _png, Look(**look)))


def jpeg_pages(
    document: Document, context: WriteContext, paths: Sequence[str], **look: Any
) -> Iterator[bytes]:
    return context.map_pages(document, partial(_FileEncoder, _jpeg, Look(**look)))


def tiff_pages(
    document: Document, context: WriteContext, paths: Sequence[str], **look: Any
) -> Iterator[bytes]:
    return context.map_pages(document, partial(_FileEncoder, _tiff, Look(**look)))


def write_tiff(document: Document, out: BinaryIO, context: WriteContext, **look: Any) -> None:
    """All pages in one file."""
    frames = context.map_pages(document, partial(_FileEncoder, _frame, Look(**look)))
    out.writelines(tiff.assemble(frames, document.page_count, look["dpi"]))


class _FileEncoder(Generic[T]):
    """Draws a page, and encodes its pixels."""

    def __init__(
        self, encode: Callable[[Pixels, Look], T], look: Look, document: Document, context: WriteContext
    ) -> None:
        self._encode = encode
        self._look = look
        self._document = document
        self._context = context

    def __call__(self, index: int) -> T:
        look = self._look
        pixels = draw(self._document, index, look.dpi, self._context, transparent=look.transparent)
        return self._encode(pixels, look)


def _samples(pixels: Pixels, look: Look) -> tuple[bytes | bytearray, int, int, str]:
    if not look.gray:
        return pixels
    image = pixels.pillow(gray=True)
    return image.tobytes(), *image.size, image.mode


def _png(pixels: Pixels, look: Look) -> bytes:
    return encode_png(*_samples(pixels, look), look.dpi)


def _frame(pixels: Pixels, look: Look) -> tiff.Frame:
    data, width, height, mode = _samples(pixels, look)
    return tiff.frame(data, width, height, len(mode))


def _tiff(pixels: Pixels, look: Look) -> bytes:
    return b"".join(tiff.assemble([_frame(pixels, look)], 1, look.dpi))


def _jpeg(pixels: Pixels, look: Look) -> bytes:
    if max(pixels.width, pixels.height) > _LONGEST_JPEG_SIDE:
        raise OutputError(
            f"JPEG holds at most {_LONGEST_JPEG_SIDE:,} pixels a side. Use a lower dpi, or PNG."
        )
    out = BytesIO()
    # Colour is not subsampled, since that would smear coloured text.
    pixels.pillow(gray=look.gray).save(
        out, "JPEG", quality=_JPEG_QUALITY, subsampling=0, dpi=(look.dpi, look.dpi)
    )
    return out.getvalue()
