"""Encoders that take a page in bands, from the top down, so that a large one is never whole in memory."""

import re
import struct
import zlib
from io import BytesIO
from itertools import count

from fixedpage.errors import OutputError
from fixedpage.formats.raster import tiff
from fixedpage.formats.raster.draw import Pixels
from fixedpage.images import png

_ZLIB_HEADER = b"\x78\x01"
_LAST_DEFLATE_BLOCK = b"\x03\x00"
_DEFLATE_LEVEL = 2

_JPEG_QUALITY = 90
_LONGEST_JPEG_SIDE = 65500
_START_OF_FRAME, _START_OF_SCAN, _FIRST_RESTART = 0xC0, 0xDA, 0xD0
_RESTART_MARKERS = 8
_RESTART = re.compile(rb"\xff[\xd0-\xd7]")
_END_OF_IMAGE = b"\xff\xd9"


class Encoder:
    """Encodes one page, which is `height` pixels high. All bands but the last have the same height."""

    def __init__(self, height: int, dpi: float) -> None:
        self._height = height
        self._dpi = dpi
        self._parts: list[bytes] = []

    def add(self, band: Pixels) -> None:
        raise NotImplementedError

    def file(self) -> bytes:
        """The finished file, once every band has been added."""
        raise NotImplementedError


class PngEncoder(Encoder):
    """One band goes through libdeflate, which is the faster. It cannot stream, so several go through zlib."""

    _whole: bytes | None = None
    _checksum = zlib.adler32(b"")
    _previous: bytes | None = None

    def add(self, band: Pixels) -> None:
        if band.height == self._height:
            self._whole = png.encode_png(*band, self._dpi)
            return
        self._width, self._mode = band.width, band.mode
        rows = png.filtered_rows(*band)
        self._checksum = zlib.adler32(rows, self._checksum)
        if rows == self._previous:  # as blank bands are
            self._parts.append(self._parts[-1])
            return
        self._previous = rows
        compressor = zlib.compressobj(_DEFLATE_LEVEL, wbits=-zlib.MAX_WBITS)
        self._parts.append(compressor.compress(rows) + compressor.flush(zlib.Z_FULL_FLUSH))

    def file(self) -> bytes:
        if self._whole:
            return self._whole
        data = b"".join([_ZLIB_HEADER, *self._parts, _LAST_DEFLATE_BLOCK, self._checksum.to_bytes(4)])
        color_type, _ = png.MODES[self._mode]
        return png.assemble(self._width, self._height, 8, color_type, data, self._dpi)


class TiffEncoder(Encoder):
    _rows_per_strip = 0

    def add(self, band: Pixels) -> None:
        self._width, self._channels = band.width, len(band.mode)
        row_bytes = self._width * self._channels
        if not self._rows_per_strip:
            self._rows_per_strip = tiff.rows_per_strip(row_bytes)
            while band.height < self._height and band.height % self._rows_per_strip:
                self._rows_per_strip -= 1  # no strip may straddle two bands
        self._parts += tiff.strips(band.data, self._rows_per_strip * row_bytes)

    def frame(self) -> tiff.Frame:
        return tiff.Frame(
            self._width, self._height, self._channels, self._rows_per_strip, self._parts, self._dpi
        )

    def file(self) -> bytes:
        return b"".join(tiff.assemble([self.frame()], 1))


class JpegEncoder(Encoder):
    """Bands are encoded alike, with a restart after each row of blocks, so that their scans can be joined."""

    def __init__(self, height: int, dpi: float, quality: int | None = None) -> None:
        super().__init__(height, dpi)
        self._quality = quality or _JPEG_QUALITY

    def add(self, band: Pixels) -> None:
        if max(band.width, self._height) > _LONGEST_JPEG_SIDE:
            raise OutputError(
                f"JPEG holds at most {_LONGEST_JPEG_SIDE:,} pixels a side. Use a lower dpi, or PNG."
            )
        out = BytesIO()
        band.pillow().save(
            out,
            "JPEG",
            quality=self._quality,
            subsampling=0,  # which would smear coloured text
            dpi=(self._dpi, self._dpi),
            restart_marker_rows=int(band.height < self._height),
        )
        self._parts.append(out.getvalue())

    def file(self) -> bytes:
        first = self._parts[0]
        if len(self._parts) == 1:
            return first
        frame, _ = _segment(first, _START_OF_FRAME)
        _, scan = _segment(first, _START_OF_SCAN)
        header = bytearray(first[:scan])
        struct.pack_into(">H", header, frame + 1, self._height)  # after the precision
        scans = [part[scan:].removesuffix(_END_OF_IMAGE) for part in self._parts]
        markers = (bytes([0xFF, _FIRST_RESTART + number % _RESTART_MARKERS]) for number in count())
        joined = bytes([0xFF, _FIRST_RESTART]).join(scans)
        return b"".join([header, _RESTART.sub(lambda _: next(markers), joined), _END_OF_IMAGE])


def _segment(jpeg: bytes, marker: int) -> tuple[int, int]:
    """Where the parameters of the first segment with this marker start and end (ITU-T T.81 §B.1.1.4)."""
    position = 2
    while True:
        found, length = struct.unpack_from(">xBH", jpeg, position)
        if found == marker:
            return position + 4, position + 2 + length
        position += 2 + length
