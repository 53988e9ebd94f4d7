"""Font parts: subset and obfuscated, as far as their licences allow (XPS §9.1.7)."""

import hashlib
import uuid
from collections.abc import Iterable, Mapping

from fixedpage.containers.opc import PackageWriter
from fixedpage.fonts import Font
from fixedpage.fonts.obfuscation import xps_obfuscate
from fixedpage.formats.spooling import Spool
from fixedpage.formats.xps.names import OBFUSCATED_FONT_TYPE, Dialect
from fixedpage.formats.xps.write import part_names


def font_part(font: Font) -> str:
    digest = hashlib.sha256(font.key.encode()).digest()
    return part_names.font(str(uuid.UUID(bytes=digest[:16], version=4)).upper())


class Fonts:
    """A font is written when all its glyphs are known. It keeps its glyph ids, which the pages have used.

    Fonts wait in a spool, since some documents bring new ones on each page.
    """

    def __init__(self, spool: Spool[Font]) -> None:
        self._spool = spool
        self._glyphs: dict[str, set[int]] = {}

    def add(self, fonts: Iterable[Font], glyphs: Mapping[str, set[int]]) -> None:
        """Fonts that may be new, and the glyphs that a page uses by the key of their font."""
        for font in fonts:
            if font.key not in self._glyphs:
                self._glyphs[font.key] = set()
                self._spool.add(font)
        for key, used in glyphs.items():
            self._glyphs[key] |= used

    def write(self, package: PackageWriter, dialect: Dialect) -> None:
        for font in self._spool:
            from fixedpage.fonts.subset import subset

            name = font_part(font)
            data = subset(font, self._glyphs[font.key], keep_ids=True, purpose="package").data
            package.add(name, xps_obfuscate(data, name), OBFUSCATED_FONT_TYPE)
            if font.rights.print_and_preview:  # M2.12
                package.relate(part_names.DOCUMENT, dialect.restricted_font, name)
