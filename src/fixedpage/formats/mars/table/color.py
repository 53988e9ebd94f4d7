"""Functions, halftones, colour spaces and output intents."""

from fixedpage.formats.mars.table import scalars
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    all_required,
    boolean,
    child,
    kind,
    name,
    number,
    numbers,
    plural,
    required,
    string,
    text,
)
from fixedpage.formats.mars.table.bindings import (
    Adapted,
    Also,
    Attribute,
    Child,
    Implied,
    Later,
    Many,
    OneOf,
    Positional,
)
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import Keyed, Record
from fixedpage.formats.mars.table.scalars import BASE64, NAME, NUMBER
from fixedpage.formats.mars.table.streams import Stored, without
from fixedpage.model import Value
from fixedpage.model.values import as_dictionary, direct

_BOUNDS: dict[str, Binding] = {"Domain": required(numbers("Domain")), "Range": numbers("Range")}
_RANGE = required(numbers("Range"))
_ANY_FUNCTION = Later(lambda: FUNCTION)

FUNCTION: Child = Child(
    {
        "SampledFunction": Stored(
            "/res/function.f0",
            _BOUNDS,
            {"Size": required(numbers("Size"))},
            alike(numbers, "Encode Decode"),
            Range=_RANGE,
            FunctionType=kind(0),
            BitsPerSample=required(number("BitsPerSample")),
            Order=Attribute(
                "Order", scalars.enumeration({1: "1", 3: "3"}, synonyms={"linear": 1, "cubic": 3})
            ),
        ),
        "InterpolatedFunction": Record(
            _BOUNDS, alike(numbers, "C0 C1"), FunctionType=kind(2), N=required(number("Exponent"))
        ),
        "StitchingFunction": Record(
            _BOUNDS,
            all_required(alike(numbers, "Bounds Encode")),
            FunctionType=kind(3),
            Functions=required(
                OneOf(
                    Also(child("StitchingFunctions", Later(lambda: Many(FUNCTION))), "not(*/Function)"),
                    plural("StitchingFunctions", "Function", _ANY_FUNCTION),
                )
            ),
        ),
        "PostscriptFunction": Stored("/res/function.ps", _BOUNDS, Range=_RANGE, FunctionType=kind(4)),
    }
)

FUNCTION_OR_NAME = OneOf(FUNCTION, Attribute("", NAME))
_SCREEN: dict[str, Binding] = {
    **alike(number, "HalftoneType Frequency Angle Width Height Xsquare Ysquare Width2 Height2"),
    "Type": Implied("Halftone"),
    "HalftoneName": string("HalftoneName"),
    "AccurateScreens": boolean("AccurateScreens"),
    "SpotFunction": child("SpotFunction", FUNCTION_OR_NAME),
    "TransferFunction": child("TransferFunction", FUNCTION_OR_NAME),
}
_ONE_SCREEN = OneOf(Stored("/res/halftone.htc", _SCREEN), Record(_SCREEN))


def _listed_colorants(value: Value) -> Value:
    """A halftone of type 5 has an entry for each colorant, under any name."""
    entries = as_dictionary(value)
    if direct(entries.get("HalftoneType")) != 5:
        return None
    own = {key: entries[key] for key in (*_SCREEN, "Default") if key in entries}
    return own | {"Colorants": without(entries, *own)}


def _colorants_as_entries(value: Value) -> Value:
    entries = as_dictionary(value)
    if entries.get("HalftoneType") != 5:
        return None
    return without(entries, "Colorants") | as_dictionary(entries.get("Colorants"))


_SCREENS = Record(
    _SCREEN, Default=child("ColorantDefault", _ONE_SCREEN), Colorants=Keyed(child("Colorant", _ONE_SCREEN))
)
HALFTONE = OneOf(Adapted(_SCREENS, _listed_colorants, _colorants_as_entries), _ONE_SCREEN)

NAMES = Many(child("Name", name("Value")))
SPACE = OneOf(Later(lambda: SPACE_ARRAY), Attribute("", NAME))
PROFILE = Stored(
    "/color/profile.icc",
    has_metadata=True,
    N=required(number("Count")),
    Alternate=child("Alternate", SPACE),
    Range=numbers("Range"),
)
_POINTS: dict[str, Binding] = {
    "WhitePoint": required(numbers("WhitePoint")),
    "BlackPoint": numbers("BlackPoint"),
}
LOOKUP_TABLE = child("LookupTable", OneOf(Stored("/color/table.lut"), Attribute("", BASE64)))
_TINT = child("AlternateSpace", SPACE), child("TintXform", FUNCTION)
_SEPARATION = Positional(kind("Separation"), name("Colorant"), *_TINT)
COLORANTS = child("Colorants", Keyed(child("Colorant", _SEPARATION)))
SPACE_NAME_OR_ARRAY = OneOf(name("ColorSpaceName"), child("ColorSpace", Later(lambda: SPACE_ARRAY)))
DEVICE_N_ATTRIBUTES = Record(
    Subtype=name("Subtype"),
    Colorants=COLORANTS,
    Process=child(
        "Process",
        Record(
            ColorSpace=required(OneOf(child("ColorSpace", SPACE_NAME_OR_ARRAY), name("ColorSpace"))),
            Components=required(child("Components", NAMES)),
        ),
    ),
    MixingHints=child(
        "MixingHints",
        Record(
            Solidities=child("Solidities", Keyed(child("Density", NUMBER))),
            PrintingOrder=child("PrintingOrder", NAMES),
        ),
    ),
)
SPACE_ARRAY: Child = Child(
    {
        "CalGray": Positional(kind("CalGray"), Record(_POINTS, Gamma=number("Gamma"))),
        "CalRGB": Positional(kind("CalRGB"), Record(_POINTS, alike(numbers, "Gamma Matrix"))),
        "Lab": Positional(kind("Lab"), Record(_POINTS, Range=numbers("Range"))),
        "ICCBased": Positional(kind("ICCBased"), PROFILE),
        "Separation": _SEPARATION,
        "DeviceN": Positional(
            kind("DeviceN"), child("Colorants", NAMES), *_TINT, child("Attrs", DEVICE_N_ATTRIBUTES), least=4
        ),
        "Indexed": Positional(
            kind("Indexed"),
            child("Base", SPACE),
            number("HiVal"),
            LOOKUP_TABLE,
        ),
        "PatternCS": Positional(kind("Pattern"), child("UnderlyingSpace", SPACE), least=1),
    }
)

OUTPUT_INTENT = Record(
    alike(text, "OutputCondition RegistryName Info"),
    OutputConditionIdentifier=required(text("OutputConditionIdentifier")),
    Name=text("Name"),
    Type=Implied("OutputIntent"),
    S=required(name("Subtype")),
    DestOutputProfile=child("DestOutputProfile", PROFILE),
)
