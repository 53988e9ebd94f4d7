"""Interactive forms (§9). The values of fields are not here, but in the XFDF file."""

from fixedpage.formats.mars.table import annotations, fonts, xobjects
from fixedpage.formats.mars.table.binding_shorthand import (
    boolean,
    child,
    expected,
    flags,
    kind,
    number,
    numbers,
    plural,
    required,
    some,
    text,
)
from fixedpage.formats.mars.table.bindings import (
    DERIVED,
    FIELD_REFERENCE,
    Also,
    Child,
    Later,
    Many,
    OneOf,
    Positional,
    Reference,
)
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import Keyed, Pairs, Record
from fixedpage.formats.mars.table.scalars import NAME, TEXT
from fixedpage.formats.mars.table.streams import Separate, Stored
from fixedpage.formats.mars.table.variable_text import VARIABLE_TEXT

WIDGET_KEY = "Widget"
"""Not a key of PDF, where a field and its widget are one dictionary: in Mars they never are (§B.1)."""

_FLAG_BITS = {
    "Multiline": 13,
    "Password": 14,
    "NoToggleOff": 15,
    "Radio": 16,
    "PushButton": 17,
    "Combo": 18,
    "Edit": 19,
    "Sort": 20,
    "FileSelect": 21,
    "MultiSelect": 22,
    "DoNotSpellCheck": 23,
    "DoNotScroll": 24,
    "Comb": 25,
}


def flag(word: str) -> int:
    return 1 << _FLAG_BITS[word] - 1


def _flags(**last_bits: int) -> Binding:
    """Bit 26 has one meaning for buttons and another for text."""
    return flags("Flags", "ReadOnly Required NoExport", **_FLAG_BITS, **last_bits)


_RESOURCES = child(
    "Resources",
    Record(Font=child("Fonts", Keyed(child("Font", Separate("/font/form.fd", "Font", fonts.FONT)), "Tag"))),
)
_FIELDS = Later(lambda: Many(FIELD))
_COMMON: dict[str, Binding] = {
    "T": text("Name"),
    "TU": text("UIName"),
    "TM": text("MapTo"),
    "Ff": _flags(RadiosInUnison=26, CommitOnSelChange=27, RichText=26),
    WIDGET_KEY: Reference("Widget_ref"),
    **VARIABLE_TEXT,
    "RV": Also(child("DefaultRichTextValue", xobjects.text_or_stream("/form/rich_text.xml"))),
    "DR": _RESOURCES,
    "AA": annotations.WIDGET_EVENTS,
    "Parent": DERIVED,
    "Kids": child("SubFields", _FIELDS),
}
_DRAWN = _COMMON | {"DA": expected(VARIABLE_TEXT["DA"])}
_TEXT_FIELD = Record(
    _DRAWN,
    FT=kind("Tx"),
    Ff=_flags(CommitOnSelChange=27, RichText=26, RadiosInUnison=26),
    DV=child("DefaultValue", TEXT),
    MaxLen=number("MaxLen"),
    DataPrep=number("DataPrep"),
)
FIELD: Child = Child(
    {
        "Button": Record(
            _DRAWN, FT=kind("Btn"), DV=child("DefaultValue", NAME), Opt=plural("UnicodeValue", "Val", TEXT)
        ),
        "TextField": _TEXT_FIELD,
        "Text": _TEXT_FIELD,
        "Choice": Record(
            _DRAWN,
            FT=kind("Ch"),
            DV=plural("DefaultValue", "Val", TEXT, or_one=True),
            Opt=plural("Choices", "Choice", OneOf(Positional(text("Value"), text("Display")), text("Value"))),
            TI=number("TopIndex"),
            I=numbers("Selected"),
        ),
        "Signature": Record(_COMMON, FT=kind("Sig")),
        "Container": Record(_COMMON),
    }
)
FIELD_KEYS = frozenset(
    {key for record in FIELD.options.values() if isinstance(record, Record) for key in record.entries}
    | {"V", "Lock", "SV"}
) - {"AA"}
"""What goes to the field when a dictionary that is both field and widget is split."""

ACRO_FORM = Record(
    VARIABLE_TEXT,
    NeedAppearances=boolean("NeedAppearances"),
    Fields=required(child("Fields", _FIELDS)),
    CO=some("CalculationOrder", "Field", FIELD_REFERENCE),
    DR=_RESOURCES,
    XFA=child(
        "XFA",
        OneOf(
            child("XDP", Stored("/form/xdp.xml")),
            Pairs(child("FormPart", Stored("/form/{}.xml")), text("Name")),
        ),
    ),
)
