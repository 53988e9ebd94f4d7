"""The framing of each image format (XPS §9.1.5), which decoders forgive but the standards do not."""

import re
import struct
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from io import BytesIO
from typing import NamedTuple

from fixedpage.errors import InputError
from fixedpage.formats.xps.check.findings import Faults
from fixedpage.images.file import DEFAULT_DPI
from fixedpage.images.read import jpeg, jxr
from fixedpage.images.read import tiff_layout as tiff
from fixedpage.images.read.ifd import ICC_PROFILE, Directory
from fixedpage.images.read.png import ADAM7
from fixedpage.limits import MAX_ICC_PROFILE_BYTES

_PNG_SAMPLES = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
_PNG_CRITICAL = (b"IHDR", b"PLTE", b"IDAT", b"IEND")
_PNG_SINGLE = (b"IHDR", b"PLTE", b"tRNS", b"iCCP", b"pHYs")
_PNG_IGNORED = (b"sRGB", b"cHRM", b"gAMA", b"sBIT")  # M2.21 to M2.24
_BEST_DEFLATE_RATIO = 1032
_TOO_SHORT = "The {} image has too little data for the width and height that it states."

_JPEG_MARKER = re.compile(rb"\xff([^\x00\xd0-\xd7\xff])")
_JPEG_HUFFMAN_TABLES, _JPEG_END, _JPEG_SCAN, _JPEG_QUANTIZATION_TABLES = 0xC4, 0xD9, 0xDA, 0xDB
_JPEG_PROGRESSIVE = 0xC2
_JPEG_PIXELS_PER_BYTE = 8 * 64  # Huffman coding spends at least a bit on each block

_TIFF_REQUIRED = {
    "ImageWidth": (tiff.WIDTH,),
    "ImageLength": (tiff.HEIGHT,),
    "PhotometricInterpretation": (tiff.PHOTOMETRIC,),
    "StripOffsets": (tiff.STRIP_OFFSETS, tiff.TILE_OFFSETS, tiff.OLD_JPEG_START),
    "StripByteCounts": (tiff.STRIP_BYTES, tiff.TILE_BYTES, tiff.OLD_JPEG_START + 1),
}
_TIFF_UNSUPPORTED = {
    "Thresholding": 263,
    "CellWidth": 264,
    "CellLength": 265,
    "GrayResponseUnit": 290,
    "GrayResponseCurve": 291,
    "TileWidth": tiff.TILE_WIDTH,
}
_TIFF_COMPRESSIONS = (1, 2, 3, 4, 5, 6, 7, 32773)
_TIFF_BEST_RATIOS = {1: 1, 5: 4096, 8: _BEST_DEFLATE_RATIO, 32773: 64}  # by compression
_TIFF_PHOTOMETRICS = (*range(7), 8, 9, 10)
_TIFF_COLORS = {tiff.WHITE_IS_ZERO: 1, tiff.BLACK_IS_ZERO: 1, tiff.RGB: 3, tiff.PALETTE: 1}

_JXR_REQUIRED = {
    "PIXEL_FORMAT": 0xBC01,
    "IMAGE_WIDTH": 0xBC80,
    "IMAGE_HEIGHT": 0xBC81,
    "IMAGE_OFFSET": 0xBCC0,
    "IMAGE_BYTE_COUNT": 0xBCC1,
}


class Framing(NamedTuple):
    faults: list[tuple[str, str]]
    profile: bytes = b""
    """The embedded ICC profile."""
    decode: Callable[[], object] | None = None
    """Raises `InputError` if the pixels are corrupt. It is given where it costs less than reading them."""


