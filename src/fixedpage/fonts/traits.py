"""What is said about a font, apart from its glyphs: style, licensing rights and descriptor."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fixedpage.geometry import Rect


class Style(NamedTuple):
    """A face within its family, in the terms of CSS. `stretch` is a percentage of the normal width."""

    weight: int = 400
    italic: bool = False
    stretch: float = 100


REGULAR = Style()

STRETCHES = (50, 62.5, 75, 87.5, 100, 112.5, 125, 150, 200)
"""The stretch of each OS/2 width class, from 1 to 9."""


class Rights(NamedTuple):
    """The licensing intent in OS/2 fsType (XPS §9.1.7.2). Of bits 1 to 3 the most permissive counts."""

    fs_type: int = 0

    @property
    def restricted(self) -> bool:
        return self.fs_type & 0xE == 0x2

    @property
    def print_and_preview(self) -> bool:
        return self.fs_type & 0xC == 0x4

    @property
    def no_subsetting(self) -> bool:
        return bool(self.fs_type & 0x100)

    @property
    def bitmap_only(self) -> bool:
        return bool(self.fs_type & 0x200)

    @property
    def embeddable(self) -> bool:
        """Whether the outlines may be embedded."""
        return not self.restricted and not self.bitmap_only


class Character(NamedTuple):
    """One glyph of a font that is not embedded. `width` is in em."""

    text: str
    width: float
    glyph_name: str | None = None


@dataclass(frozen=True, slots=True)
class FontDescriptor:
    """What is known of a font that a document names but does not embed.

    Measures are in thousandths of an em, as in PDF, and None when unknown. `characters` is by glyph id,
    from 1; in a CID font that is the CID.
    """

    name: str
    family: str | None = None
    flags: int | None = None
    bbox: Rect | None = None
    italic_angle: float | None = None
    ascent: float | None = None
    descent: float | None = None
    cap_height: float | None = None
    x_height: float | None = None
    stem_v: float | None = None
    weight: float | None = None
    cid_system: tuple[str, str, int] | None = None
    characters: Mapping[int, Character] = field(default_factory=dict, hash=False)


# The bits of `FontDescriptor.flags` (ISO 32000-1 table 123).
FIXED_PITCH = 1 << 0
SERIF = 1 << 1
SYMBOLIC = 1 << 2
ITALIC = 1 << 6
FORCE_BOLD = 1 << 18
