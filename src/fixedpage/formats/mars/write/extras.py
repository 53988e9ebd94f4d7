"""The XMP, private data and extensions of the forms, images and fonts in drawings (§5.8, §15, §21.3.2)."""

import hashlib

from fixedpage.formats.mars.table.xobjects import EXTRAS
from fixedpage.formats.mars.write.package import Package
from fixedpage.model import Dictionary
from fixedpage.model.typed_values import without


class Extras:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._files: dict[bytes, str] = {}

    def key(self, extras: Dictionary | None) -> bytes:
        """Equal for equal extras, on whichever page they are."""
        if not extras:
            return b""

        def make() -> tuple[object, bytes]:
            return extras, hashlib.sha256(ascii(extras).encode()).digest()

        key = self._package.recent.get(id(extras), make)[1]
        assert isinstance(key, bytes)
        return key

    def file(self, extras: Dictionary, name: str) -> str:
        """A file with a name like `name` that has the entries of an XObject. Its XMP is beside it."""
        key = self.key(extras)
        if key not in self._files:
            part = self._package.part(name, "XObject")
            self._files[key] = part.name
            EXTRAS.write(without(extras, {"Metadata"}), part.root, part)
            self._package.store_metadata(part.name, extras.get("Metadata"))
        return self._files[key]