def png_framing(data: bytes) -> Framing:
    """The header must have been found sound. The pixels are checked without being kept."""
    faults: list[tuple[str, str]] = []
    chunks: dict[bytes, bytearray] = {}
    position, previous = 8, b""
    while previous != b"IEND":
        end = position + 8 + int.from_bytes(data[position : position + 4])
        if end + 4 > len(data):
            return Framing([("M2.18", "The PNG image is cut off before its IEND chunk.")])
        kind = data[position + 4 : position + 8]
        if zlib.crc32(data[position + 4 : end]) != int.from_bytes(data[end : end + 4]):
            if kind not in _PNG_IGNORED:
                return Framing([("M2.18", f"The PNG image's chunk at byte {position} has a wrong checksum.")])
            faults = [("(M2.18)", f"The PNG image's {kind.decode()} chunk has a wrong checksum.")]
        if complaint := _misplaced_chunk(kind, previous, chunks):
            return Framing([("M2.18", f"The PNG image's chunk at byte {position} {complaint}.")])
        if kind in _PNG_SINGLE or kind == b"IDAT":
            chunks.setdefault(kind, bytearray()).extend(data[position + 8 : end])
        position, previous = end + 4, kind
    width, height, depth, color, _, _, interlaced = struct.unpack(">2I5B", chunks[b"IHDR"])
    palette = len(chunks.get(b"PLTE", b""))
    if palette % 3 or palette > 768 or (color == 3 and not palette) or (color in (0, 4) and palette):
        faults.append(("M2.18", "The PNG image's palette does not fit its colour type."))
    pixels, bits = chunks.get(b"IDAT", bytearray()), depth * _PNG_SAMPLES[color]
    if width * height * bits > 8 * len(pixels) * _BEST_DEFLATE_RATIO:
        faults.append(("M2.18", _TOO_SHORT.format("PNG")))
    decode = partial(_inflate_rows, pixels, _png_rows(width, height, bits, interlaced))
    try:
        packed = chunks.get(b"iCCP", bytearray()).partition(b"\0")[2][1:]
        return Framing(faults, zlib.decompressobj().decompress(packed, MAX_ICC_PROFILE_BYTES), decode)
    except zlib.error:
        return Framing([*faults, ("M2.18", "The PNG image's iCCP chunk does not inflate.")])


def _misplaced_chunk(kind: bytes, previous: bytes, seen: dict[bytes, bytearray]) -> str | None:
    if not previous and kind != b"IHDR":
        return "must be IHDR"
    if not kind.isalpha() or (kind[:1].isupper() and kind not in _PNG_CRITICAL):
        return "is of no type that PNG allows"
    if kind in _PNG_SINGLE and (kind in seen or b"IDAT" in seen):
        return "must come only once, before the pixels"
    if kind == b"IDAT" and kind in seen and previous != kind:
        return "must directly follow the other IDAT chunks"
    return None


def _png_rows(width: int, height: int, bits: int, interlaced: bool) -> Iterator[tuple[int, int]]:
    """For each pass, the bytes in one row and in all of them."""
    for x, y, x_step, y_step in ADAM7 if interlaced else [(0, 0, 1, 1)]:
        if columns := len(range(x, width, x_step)):
            stride = 1 + (columns * bits + 7) // 8
            yield stride, stride * len(range(y, height, y_step))


def _inflate_rows(data: bytearray, passes: Iterator[tuple[int, int]]) -> None:
    """The data must inflate to these rows, each with a known filter. A surplus is overlooked."""
    inflater, step = zlib.decompressobj(), 1 << 12
    pieces = (inflater.decompress(data[start : start + step]) for start in range(0, len(data), step))
    piece = b""
    try:
        for stride, size in passes:
            done = 0
            while done < size:
                piece = piece or next(pieces)
                taken, piece = piece[: size - done], piece[size - done :]
                if taken[-done % stride :: stride].translate(None, bytes(range(5))):
                    raise InputError("The PNG image has a row with an unknown filter.")
                done += len(taken)
    except (zlib.error, StopIteration):
        raise InputError("The PNG image's pixel data is corrupt or incomplete.") from None


def jpeg_framing(data: bytes) -> Framing:
    frame = jpeg.parse(data)
    faults = list(_jpeg_faults(data, frame))
    if frame.is_common and frame.width * frame.height > len(data) * _JPEG_PIXELS_PER_BYTE:
        faults.append(("M2.17", _TOO_SHORT.format("JPEG")))
    if frame.channels == 4:
        faults.append(("S2.7", "A CMYK image should be TIFF or JPEG XR rather than JPEG."))
    profile = b"".join(piece for _, piece in sorted(frame.profile_pieces.items()))
    is_sequential = frame.is_common and frame.marker != _JPEG_PROGRESSIVE
    return Framing(faults, profile, partial(_decode_scan, data, frame) if is_sequential else None)


def _decode_scan(data: bytes, frame: jpeg.Frame) -> None:
    """The decoder fills a scan that ends early with gray. Only then does data added to it show."""
    from PIL.JpegImagePlugin import JpegImageFile

    def reduced(file: bytes) -> bytes:
        with JpegImageFile(BytesIO(file)) as image:
            image.draft(None, (1, 1))
            return image.tobytes()

    plain = jpeg.relabelled(jpeg.complete(data, frame), DEFAULT_DPI, None)  # or Pillow would parse the rest
    end = plain.index(b"\xff\xd9", len(plain) - len(data) + frame.scan_position)
    try:
        is_whole = reduced(plain) == reduced(plain[:end] + bytes(range(1, 255)) + plain[end:])
    except (OSError, SyntaxError, ValueError):
        is_whole = False
    if not is_whole:
        raise InputError("The JPEG image's scan is corrupt or incomplete.")


