"""The thumbnail of a page (XPS §9.1.6), as PDF's Thumb (ISO 32000-1 §12.3.4)."""

from __future__ import annotations

import sys
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

from fixedpage.color import DEVICE_GRAY, DEVICE_RGB
from fixedpage.containers import opc
from fixedpage.errors import InputError, Log
from fixedpage.limits import MAX_THUMBNAIL_PIXELS
from fixedpage.model import Dictionary, Name, Ref, Stream

if TYPE_CHECKING:
    from fixedpage.images import Bitmap


def page_thumbnail(package: opc.Package, page: str, log: Log) -> Ref | None:
    """It is read when a writer asks for its value, which is None if the image is broken."""
    relationships = package.find(opc.relationships_part(page))
    with suppress(InputError):
        # Parsing every page's relationships would cost more than this look at their bytes.
        if relationships and b"thumbnail" in package.read(relationships, "xml_bytes").replace(b"\0", b""):
            for part in package.related(page, opc.THUMBNAIL):
                return Ref(f"thumbnail {part}", load=partial(_image, package, part, log))
    return None


def _image(package: opc.Package, part: str, log: Log) -> Stream | None:
    try:
        from fixedpage.images import Bitmap

        bitmap = Bitmap.load(package.read(part), package.limits._replace(pixels=sys.maxsize))
        if bitmap.width * bitmap.height > MAX_THUMBNAIL_PIXELS:
            raise InputError("The thumbnail is too large.")
        entries: Dictionary = {"Width": bitmap.width, "Height": bitmap.height, "BitsPerComponent": 8}
        samples = bitmap.planes().color
        if samples.encoding == "jpeg" and samples.space in (DEVICE_GRAY, DEVICE_RGB):
            space = "DeviceGray" if samples.space is DEVICE_GRAY else "DeviceRGB"
            return Stream(entries | {"ColorSpace": Name(space), "Filter": Name("DCTDecode")}, samples.data)
        return Stream(entries | {"ColorSpace": Name("DeviceRGB")}, _on_white(bitmap))
    except InputError as error:
        log.note(f"{error} The page has no thumbnail, so a viewer will draw its own.", part)
        return None


def _on_white(bitmap: Bitmap) -> bytes:
    from PIL import Image

    pixels = bitmap.pillow().convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", pixels.size, "white"), pixels).convert("RGB").tobytes()
