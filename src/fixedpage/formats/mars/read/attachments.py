"""The files that travel with a document, other than embedded ones."""

from collections.abc import Iterator

from fixedpage.containers import ucf
from fixedpage.formats.mars import caches, inventory, names
from fixedpage.formats.mars.read.package import Package
from fixedpage.formats.mars.read.pages import Pages
from fixedpage.images.file import ImageFile, detect
from fixedpage.model import Attachment

_OWN_FILES = {ucf.MIMETYPE, names.FORM_DATA, *(cache.name for cache in caches.PREDEFINED)}
_OWN_FOLDERS = (
    "/META-INF/",
    "/page/",
    "/font/",
    "/color/",
    "/image/",
    "/obj/",
    "/res/",
    "/script/",
    "/annot/",
)


def thumbnails(package: Package, pages: Pages) -> Iterator[Attachment]:
    for index in range(pages.count):
        if name := pages.file(index, "Thumbnail"):
            with package.skipping(name):
                data = package.container.read(name)
                if format := detect(data):
                    file = ImageFile(data, format)
                    yield Attachment("thumbnail", f"page-{index + 1}.{file.extension}", data, file.media_type)


def foreign_files(package: Package) -> Iterator[Attachment]:
    """Those that nothing refers to (§4.7). In the folders for page content they are only left over."""
    container = package.container
    parse = inventory.Parser(container).quietly
    used = inventory.reachable(container, parse)
    scripts = {
        query.script_for(name)
        for name in container.names
        if name.startswith(caches.FOLDER)
        and (root := parse(name)) is not None
        and (query := caches.Query.of(root))
    }
    for name in container.names:
        if name not in used and (
            name in scripts or (name not in _OWN_FILES and not name.startswith(_OWN_FOLDERS))
        ):
            with package.skipping(name):
                yield Attachment("foreign", name, container.read(name))
