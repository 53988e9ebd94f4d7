"""What all SVG files of a package share."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.coordinates import flip
from fixedpage.formats.mars.names import ENTRIES, OWN_NAMESPACE
from fixedpage.formats.mars.read.package import Package
from fixedpage.formats.mars.table.xobjects import EXTRAS
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.pdf.read.resource_extras import xobject_extras
from fixedpage.formats.svg.names import SVG, XML_ID
from fixedpage.formats.svg.read import Files, Loader, SvgFile, SvgReader, values
from fixedpage.geometry import Matrix
from fixedpage.model import Dictionary
from fixedpage.model.optional_content import Layers


class _PackageLoader(Loader):
    def __init__(self, package: Package) -> None:
        self._container = package.container

    def resolve(self, base: str, reference: str) -> str:
        return self._container.resolve(base, reference)

    def read(self, name: str) -> bytes:
        return self._container.read(name)


class MarsFiles(Files):
    def __init__(self, package: Package, layers: Callable[[], Layers]) -> None:
        super().__init__(_PackageLoader(package), package.log, package.limits)
        self.package, self.layers = package, layers
        self.recent: Cache[Any] = Cache(16)
        """Images and fonts, for as long as pages go on using them."""

    def extras(self, source: SvgFile, element: Element, file: str | None = None) -> Dictionary | None:
        """The entries in the file that an element names, with the XMP of that file or of `file`."""
        extras: Dictionary = {}
        if reference := element.get(ENTRIES):
            with self.package.skipping(source.name, element):
                name = source.resolve(reference)
                extras = self.keep((name, "entries"), lambda: self._entries(name))
        if file and (metadata := self.package.metadata(file)):
            extras = extras | {"Metadata": metadata}
        return extras or None

    def _entries(self, name: str) -> Dictionary:
        part, metadata = self.package.part(name), self.package.metadata(name)
        return xobject_extras(EXTRAS.read(part.root, part)) | ({"Metadata": metadata} if metadata else {})

    def parse(self, data: bytes, name: str = "") -> SvgFile:
        """Resources go by several attributes, and all of them become ids."""
        source = super().parse(data, name)
        for holder in (source.root, *source.root.iter(SVG + "defs")):
            for element in holder:
                labels = filter(None, map(element.get, ("Name", "name", "ID")))
                free = [key for key in ("id", XML_ID) if key not in element.attrib]
                element.attrib.update(dict(zip(free, labels, strict=False)))
        return source


class FlippedReader(SvgReader):
    """Reads a file of Mars. `flip` leads from the space of the file to PDF's, and back."""

    def __init__(self, source: SvgFile, flip: Matrix) -> None:
        super().__init__(source, unit=1.0)
        self.flip = flip


def to_pdf(source: SvgFile, height: float) -> Matrix:
    """From a file's space to PDF's, where §B.3.4 says to flip by `height`.

    Acrobat flips by the height of the box instead of its top, which shows in the group around all content.
    """
    root = source.root
    if OWN_NAMESPACE not in root.nsmap.values() and (group := root.find(SVG + "g")) is not None:
        with suppress(ValueError):
            own = flip(values.number(root.get("height", "")))
            if values.transform(group.get("transform", "")) == own:
                return own
    return flip(height)


def files_of(source: SvgFile) -> MarsFiles:
    assert isinstance(source.files, MarsFiles)
    return source.files
