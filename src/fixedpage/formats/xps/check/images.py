"""Image parts (XPS §9.1.5). Decoders forgive much, so each format's framing is checked here as well."""

import struct
import zlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fixedpage.containers import opc
from fixedpage.errors import InputError
from fixedpage.formats.xps import names
from fixedpage.formats.xps.check.inspection import Inspection
from fixedpage.images import Bitmap
from fixedpage.images.file import detect

_Faults = Iterator[tuple[str, str]]

_PNG_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
_PNG_DEPTHS = {0: (1, 2, 4, 8, 16), 2: (8, 16), 3: (1, 2, 4, 8), 4: (8, 16), 6: (8, 16)}
_ADAM7 = ((0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2))
_JPEG_FRAMES = frozenset(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_TIFF_REQUIRED = {
    "ImageWidth": {256},
    "ImageLength": {257},
    "PhotometricInterpretation": {262},
    "StripOffsets": {273, 324, 513},
    "StripByteCounts": {279, 325, 514},
}
_TIFF_UNSUPPORTED = {
    "Thresholding": 263,
    "CellWidth": 264,
    "CellLength": 265,
    "GrayResponseUnit": 290,
    "GrayResponseCurve": 291,
    "TileWidth": 322,
}


def _png_faults(data: bytes) -> _Faults:
    chunks: dict[bytes, list[bytes]] = {}
    position = 8
    while b"IEND" not in chunks:
        end = position + 8 + int.from_bytes(data[position : position + 4])
        if end + 4 > len(data):
            yield "M2.18", "The PNG image is cut off before its IEND chunk."
            return
        kind = data[position + 4 : position + 8]
        if zlib.crc32(data[position + 4 : end]) != int.from_bytes(data[end : end + 4]):
            yield "M2.18", f"The PNG image has a chunk with a wrong checksum at byte {position}."
            return
        chunks.setdefault(kind, []).append(data[position + 8 : end])
        position = end + 4
    if next(iter(chunks)) != b"IHDR" or len(chunks[b"IHDR"][0]) != 13:
        yield "M2.18", "The PNG image must start with an IHDR chunk."
        return
    width, height, depth, color, _, _, interlaced = struct.unpack(">2I5B", chunks[b"IHDR"][0])
    if depth not in _PNG_DEPTHS.get(color, ()) or (color == 3 and b"PLTE" not in chunks):
        yield "M2.18", "The PNG image's colour type, bit depth and palette do not fit together."
        return
    size = 0
    for x, y, x_step, y_step in _ADAM7 if interlaced else [(0, 0, 1, 1)]:
        if columns := len(range(x, width, x_step)):
            size += len(range(y, height, y_step)) * (1 + (columns * depth * _PNG_CHANNELS[color] + 7) // 8)
    if not _inflates_to(b"".join(chunks.get(b"IDAT", [])), size):
        yield "M2.18", "The PNG image's pixel data is corrupt or incomplete."


def _inflates_to(data: bytes, size: int) -> bool:
    inflater, step = zlib.decompressobj(), 1 << 12
    try:
        for start in range(0, len(data), step):
            size -= len(inflater.decompress(data[start : start + step]))
            if size < 0:  # decoders must overlook a surplus
                return True
    except zlib.error:
        return False
    return size == 0


def _jpeg_faults(data: bytes) -> _Faults:
    position, components = 2, 0
    while data[position : position + 1] == b"\xff" and position + 4 <= len(data):
        marker = data[position + 1]
        if marker == 0xDA:
            if data.find(b"\xff\xd9", position) < 0:
                yield "M2.17", "The JPEG image is cut off before its end marker."
            if components == 4:
                yield "S2.7", "A CMYK image should be TIFF or JPEG XR rather than JPEG."
            return
        if marker in _JPEG_FRAMES:
            components = int.from_bytes(data[position + 9 : position + 10])
        position += 1 if marker == 0xFF else 2 + int.from_bytes(data[position + 2 : position + 4])
    yield "M2.17", "The JPEG image's segments break off before its first scan."


def _tiff_faults(data: bytes) -> _Faults:
    order = "<" if data.startswith(b"II") else ">"
    try:
        version, start = struct.unpack_from(f"{order}HI", data, 2)
        (count,) = struct.unpack_from(f"{order}H", data, start)
        tags = {struct.unpack_from(f"{order}H10x", data, start + 2 + 12 * index)[0] for index in range(count)}
    except struct.error:
        version = 0
    if version != 42:
        yield "M2.25", "The image has no TIFF 6.0 directory."
        return
    if missing := [name for name, choices in _TIFF_REQUIRED.items() if tags.isdisjoint(choices)]:
        yield "M2.25", f"The TIFF image lacks required tags: {', '.join(missing)}."
    for name, tag in _TIFF_UNSUPPORTED.items():
        if tag in tags:
            yield "S2.10", f"A TIFF image should not use {name}, which consumers need not support."


class _Format(NamedTuple):
    label: str
    content_types: tuple[str, ...]
    rules: str
    extensions: tuple[str, ...]
    extension_rule: str
    framing_faults: Callable[[bytes], _Faults] | None = None


_FORMATS = {
    "jpeg": _Format("JPEG", (names.JPEG_TYPE,), "M2.17", ("jpg",), "S2.6", _jpeg_faults),
    "png": _Format("PNG", (names.PNG_TYPE,), "M2.18", ("png",), "S2.8", _png_faults),
    "tiff": _Format("TIFF", (names.TIFF_TYPE,), "M2.25", ("tif",), "S2.9", _tiff_faults),
    "jxr": _Format("JPEG XR", (names.HD_PHOTO_TYPE, names.JPEG_XR_TYPE), "M2.35", ("wdp", "jxr"), "S2.12"),
}


def check_image(package: Inspection, part: str, *, thumbnail: bool) -> None:
    data = package.data(part)
    if data is not None:
        for rules, message in _faults(package, part, data, thumbnail):
            package.findings.xps(rules, part, None, message)


def _faults(package: Inspection, part: str, data: bytes, thumbnail: bool) -> _Faults:
    content_type = package.content_type(part)
    declared = next((each for each in _FORMATS.values() if content_type in each.content_types), None)
    actual = _FORMATS.get(detect(data) or "")
    if thumbnail and actual not in (_FORMATS["jpeg"], _FORMATS["png"]):
        yield "M2.37", "A thumbnail must be a JPEG or PNG image."
    elif actual is None:
        yield "M6.3", "The part is not a JPEG, PNG, TIFF or JPEG XR image."
    if declared and declared is not actual:
        rules = (
            declared.rules + (" M2.91" if declared is _FORMATS["jxr"] else "") + (" M2.2" if actual else "")
        )
        found = f"a {actual.label} image" if actual else "something else"
        yield rules, f"The part's content type says {declared.label}, but it holds {found}."
    if actual is None:
        return
    if opc.extension(part) not in actual.extensions:
        yield (
            actual.extension_rule,
            f"The name of a {actual.label} image should end in .{actual.extensions[0]}.",
        )
    try:
        bitmap = Bitmap.load(data, package.limits)
        framing = list(actual.framing_faults(data)) if actual.framing_faults else []
        yield from framing
        if not any(rules == actual.rules for rules, _ in framing):
            bitmap.planes()
    except InputError as error:
        yield actual.rules, str(error)
