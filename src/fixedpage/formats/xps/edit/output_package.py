"""The package that an edit writes."""

import hashlib
from typing import BinaryIO

from fixedpage.containers import opc
from fixedpage.containers.zip import ZipWriter
from fixedpage.formats.xps.edit.relationships import identified, written
from fixedpage.formats.xps.names import Dialect


def copy_part(writer: ZipWriter, package: opc.Package, part: str, name: str) -> None:
    """Copy a part as one ZIP entry, without compressing it again unless it is in pieces."""
    entries = package.entries(part)
    if len(entries) == 1:
        writer.copy(package.zip, entries[0], name[1:])
    else:
        writer.add(name[1:], package.read(part))


class OutputPackage:
    def __init__(self, out: BinaryIO, dialect: Dialect) -> None:
        self.dialect = dialect
        self.shared: dict[tuple[str | None, str, bytes], str] = {}
        """The part that holds each content that packages may have in common, by `identity`."""
        self.spots: set[str] = set()
        """The SpotID of each signature definition."""
        self._zip = ZipWriter(out)
        self._content_types: dict[str, str] = {}

    def add(self, name: str, data: bytes, content_type: str | None) -> None:
        self._declare(name, content_type)
        self._zip.add(name[1:], data)

    def copy(self, package: opc.Package, part: str, name: str, content_type: str | None) -> None:
        self._declare(name, content_type)
        copy_part(self._zip, package, part, name)

    def relate(self, name: str, rows: list[opc.Relationship], package: opc.Package, part: str) -> None:
        """Write the relationships of `name`. If they are those of `part`, they keep their bytes."""
        holder = opc.relationships_part(name)
        if rows and rows == written(package, part):
            self.copy(package, opc.relationships_part(part), holder, opc.RELATIONSHIPS_TYPE)
        elif rows:
            self.add(holder, opc.relationships_xml(identified(rows)), opc.RELATIONSHIPS_TYPE)

    def close(self) -> None:
        self._zip.add(opc.CONTENT_TYPES[1:], opc.content_types_xml(self._content_types))
        self._zip.close()

    def _declare(self, name: str, content_type: str | None) -> None:
        if content_type:
            self._content_types[name] = content_type


def identity(content_type: str | None, key: str, data: bytes) -> tuple[str | None, str, bytes]:
    """What makes two parts interchangeable. `key` is what an obfuscated font is masked with."""
    return content_type, key, hashlib.sha256(data).digest()
