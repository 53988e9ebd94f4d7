"""Thumbnails of the package and of its pages (XPS §9.1.6)."""

from fixedpage.containers import opc
from fixedpage.formats.xps.write import part_names
from fixedpage.images import ImageFile
from fixedpage.images.file import detect
from fixedpage.model import Page, Stream, WriteContext
from fixedpage.model.values import direct

_PIXELS = 256


class Thumbnails:
    """The package gets a picture of its first page. Pages get one only if the input has them."""

    def __init__(self, package: opc.PackageWriter, context: WriteContext) -> None:
        self._package = package
        self._context = context
        self._is_for_every_page = False

    def add(self, page: Page, index: int) -> None:
        if index == 0:
            self._attach("/", part_names.THUMBNAIL, self._drawn(page))
        self._is_for_every_page |= "Thumb" in page.extras  # S2.13
        if self._is_for_every_page:
            file = _own_jpeg(page) or self._drawn(page)
            self._attach(part_names.page(index), part_names.page_thumbnail(index, file.extension), file)

    def _attach(self, source: str, name: str, file: ImageFile) -> None:
        self._package.add(name, file.data, file.media_type, compress=False)
        self._package.relate(source, opc.THUMBNAIL, name)

    def _drawn(self, page: Page) -> ImageFile:
        side = min(_PIXELS, int(self._context.limits.pixels**0.5))
        return self._context.rasterize(page, 72 * side / max(page.width, page.height)).encoded(())


def _own_jpeg(page: Page) -> ImageFile | None:
    """The page's Thumb, if it is a file that XPS can hold as it is (M2.37)."""
    thumbnail = direct(page.extras.get("Thumb"))
    if not isinstance(thumbnail, Stream) or detect(thumbnail.data) != "jpeg":
        return None
    is_plain = direct(thumbnail.entries.get("ColorSpace")) in ("DeviceGray", "DeviceRGB")
    return ImageFile(thumbnail.data, "jpeg") if is_plain and "Decode" not in thumbnail.entries else None
