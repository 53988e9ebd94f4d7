"""Pages as PNG, JPEG and TIFF files."""

from collections.abc import Iterator
from functools import partial
from io import BytesIO
from typing import BinaryIO, NamedTuple

from fixedpage.errors import OutputError
from fixedpage.formats.raster import tiff
from fixedpage.formats.raster.draw import Pixels, draw
from fixedpage.images import encode_png
from fixedpage.model import Document, WriteContext

_JPEG_QUALITY = 90
_LONGEST_JPEG_SIDE = 65500


class Look(NamedTuple):
    dpi: float
    transparent: bool = False
    gray: bool = False


def encoded_pages(document: Document, context: WriteContext, format: str, look: Look) -> Iterator[bytes]:
    """A file for each page. `format` is "png", "jpg" or "tif"."""
    return context.map_pages(document, partial(_Encoder, format, look))


def write_tiff(document: Document, out: BinaryIO, context: WriteContext, look: Look) -> None:
    """All pages in one file."""
    frames = context.map_pages(document, partial(_Framer, look))
    out.writelines(tiff.assemble(frames, document.page_count, look.dpi))


class _Job:
    def __init__(self, look: Look, document: Document, context: WriteContext) -> None:
        self._look = look
        self._document = document
        self._context = context

    def _draw(self, index: int) -> Pixels:
        return draw(self._document, index, self._look.dpi, self._context, transparent=self._look.transparent)


class _Framer(_Job):
    def __call__(self, index: int) -> tiff.Frame:
        return _frame(self._draw(index), self._look)


class _Encoder(_Job):
    def __init__(self, format: str, look: Look, document: Document, context: WriteContext) -> None:
        super().__init__(look, document, context)
        self._encode = {"png": _png, "jpg": _jpeg, "tif": _tiff}[format]

    def __call__(self, index: int) -> bytes:
        return self._encode(self._draw(index), self._look)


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
