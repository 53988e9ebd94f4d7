"""Font descriptor files, which hold what PDF has in a font dictionary (§10.3)."""

from fixedpage.containers.xml import Element
from fixedpage.fonts import Font
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    child,
    each,
    flags,
    kind,
    name,
    number,
    numbers,
    plural,
    string,
    text,
)
from fixedpage.formats.mars.table.bindings import Attribute, Child, Implied, OneOf
from fixedpage.formats.mars.table.protocols import Binding, MarsInput, MarsOutput
from fixedpage.formats.mars.table.records import ANY_ARRAY, Record
from fixedpage.formats.mars.table.scalars import NAME, NUMBERS
from fixedpage.formats.mars.table.streams import Stored
from fixedpage.model import Stream


class _Program(Stored):
    """The font of a form field, which is obfuscated like any other (§10.5). Mars has no place for it."""

    def write_as(self, stream: Stream, name: str, element: Element, output: MarsOutput) -> None:
        element.set("src", output.store_font(stream.data))
        self.record.write(stream.entries, element, output)

    def data(self, name: str, input: MarsInput) -> bytes:
        return input.font(name)


_DESCRIPTOR = child(
    "FontDescriptor",
    Record(
        alike(name, "FontName FontStretch"),
        alike(string, "FontFamily CharSet"),
        alike(number, "FontWeight ItalicAngle Ascent Descent Leading CapHeight XHeight StemV StemH"),
        alike(number, "AvgWidth MaxWidth MissingWidth"),
        {key: child(key, _Program("")) for key in ("FontFile", "FontFile2", "FontFile3")},
        Type=Implied("FontDescriptor"),
        Flags=flags(
            "Flags",
            "FixedPitch Serif Symbolic Script",
            Nonsymbolic=6,
            Italic=7,
            AllCap=17,
            SmallCap=18,
            ForceBold=19,
        ),
        FontBBox=numbers("FontBBox"),
    ),
)
_COMMON: dict[str, Binding] = {
    **alike(name, "Name BaseFont"),
    **alike(number, "FirstChar LastChar"),
    "Type": Implied("Font"),
    "FontDescriptor": _DESCRIPTOR,
    "Widths": child("Widths", NUMBERS),
    "Encoding": child("Encoding", NAME),
}
_CID_FONT = Record(
    alike(name, "Subtype BaseFont"),
    Type=Implied("Font"),
    CIDSystemInfo=child(
        "CIDSystemInfo", Record(alike(text, "Registry Ordering"), Supplement=number("Supplement"))
    ),
    FontDescriptor=_DESCRIPTOR,
    DW=number("DW"),
    W=child("Widths", ANY_ARRAY),
    DW2=child("DW2", each("XFraction YFraction")),
    W2=child("VerticalWidths", ANY_ARRAY),
    CIDToGIDMap=child("CIDToGIDMap", OneOf(Stored("/font/glyphs.map"), Attribute("", NAME))),
)
FONT = Child(
    {
        "Type0": Record(
            _COMMON, Subtype=kind("Type0"), DescendantFonts=plural("DescendantFonts", "CIDFont", _CID_FONT)
        ),
        "Type1": Record(_COMMON, Subtype=kind("Type1")),
        "TrueType": Record(_COMMON, Subtype=kind("TrueType")),
    }
)


def described_characters(font: Font) -> dict[str, int]:
    """The glyph that each character has in a font that is not embedded. Unused ones often have no width."""
    characters = font.descriptor.characters if font.descriptor else {}
    return {each.text: glyph for glyph, each in sorted(characters.items(), reverse=True) if each.width}
