"""An XPS package that is read as far as it can be. Validation and signatures use the strict `XpsPackage`."""

from contextlib import suppress

from fixedpage.containers import opc
from fixedpage.containers.xml import DoctypeError, Element, XmlError, serialize
from fixedpage.containers.xml_salvage import salvage_xml, well_formed_start
from fixedpage.containers.xml_scan import scan
from fixedpage.containers.zip_salvage import TRUNCATED, SalvagingZipReader
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps.names import Dialect
from fixedpage.formats.xps.orphans import report_orphans
from fixedpage.formats.xps.package import FixedDocument, Report, XpsPackage, office_kind


class SalvagedPackage(XpsPackage):
    """What is repaired takes the place of the broken part, so a copy of the package is repaired too."""

    zip: SalvagingZipReader

    def __init__(self, archive: SalvagingZipReader) -> None:
        self.log = archive.log
        self.incomplete: set[str] = set()
        """The parts of which only the start was saved."""
        self._listed: list[FixedDocument] = []
        """The documents, if reading them found no fault."""
        super().__init__(archive, archive.limits)
        if self._listed:
            report_orphans(self, self._listed, self.log)

    def read(self, name: str, limit: str = "part_bytes") -> bytes:
        try:
            return super().read(name, limit)
        except InputError as error:
            own = self.find(name)
            if own is None or limit != "xml_bytes":
                raise
            data = well_formed_start(self._start_of(own), own, self.limits)
            if data is None:
                raise
            self.log.damage(f"{error} What could be read of it was kept, and may be wrong.", own)
            self.incomplete.add(own)
            self.put(own, data)
            return data

    def relationships(self, source: str = "/", type: str | None = None) -> list[opc.Relationship]:
        """Every page has some, and scanning them is quicker where they are sound."""
        if part := self.find(opc.relationships_part(source)):
            with suppress(XmlError):
                root = scan(self.read(part, "xml_bytes"), part, self.limits)
                if all(child.tag == opc.RELATIONSHIP for child in root):
                    return self.relationships_in(root, source, type)
        return super().relationships(source, type)

    def parse_part(self, data: bytes, name: str) -> Element:
        repairs = Log()
        root = salvage_xml(data, name, self.limits, repairs)
        for repair in repairs.entries:
            self.log.add(repair)
        if repairs.entries:
            self.put(name, serialize(root))
            if any(repair.damage for repair in repairs.entries):
                self.incomplete.add(name)
        return root

    def put(self, name: str, data: bytes) -> None:
        """Add a part, or replace one."""
        own = self._names.setdefault(opc.part_key(name), name)
        self._whole[own] = self.zip.hold(own[1:], data)
        vars(self).pop("names", None)
        if opc.part_key(own) == opc.part_key(opc.CONTENT_TYPES):
            vars(self).pop("_content_types", None)

    def _start_of(self, name: str) -> bytes:
        """The pieces of a part up to the first that is missing, and what there is of a damaged one."""
        pieces = {0: self._whole[name]} if name in self._whole else self._pieces[name]
        data, packed = bytearray(), 0
        for number in range(len(pieces)):
            if number not in pieces:
                break
            packed += pieces[number].compressed_size
            try:
                data += self.zip.read(pieces[number], "xml_bytes")
            except InputError:
                return bytes(data) + self.zip.read_start(pieces[number], "xml_bytes")
            self.zip.require_affordable(name, len(data), packed, "xml_bytes")
        return bytes(data)

    def _start(self) -> tuple[Dialect, str]:
        try:
            self.dialect, self.sequence = super()._start()
            if self._is_index_whole():
                return self.dialect, self.sequence
        except DoctypeError:
            raise
        except InputError:
            if not self.page_parts():
                if self.zip.is_truncated and not office_kind(self):
                    raise InputError(f"{TRUNCATED} No page of an XPS document is in what is left.") from None
                raise
        if self.page_parts():
            from fixedpage.formats.xps.index_repair import IndexRepair

            IndexRepair(self, self.log, self.put, self.incomplete).run()
        return super()._start()

    def page_parts(self) -> list[str]:
        return [name for name in self.names if opc.extension(name) == "fpage"]

    def _is_index_whole(self) -> bool:
        """Whether the content types, the sequence and its documents can all be read."""
        try:
            self.content_type(self.sequence)
        except InputError:
            return False
        if not self.find(opc.CONTENT_TYPES):
            return False
        faults: list[bool] = []
        documents = super().documents(lambda fault: faults.append(fault.damage))
        if not faults and not self.incomplete:
            self._listed = documents
        return not (any(faults) or self.incomplete)

    def documents(self, report: Report) -> list[FixedDocument]:
        return self._listed or super().documents(report)
