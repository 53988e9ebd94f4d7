"""Thumbnails of the package and of its pages (XPS §9.1.6)."""

from fixedpage.containers import opc
from fixedpage.images import ImageFile
from fixedpage.images.file import detect
from fixedpage.model import Page, Stream, WriteContext
from fixedpage.model.values import direct

_PIXELS = 256


def attach(package: opc.PackageWriter, source: str, name: str, file: ImageFile) -> None:
    package.add(name, file.data, file.media_type, compress=False)
    package.relate(source, opc.THUMBNAIL, name)


def of_page(page: Page, context: WriteContext) -> ImageFile:
    return _own_jpeg(page) or drawn(page, context)


def drawn(page: Page, context: WriteContext) -> ImageFile:
    side = min(_PIXELS, int(context.limits.pixels**0.5))
    return context.rasterize(page, 72 * side / max(page.width, page.height)).encoded(())


def _own_jpeg(page: Page) -> ImageFile | None:
    """The page's Thumb, if it is a file that XPS can hold as it is (M2.37)."""
    thumbnail = direct(page.extras.get("Thumb"))
    if not isinstance(thumbnail, Stream) or detect(thumbnail.data) != "jpeg":
        return None
    is_plain = direct(thumbnail.entries.get("ColorSpace")) in ("DeviceGray", "DeviceRGB")
    return ImageFile(thumbnail.data, "jpeg") if is_plain and "Decode" not in thumbnail.entries else None
