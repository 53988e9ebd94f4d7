"""Samples as the image files that Mars prefers to streams (§11)."""

import math

import deflate

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.table.ends import Sink, Source
from fixedpage.formats.mars.table.streams import Stored, without
from fixedpage.images import Bitmap, png
from fixedpage.images.file import detect
from fixedpage.model import Name, Stream, Value
from fixedpage.model.values import as_list, as_numbers, as_text, direct

_FILTERS = {"jpeg": "DCTDecode", "jp2": "JPXDecode"}
_EXTENSIONS = {"DCTDecode": ".jpg", "JPXDecode": ".jp2"}


def png_file(data: bytes, width: int, height: int, bits: int, channels: int, palette: bytes = b"") -> bytes:
    """Rows of one or three channels as a PNG file."""
    size = math.ceil(width * bits * channels / 8)
    rows = b"\0".join(
        [b"", *(data[at : at + size].ljust(size, b"\0") for at in range(0, height * size, size))]
    )
    return png_around(deflate.zlib_compress(rows, 6), width, height, bits, channels, palette)


def png_around(
    compressed: bytes, width: int, height: int, bits: int, channels: int, palette: bytes = b""
) -> bytes:
    color_type = 3 if palette else 0 if channels == 1 else 2
    return png.assemble(
        width, height, bits, color_type, compressed, None, palette and png.chunk(b"PLTE", palette)
    )


class Picture(Stored):
    """An image outside the content of a page, such as a thumbnail. Its file says how it is encoded."""

    def write(self, value: Value, element: Element, sink: Sink) -> None:
        stream = direct(value)
        if isinstance(stream, Stream):
            stream, extension = _as_file(stream)
            self.write_as(stream, self.name + extension, element, sink)

    def loaded(self, stream: Stream, source: Source) -> Stream:
        format = None if "Filter" in stream.entries else detect(stream.data)
        if format in _FILTERS:
            return Stream(stream.entries | {"Filter": Name(_FILTERS[format])}, stream.data)
        if format != "png":
            return stream
        samples = Bitmap.load(stream.data, source.limits).planes().color
        if samples.encoding == "raw":
            return Stream(stream.entries, samples.data)
        parameters: dict[str, Value] = dict(samples.parameters)
        return Stream(
            stream.entries | {"Filter": Name("FlateDecode"), "DecodeParms": parameters}, samples.data
        )


def _as_file(stream: Stream) -> tuple[Stream, str]:
    entries = stream.entries
    filters = [as_text(item) for item in as_list(entries.get("Filter")) or [entries.get("Filter")]]
    if (
        len(filters) == 1
        and filters[0] == _FILTERS.get(detect(stream.data) or "")
        and "DecodeParms" not in entries
    ):
        return Stream(without(entries, "Filter"), stream.data), _EXTENSIONS[filters[0]]
    sizes = [
        int(n) for n in as_numbers([entries.get(key) for key in ("Width", "Height", "BitsPerComponent")])
    ]
    if filters == [""] and len(sizes) == 3 and min(sizes) > 0:
        width, height, bits = sizes
        for channels, depths in ((1, (1, 2, 4, 8)), (3, (8,))):
            if bits in depths and len(stream.data) == height * math.ceil(width * bits * channels / 8):
                return Stream(entries, png_file(stream.data, width, height, bits, channels)), ".png"
    return stream, ".bin"
