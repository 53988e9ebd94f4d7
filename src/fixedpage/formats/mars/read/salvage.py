"""A Mars package that is read as far as it can be. Validation and signatures use the plain containers."""

import posixpath
from contextlib import suppress
from urllib.parse import quote, unquote

from lxml import etree

from fixedpage.containers import ucf
from fixedpage.containers.opc import natural_order
from fixedpage.containers.xml import Element, element_xml, serialize
from fixedpage.containers.xml_salvage import salvage_xml, well_formed_start
from fixedpage.containers.zip_salvage import TRUNCATED, SalvagingZipReader
from fixedpage.errors import InputError, Log
from fixedpage.formats.mars import names

# The specification's own names for the files of a page (§4.3), which all producers use.
_INFO, _CONTENTS, _ANNOTATIONS = "info.xml", "pg.svg", "pg.can"


def salvaged(container: ucf.Container, log: Log, archive: SalvagingZipReader | None = None) -> ucf.Container:
    """An encrypted package is whole or is refused: its files could not be told from noise."""
    return container if ucf.ENCRYPTION in container else SalvagedContainer(container, log, archive)


class SalvagedContainer(ucf.Container):
    """Another container, with what is left of its damaged XML, and a backbone if it has lost its own."""

    def __init__(self, inner: ucf.Container, log: Log, archive: SalvagingZipReader | None = None) -> None:
        super().__init__(inner.names, inner.limits)
        self._inner = inner
        self._log = log
        self._archive = archive
        self._entries = {"/" + entry.name: entry for entry in archive.entries} if archive else {}
        self._repaired: dict[str, bytes] = {}
        self._repair_index()

    def xml(self, name: str) -> Element:
        return salvage_xml(self.read(name, "xml_bytes"), name, self.limits, self._log, doctype="internal")

    def _read(self, name: str, limit: str) -> bytes:
        if name in self._repaired:
            return self._repaired[name]
        try:
            return self._inner.read(name, limit)
        except InputError as error:
            data = self._start_of(name) if limit == "xml_bytes" else None
            if data is None:
                raise
            self._log.damage(f"{error} What could be read of it was kept, and may be wrong.", name)
            self._repaired[name] = data
            return data

    def _start_of(self, name: str) -> bytes | None:
        if self._archive is None:
            return None
        return well_formed_start(
            self._archive.read_start(self._entries[name], "xml_bytes"), name, self.limits
        )

    def _put(self, name: str, data: bytes) -> None:
        self.names[name] = None
        self._repaired[name] = data

    def _repair_index(self) -> None:
        contents = [name for name in self.names if posixpath.basename(name) == _CONTENTS]
        backbone, repairs = None, Log()
        with suppress(InputError):
            data = self.read(names.BACKBONE, "xml_bytes")
            backbone = salvage_xml(data, names.BACKBONE, self.limits, repairs, doctype="internal")
        is_cut = names.BACKBONE in self._repaired or any(repair.damage for repair in repairs.entries)
        is_lost = is_cut or backbone is None
        listed = set() if backbone is None else _listed_pages(backbone)
        for name in contents:
            info = _beside(name, _INFO)
            if info not in self and (is_lost or info in listed):
                self._rebuild_info(info)
        if is_lost and contents:
            self._rebuild_backbone(sorted(contents, key=natural_order), has_start=backbone is not None)
        elif backbone is None and self._archive and self._archive.is_truncated:
            raise InputError(f"{TRUNCATED} No page of a Mars document is in what is left.")

    def _rebuild_info(self, name: str) -> None:
        self._log.damage("The page's information file is lost, and with it any crop box or rotation.", name)
        children = element_xml("Contents", {"src": _beside(name, _CONTENTS)})
        if _beside(name, _ANNOTATIONS) in self:
            children += element_xml("Annotations", {"src": _beside(name, _ANNOTATIONS)})
        self._put(name, element_xml("Page", {"xmlns": names.NAMESPACE}, children).encode())

    def _rebuild_backbone(self, contents: list[str], *, has_start: bool) -> None:
        message = "The list of pages is lost. The pages that were found are in the order of their names."
        self._log.damage(message, names.BACKBONE)
        root = self.xml(names.BACKBONE) if has_start else self._empty_backbone()
        pages = root.find("{*}Pages")
        if pages is None:
            pages = etree.SubElement(root, names.PDF + "Pages")
        listed = _listed_pages(root)
        for name in contents:
            if (info := _beside(name, _INFO)) not in listed:
                source = quote(info, errors="replace")
                etree.SubElement(pages, names.PDF + "Page", {"src": source, **self._media_box(name)})
        self._put(names.BACKBONE, serialize(root))

    def _empty_backbone(self) -> Element:
        dialect = names.DIALECTS["0.9"]
        with suppress(InputError):
            if self.media_type == names.DIALECTS["0.8"].media_type:
                dialect = names.DIALECTS["0.8"]
        root = etree.Element(names.PDF + "PDF", Version=dialect.schema_version)
        for tag, name in (("Metadata", ucf.METADATA), ("Bookmarks", "/bookmarks.xml")):
            if name in self:
                etree.SubElement(root, names.PDF + tag, src=name)
        return root

    def _media_box(self, contents: str) -> dict[str, str]:
        """A page's drawing is as large as the page."""
        try:
            root = self.xml(contents)
        except InputError:
            return {}
        return {"x1": "0", "y1": "0", "x2": root.get("width", ""), "y2": root.get("height", "")}


def _listed_pages(backbone: Element) -> set[str]:
    """The information files that a backbone names."""
    sources = (page.get("src", "") for page in backbone.iterfind("{*}Pages/{*}Page"))
    return {posixpath.normpath(posixpath.join("/", unquote(source))) for source in sources}


def _beside(name: str, other: str) -> str:
    return posixpath.join(posixpath.dirname(name), other)
