"""JPEG, which PDF takes as it is. Only its markers are read here."""

import re
import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from fixedpage.color import Profile
from fixedpage.errors import InputError
from fixedpage.images.cost import charge
from fixedpage.images.file import DEFAULT_DPI, Header, resolution
from fixedpage.images.read.color_space import choose_space
from fixedpage.images.read.ifd import ORIENTATION, Directory
from fixedpage.images.samples import Planes, Samples
from fixedpage.limits import STEPS_PER_DECODED_BYTE, STEPS_PER_JPEG_SCAN_SAMPLE

if TYPE_CHECKING:
    from fixedpage.color.arrays import Array

_START, _END = b"\xff\xd8", b"\xff\xd9"
_MARKER = re.compile(rb"\xff([^\x00\x01\xd0-\xd8\xff])")
_SCAN, _JFIF, _EXIF, _ICC, _PHOTOSHOP, _ADOBE = 0xDA, 0xE0, 0xE1, 0xE2, 0xED, 0xEE
_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
_HUFFMAN_FRAMES = (0xC0, 0xC1, 0xC2)
_ICC_LABEL = b"ICC_PROFILE\0"
_ICC_PIECE = 65519
_PHOTOSHOP_RESOLUTION, _PHOTOSHOP_PROFILE = 0x03ED, 0x040F
_PLAIN_SPACES = {3: "RGB", 4: "CMYK"}
_TRANSFORMED_SPACES = {3: "YCbCr", 4: "YCCK"}


@dataclass(slots=True)
class Frame:
    """What the markers before the first scan say."""

    marker: int = 0
    position: int = 0
    scan_position: int = 0
    bits: int = 0
    width: int = 0
    height: int = 0
    component_names: bytes = b""
    jfif: bytes = b""
    exif: Directory | None = None
    adobe_transform: int | None = None
    profile_pieces: dict[int, bytes] = field(default_factory=dict)
    photoshop: dict[int, bytes] = field(default_factory=dict)

    @property
    def channels(self) -> int:
        return len(self.component_names)

    @property
    def is_common(self) -> bool:
        """Whether PDF viewers and browsers can decode it."""
        return self.marker in _HUFFMAN_FRAMES and self.bits == 8 and self.channels in (1, 3, 4)

    @property
    def is_turned(self) -> bool:
        """Whether EXIF gives an orientation, which browsers obey and XPS and PDF do not."""
        return self.exif is not None and self.exif.integer(ORIENTATION) > 1

    def is_transformed(self, color_transform: int = -1) -> bool:
        """Whether it holds luminance and chrominance. Adobe's marker outranks PDF's ColorTransform."""
        if self.adobe_transform is not None:
            return self.adobe_transform > 0 or (bool(self.jfif) and self.channels == 3)
        if color_transform >= 0:
            return color_transform > 0
        is_lossless = self.marker & 3 == 3
        return self.channels == 3 and (bool(self.jfif) or not (is_lossless or self.component_names == b"RGB"))

    def dpi(self) -> tuple[float, float]:
        """In the order of XPS §9.1.5.1."""
        dpi = self.exif.dpi() if self.exif else None
        if not dpi and len(self.jfif) >= 7:
            unit, x, y = struct.unpack_from(">BHH", self.jfif, 2)
            scale = {1: 1.0, 2: 2.54}.get(unit, 0.0)
            dpi = resolution(x * scale, y * scale)
        if not dpi and len(block := self.photoshop.get(_PHOTOSHOP_RESOLUTION, b"")) >= 12:
            dpi = resolution(*(value / 65536 for value in struct.unpack_from(">I4xI", block)))
        return dpi or DEFAULT_DPI


def _segments(data: bytes) -> Iterator[tuple[int, int, int]]:
    """The marker, start and end of each segment, up to the header of the first scan."""
    end = 0
    while match := _MARKER.search(data, end):
        end = match.end() + max(int.from_bytes(data[match.end() : match.end() + 2]), 2)
        if end > len(data):
            break
        yield match[1][0], match.start(), end
        if match[1][0] == _SCAN:
            return
    raise InputError("The image is cut short before its pixels.")


def parse(data: bytes) -> Frame:
    frame = Frame()
    for marker, start, end in _segments(data):
        body = data[start + 4 : end]
        if marker in _FRAMES and len(body) >= 6 and not frame.marker:
            frame.marker, frame.position = marker, start
            frame.bits, frame.height, frame.width, count = struct.unpack_from(">BHHB", body)
            frame.component_names = body[6 : 6 + 3 * count : 3]
        elif marker == _JFIF and body.startswith(b"JFIF\0"):
            frame.jfif = frame.jfif or body[5:]
        elif marker == _EXIF and body.startswith(b"Exif\0") and not frame.exif:
            with suppress(InputError):
                frame.exif = Directory(body[6:])
        elif marker == _ICC and body.startswith(_ICC_LABEL) and len(body) > 14:
            frame.profile_pieces[body[12]] = body[14:]
        elif marker == _PHOTOSHOP and body.startswith(b"Photoshop 3.0\0"):
            frame.photoshop.update(_photoshop_resources(body[14:]))
        elif marker == _ADOBE and body.startswith(b"Adobe") and len(body) >= 12:
            frame.adobe_transform = body[11]
        frame.scan_position = end
    if not frame.channels or not 2 <= frame.bits <= 16:
        raise InputError("The image has no sound JPEG frame header.")
    if not frame.height and (lines := data.find(b"\xff\xdc\0\4", frame.scan_position)) > 0:
        frame.height = int.from_bytes(data[lines + 4 : lines + 6])
    return frame


