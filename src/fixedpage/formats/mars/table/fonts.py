"""Font descriptor files, which hold what PDF has in a font dictionary (§10.3)."""

from fixedpage.containers.xml import Element
from fixedpage.fonts import Font
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    all_required,
    child,
    each,
    expected,
    flags,
    kind,
    name,
    number,
    numbers,
    plural,
    required,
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
        {"FontName": required(name("FontName")), "FontStretch": name("FontStretch")},
        alike(string, "FontFamily CharSet"),
        all_required(alike(number, "ItalicAngle Ascent Descent CapHeight StemV")),
        alike(number, "FontWeight Leading XHeight StemH"),
        alike(number, "AvgWidth MaxWidth MissingWidth"),
        {key: child(key, _Program("")) for key in ("FontFile", "FontFile2", "FontFile3")},
        Type=Implied("FontDescriptor"),
        Flags=required(
            flags(
                "Flags",
                "FixedPitch Serif Symbolic Script",
                Nonsymbolic=6,
                Italic=7,
                AllCap=17,
                SmallCap=18,
                ForceBold=19,
            )
        ),
        FontBBox=required(numbers("FontBBox")),
    ),
)
_COMMON: dict[str, Binding] = {
    "Name": name("Name"),
    "BaseFont": required(name("BaseFont")),
    **alike(number, "FirstChar LastChar"),
    "Type": Implied("Font"),
    "FontDescriptor": _DESCRIPTOR,
    "Widths": child("Widths", NUMBERS),
    "Encoding": child("Encoding", NAME),
}
_METRICS = {key: expected(_COMMON[key]) for key in ("FontDescriptor", "Widths")}
_CID_FONT = Record(
    all_required(alike(name, "Subtype BaseFont")),
    Type=Implied("Font"),
    CIDSystemInfo=required(
        child(
            "CIDSystemInfo",
            Record(all_required(alike(text, "Registry Ordering")), Supplement=required(number("Supplement"))),
        )
    ),
    FontDescriptor=required(_DESCRIPTOR),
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
        "Type1": Record(_COMMON, _METRICS, Subtype=kind("Type1")),
        "TrueType": Record(_COMMON, _METRICS, Subtype=kind("TrueType")),
    }
)


def described_characters(font: Font) -> dict[str, int]:
    """The glyph that each character has in a font that is not embedded. Unused ones often have no width."""
    characters = font.descriptor.characters if font.descriptor else {}
    return {each.text: glyph for glyph, each in sorted(characters.items(), reverse=True) if each.width}