def _jpeg_faults(data: bytes, frame: jpeg.Frame) -> Faults:
    position, markers = 2, set()
    marker = 0
    while marker != _JPEG_END:
        match = _JPEG_MARKER.search(data, position)
        if match is None:
            yield "M2.17", "The JPEG image is cut off before its end marker."
            return
        # Only a scan is followed by data that is not a marker.
        if match[1] < b"\xc0" or (marker != _JPEG_SCAN and data[position : match.start()].strip(b"\xff")):
            yield "M2.17", f"The JPEG image's segments are corrupt after byte {position}."
            return
        marker = match[1][0]
        markers.add(marker)
        position = match.end() + int.from_bytes(data[match.end() : match.end() + 2])
    if frame.is_common and not markers >= {_JPEG_HUFFMAN_TABLES, _JPEG_QUANTIZATION_TABLES}:
        yield "M2.17", "The JPEG image lacks its quantization or Huffman tables."


def tiff_framing(data: bytes) -> Framing:
    tags = Directory(data)
    return Framing(list(_tiff_faults(data, tags)), tags.blob(ICC_PROFILE))


def _tiff_faults(data: bytes, tags: Directory) -> Faults:
    if data[:4] not in (b"II*\0", b"MM\0*"):
        yield "M2.25", "The image is BigTIFF, not TIFF 6.0."
    if missing := [name for name, any_of in _TIFF_REQUIRED.items() if not any(tag in tags for tag in any_of)]:
        yield "M2.25", f"The TIFF image lacks required tags: {', '.join(missing)}."
    strips = zip(tags.integers(tiff.STRIP_OFFSETS), tags.integers(tiff.STRIP_BYTES), strict=False)
    if any(start + size > len(data) for start, size in strips):
        yield "M2.25", "The TIFF image is cut off inside a strip."
    samples, photometric = tags.integer(tiff.SAMPLES, 1), tags.integer(tiff.PHOTOMETRIC, -1)
    colors = samples - len(tags.integers(tiff.EXTRA_SAMPLES))
    if colors != _TIFF_COLORS.get(photometric, colors):
        yield (
            "M2.25",
            "The TIFF image's SamplesPerPixel, ExtraSamples and PhotometricInterpretation disagree.",
        )
    if len(tags.integers(tiff.BITS)) not in (0, 1, samples):
        yield "M2.25", "The TIFF image's BitsPerSample must have a value for each sample."
    if tiff.PHOTOMETRIC in tags and photometric not in _TIFF_PHOTOMETRICS:
        yield "M2.25", f"The TIFF image's PhotometricInterpretation {photometric} is unknown."
    if photometric == tiff.PALETTE and tiff.COLOR_MAP not in tags:
        yield "M2.25", "The TIFF image lacks the ColorMap of its palette."
    compression = tags.integer(tiff.COMPRESSION, 1)
    least_bits = tags.integer(tiff.WIDTH) * tags.integer(tiff.HEIGHT)
    if least_bits > 8 * len(data) * _TIFF_BEST_RATIOS.get(compression, least_bits):
        yield "M2.25", _TOO_SHORT.format("TIFF")
    unsupported = [name for name, tag in _TIFF_UNSUPPORTED.items() if tag in tags]
    if compression not in _TIFF_COMPRESSIONS:
        unsupported.append(f"Compression {compression}")
    if samples > 1 and tags.integer(tiff.PLANAR) == 2:
        unsupported.append("PlanarConfiguration 2")
    for name in unsupported:
        yield "S2.10", f"A TIFF image should not use {name}, which consumers need not support."


def jxr_framing(data: bytes) -> Framing:
    tags, faults = Directory(data), []
    stated = sorted(tags.integer(_JXR_REQUIRED[name]) for name in ("IMAGE_WIDTH", "IMAGE_HEIGHT"))
    if data[3] > 1:
        faults.append(("M2.35 M2.91", f"The JPEG XR image's file has the unknown version {data[3]}."))
    if missing := [name for name, tag in _JXR_REQUIRED.items() if tag not in tags]:
        faults.append(("M2.35 M2.91", f"The JPEG XR image lacks required tags: {', '.join(missing)}."))
    elif sum(tags.integer(_JXR_REQUIRED[name]) for name in ("IMAGE_OFFSET", "IMAGE_BYTE_COUNT")) > len(data):
        faults.append(("M2.35 M2.91", "The JPEG XR image is cut off inside its codestream."))
    elif stated != sorted(jxr.header(data)[:2]):  # one of them may be turned
        faults.append(("M2.35 M2.91", "The JPEG XR image's tags and its codestream give different sizes."))
    return Framing(faults, tags.blob(ICC_PROFILE))
