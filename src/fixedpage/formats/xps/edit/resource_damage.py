"""Finds the damage in a font, an image or a profile that is only copied, without the cost of drawing it."""

import struct
import zlib

from fixedpage import budget
from fixedpage.color import Profile
from fixedpage.containers import opc
from fixedpage.errors import InputError, LimitError
from fixedpage.formats.xps import names
from fixedpage.formats.xps.read.font_parts import load_font
from fixedpage.images import Bitmap

_PNG_SIGNATURE_BYTES = 8
_END_OF_JPEG = b"\xff\xd9"


def damage_of(package: opc.Package, part: str) -> str | None:
    """A sentence if the part is missing, or is a resource that drawing would find broken."""
    content_type = package.content_type(part)
    try:
        data = package.read(part)
        if content_type in names.FONT_TYPES:
            return load_font(package, part, data).damage
        if content_type in names.IMAGE_TYPES:
            _require_image(package, part, data)
        elif content_type == names.PROFILE_TYPE:
            Profile.load(data)
    except InputError as error:
        return str(error)
    return None


def _require_image(package: opc.Package, part: str, data: bytes) -> None:
    """An image is decoded only if its framing gives cause for doubt."""
    try:
        bitmap = Bitmap.load(data, package.limits, name=f"The image {part}")
    except LimitError:
        return  # An image that is too large to draw can still be copied.
    format = bitmap.file and bitmap.file.format
    if format == "jpeg" and data.rstrip(b"\0").endswith(_END_OF_JPEG):
        return
    if format == "png" and _has_sound_chunks(data):
        return
    budget.spend()
    if format in ("jpeg", "png"):
        bitmap.pillow()
    elif format == "tiff":
        bitmap.planes()


def _has_sound_chunks(png: bytes) -> bool:
    view = memoryview(png)
    start = _PNG_SIGNATURE_BYTES
    while start + 12 <= len(png):
        length, kind = struct.unpack_from(">I4s", png, start)
        end = start + 8 + length
        if zlib.crc32(view[start + 4 : end]).to_bytes(4) != png[end : end + 4]:
            return False
        if kind == b"IEND":
            return True
        start = end + 4
    return False
