"""Font parts: subset and obfuscated, as far as their licences allow (XPS §9.1.7)."""

import hashlib
import uuid
from collections.abc import Iterable
from typing import NamedTuple

from fixedpage.containers.opc import PackageWriter
from fixedpage.fonts import Font
from fixedpage.fonts.obfuscation import xps_obfuscate
from fixedpage.formats.xps.names import OBFUSCATED_FONT_TYPE, Dialect
from fixedpage.formats.xps.write import part_names

HELD_BYTES = 48 << 20


class _Use(NamedTuple):
    part: str
    glyphs: set[int]


class Fonts:
    """A font is written when all its glyphs are known. It keeps its glyph ids, which the pages have used."""

    def __init__(self, package: PackageWriter, dialect: Dialect) -> None:
        self._package = package
        self._dialect = dialect
        self._held: dict[Font, _Use] = {}
        self._size = 0
        self._count = 0

    def use(self, font: Font, glyphs: Iterable[int]) -> str:
        """The name of the part that will hold these glyphs."""
        use = self._held.pop(font, None)
        if use is None:
            self._count += 1
            self._size += len(font.data)
            digest = hashlib.sha256(f"{font.key} {self._count}".encode()).digest()
            use = _Use(part_names.font(str(uuid.UUID(bytes=digest[:16], version=4)).upper()), set())
        self._held[font] = use
        use.glyphs.update(glyphs)
        return use.part

    def make_room(self, needed: Iterable[str]) -> None:
        """Write out the fonts that are longest idle, since some documents bring new ones on each page."""
        kept = set(needed)
        while self._size > HELD_BYTES and self._held[font := next(iter(self._held))].part not in kept:
            self._write(font)

    def close(self) -> None:
        for font in list(self._held):
            self._write(font)

    def _write(self, font: Font) -> None:
        from fixedpage.fonts.subset import subset

        name, glyphs = self._held.pop(font)
        self._size -= len(font.data)
        data = subset(font, glyphs, keep_ids=True, purpose="package").data
        self._package.add(name, xps_obfuscate(data, name), OBFUSCATED_FONT_TYPE)
        if font.rights.print_and_preview:  # M2.12
            self._package.relate(part_names.DOCUMENT, self._dialect.restricted_font, name)
