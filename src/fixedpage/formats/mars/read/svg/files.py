"""What all SVG files of a package share."""

from collections.abc import Callable
from typing import Any

from fixedpage.formats.mars.names import PDF
from fixedpage.formats.mars.read.package import Package
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.svg.names import SVG
from fixedpage.formats.svg.read import Files, Loader, Source
from fixedpage.lower.optional_content import Layers


class _PackageLoader(Loader):
    def __init__(self, package: Package) -> None:
        self._container = package.container

    def resolve(self, base: str, reference: str) -> str:
        return self._container.resolve(base, reference)

    def read(self, name: str) -> bytes:
        return self._container.read(name)


class MarsFiles(Files):
    def __init__(self, package: Package, document_id: str, layers: Callable[[], Layers]) -> None:
        super().__init__(_PackageLoader(package), package.log, package.limits)
        self.package, self.document_id, self.layers = package, document_id, layers
        self.recent: Cache[Any] = Cache(16)
        """Images and fonts, for as long as pages go on using them."""

    def parse(self, data: bytes, name: str = "") -> Source:
        """Resources go by several attributes, and all of them become ids."""
        source = super().parse(data, name)
        is_resource_file = source.root.tag.endswith("Resources")
        for holder in [source.root] if is_resource_file else source.root.iter(SVG + "defs"):
            for element in holder.iterchildren(PDF + "*", "{}*", SVG + "color-profile"):
                label = element.get("Name") or element.get("name") or element.get("ID")
                if label and "id" not in element.attrib:
                    element.set("id", label)
        return source


def files_of(source: Source) -> MarsFiles:
    assert isinstance(source.files, MarsFiles)
    return source.files