def _photoshop_resources(data: bytes) -> Iterator[tuple[int, bytes]]:
    start = 0
    while data.startswith(b"8BIM", start) and start + 12 <= len(data):
        content = start + 12 + (data[start + 6] & ~1)  # past a name that is padded to an even length
        size = int.from_bytes(data[content - 4 : content])
        yield int.from_bytes(data[start + 4 : start + 6]), data[content : content + size]
        start = content + size + size % 2


def complete(data: bytes, frame: Frame) -> bytes:
    """The data with its height and end marker in place. Raises `InputError` if it is cut short."""
    place = frame.position + 5
    if data[place : place + 2] == b"\0\0":
        data = data[:place] + frame.height.to_bytes(2) + data[place + 2 :]
    end = data.rfind(_END, frame.scan_position)
    if end >= 0:
        # Huffman coding spends a bit or more on each block of 8 by 8 pixels.
        if frame.is_common and (end - frame.scan_position) * 8 < frame.width * frame.height // 64:
            raise InputError("The image is cut short.")
        return data
    if not _lacks_only_its_end(data, frame):
        raise InputError("The image is cut short.")
    return data + _END


def _lacks_only_its_end(data: bytes, frame: Frame) -> bool:
    """The decoder is fed by hand, since a host may have told Pillow to load truncated images."""
    from io import BytesIO

    from PIL import Image
    from PIL.JpegImagePlugin import JpegImageFile

    _charge(data, frame, 0)
    try:
        image = JpegImageFile(BytesIO(data))
        image.draft(None, (1, 1))
        arguments = (*image.tile[0][3], *image.decoderconfig)  # type: ignore[misc]
        Image.frombytes(
            image.mode, image.size, data + bytes(8), "jpeg", arguments
        )  # It looks a little ahead.
    except Exception:
        return False
    return True


def _charge(data: bytes, frame: Frame, copies: int) -> None:
    """A file of several scans has all its coefficients in memory, and each scan passes over them."""
    size = frame.width * frame.height * frame.channels * -(-frame.bits // 8)
    scans = data.count(b"\xff\xda", frame.position)
    if scans > 1 or frame.marker & 3 == 2:
        copies += 2
    charge(size, copies=copies, steps_per_byte=STEPS_PER_DECODED_BYTE + scans * STEPS_PER_JPEG_SCAN_SAMPLE)


def header(data: bytes) -> Header:
    frame = parse(data)
    return Header(frame.width, frame.height, frame.dpi(), False, frame.channels)


def planes(data: bytes, profile: Profile | None) -> Planes:
    frame = parse(data)
    pieces = [piece for _, piece in sorted(frame.profile_pieces.items())]
    embedded = b"".join(pieces) or frame.photoshop.get(_PHOTOSHOP_PROFILE)
    adobe_rgb = frame.exif is not None and frame.exif.names_adobe_rgb()
    space = choose_space(frame.channels, profile, embedded, adobe_rgb=adobe_rgb)
    samples = Samples(
        frame.width, frame.height, 8 if frame.bits <= 8 else 16, space, complete(data, frame), "jpeg"
    )
    if frame.channels == 3 and not frame.is_transformed():
        samples = replace(samples, parameters={"ColorTransform": 0})
    if frame.channels == 4 and frame.adobe_transform is not None:
        samples = replace(samples, decode=(1.0, 0.0) * 4)
    if not frame.is_common:
        from fixedpage.images.packing import pack

        pixels = decode(samples, frame)[..., : space.channels]
        samples = replace(pack(pixels, samples.bits, space), decode=samples.decode)
    return Planes(samples)


def decode(samples: Samples, frame: Frame) -> "Array":
    """The pixels of JPEG samples, as [height, width, channels] in gray, RGB or CMYK."""
    import imagecodecs
    import numpy as np

    from fixedpage.images.packing import decoding, rescale

    data = complete(samples.data, frame)
    _charge(data, frame, 1 if frame.is_common else 3)
    stored = wanted = _PLAIN_SPACES.get(frame.channels)
    if frame.is_transformed(samples.number("ColorTransform", -1)):
        stored = _TRANSFORMED_SPACES.get(frame.channels)
    with decoding("JPEG"):
        pixels = imagecodecs.jpeg8_decode(data, colorspace=stored, outcolorspace=wanted)
    return rescale(np.atleast_3d(pixels), frame.bits, samples.bits)


def relabelled(data: bytes, dpi: tuple[float, float], profile: Profile | None) -> bytes:
    """A gray or YCbCr file with the same pixels, whose only metadata is this resolution and profile."""
    density = (min(max(round(value), 1), 65535) for value in dpi)
    bodies = [(_JFIF, b"JFIF\0" + struct.pack(">3B2H2x", 1, 2, 1, *density))]
    if profile:
        starts = range(0, len(profile.data), _ICC_PIECE)
        if len(starts) > 255:
            raise InputError("The image has a colour profile too large for JPEG.")
        for number, start in enumerate(starts, 1):
            bodies.append(
                (_ICC, _ICC_LABEL + bytes([number, len(starts)]) + profile.data[start : start + _ICC_PIECE])
            )
    parts = [_START, *(struct.pack(">BBH", 0xFF, marker, len(body) + 2) + body for marker, body in bodies)]
    for marker, start, end in _segments(data):
        if marker < _JFIF:
            parts.append(data[start:] if marker == _SCAN else data[start:end])
    return b"".join(parts)
