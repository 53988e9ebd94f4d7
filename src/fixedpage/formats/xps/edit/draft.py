"""A package with a few parts added or replaced, and all the others as they are."""

from functools import cached_property
from typing import BinaryIO

from lxml import etree

from fixedpage.containers import opc
from fixedpage.containers.opc import Relationship
from fixedpage.containers.signatures.invalidation import broken_by
from fixedpage.containers.xml import serialize
from fixedpage.containers.zip import ZipWriter
from fixedpage.formats.xps.edit.output_package import copy_part
from fixedpage.formats.xps.edit.part_names import PartNames
from fixedpage.formats.xps.edit.relationships import identified, written


class Draft(opc.Package):
    """It reads as the package will once it is written."""

    def __init__(self, original: opc.Package) -> None:
        self.original = original
        self.limits, self.zip = original.limits, original.zip
        self.changed: dict[str, bytes] = {}
        self._added: dict[str, tuple[str, str]] = {}
        """The name and content type of each new part, by its key."""

    @property
    def names(self) -> list[str]:
        return [*self.original.names, *self.added]

    @property
    def added(self) -> list[str]:
        return [name for name, _ in self._added.values()]

    def find(self, name: str) -> str | None:
        added = self._added.get(opc.part_key(name))
        return added[0] if added else self.original.find(name)

    def read(self, name: str, limit: str = "part_bytes") -> bytes:
        data = self.changed.get(self.find(name) or name)
        return self.original.read(name, limit) if data is None else data

    def declared_content_type(self, name: str) -> str | None:
        added = self._added.get(opc.part_key(name))
        return added[1] if added else self.original.declared_content_type(name)

    @cached_property
    def _free_names(self) -> PartNames:
        names = PartNames()
        for name in self.original.names:
            names.claim(name)
        return names

    def add(self, wanted: str, data: bytes, content_type: str) -> str:
        """Add a part, and return its name, which is `wanted` if that is free."""
        name = self._free_names.claim(wanted)
        self._added[opc.part_key(name)] = name, content_type
        self.changed[name] = data
        return name

    def relate(self, source: str, type: str, *targets: str) -> None:
        rows = [*written(self, source), *(Relationship("", type, target, False) for target in targets)]
        name = opc.relationships_part(source)
        if self.find(name) is None:
            self._added[opc.part_key(name)] = name, opc.RELATIONSHIPS_TYPE
        self.changed[self.find(name) or name] = opc.relationships_xml(identified(rows))

    def broken_signatures(self) -> list[str]:
        """The signature parts whose digests no longer hold because of the changes."""
        return broken_by(self.original, self, self.changed)

    def write_content_types(self, writer: ZipWriter) -> None:
        original = self.original
        stream = original.find(opc.CONTENT_TYPES)
        new = [each for each in self._added.values() if original.declared_content_type(each[0]) != each[1]]
        if stream and not new:
            copy_part(writer, original, stream, stream)
            return
        root = original.xml(stream) if stream else etree.fromstring(opc.content_types_xml({}))
        stale = [each for each in root if opc.part_key(each.get("PartName", "")) in self._added]
        for element in stale:
            root.remove(element)
        for name, content_type in self._added.values() if stale else new:
            etree.SubElement(
                root, f"{{{opc.CONTENT_TYPES_NAMESPACE}}}Override", PartName=name, ContentType=content_type
            )
        writer.add(opc.CONTENT_TYPES[1:], serialize(root))

    def write_part(self, writer: ZipWriter, name: str) -> None:
        if name in self.changed:
            writer.add(name[1:], self.changed[name])
        else:
            copy_part(writer, self.original, name, name)

    def write(self, out: BinaryIO) -> None:
        """What has changed comes first, as streaming consumers want of signatures (S10.10). Pieces stay."""
        original, writer = self.original, ZipWriter(out)
        self.write_content_types(writer)
        for name in self.changed:
            self.write_part(writer, name)
        entries = [
            entry for name in original.names if name not in self.changed for entry in original.entries(name)
        ]
        for entry in sorted(entries, key=lambda entry: entry.offset):
            writer.copy(original.zip, entry)
        writer.close()
