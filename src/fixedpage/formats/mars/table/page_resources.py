"""What the SVG of a page refers to: shaders, the state for printing, and the properties of marks (§7.5)."""

from fixedpage.formats.mars.table import color, optional_content
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    boolean,
    child,
    each,
    kind,
    name,
    number,
    numbers,
    plural,
)
from fixedpage.formats.mars.table.bindings import Attribute, Child, Many, OneOf, Positional
from fixedpage.formats.mars.table.color import FUNCTION
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import ANY_DICTIONARY, Record
from fixedpage.formats.mars.table.streams import Stored

SHADER_MATRIX = OneOf(numbers("Matrix"), numbers("mtx"))
_COMMON: dict[str, Binding] = {
    **alike(numbers, "Background BBox"),
    "Matrix": SHADER_MATRIX,
    "AntiAlias": boolean("AntiAlias"),
    "Function": child("ColorFunctions", Many(FUNCTION, or_one=True)),
}
_RAMP: dict[str, Binding] = {
    "Domain": child("Domain", each("t0 t1")),
    "Extend": child("Extend", Positional(boolean("BeyondStart"), boolean("BeyondEnd"), default=False)),
}
_MESH = {
    **alike(number, "BitsPerCoordinate BitsPerComponent BitsPerFlag VerticesPerRow"),
    "Decode": numbers("Decode"),
}

SHADER = Child(
    {
        "FunctionShader": Record(
            _COMMON, ShadingType=kind(1), Domain=child("Domain", each("Xmin Xmax Ymin Ymax"))
        ),
        "AxialShader": Record(
            _COMMON,
            _RAMP,
            ShadingType=kind(2),
            Coords=OneOf(child("Axis", each("x0 y0 x1 y1")), numbers("Coords")),
        ),
        "RadialShader": Record(
            _COMMON,
            _RAMP,
            ShadingType=kind(3),
            Coords=OneOf(child("Coords", each("x0 y0 r0 x1 y1 r1")), numbers("Coords")),
        ),
        **{
            f"{word}Shader": Stored("/res/shader.sd", _COMMON, _MESH, ShadingType=kind(type))
            for type, word in enumerate(("FreeForm", "Lattice", "Coons", "Tensor"), 4)
        },
    }
)
"""The colour space of a shader is a name in its SVG file, so it is not among the entries."""

_TINT = name("AlternateSpace"), child("TintTransform", FUNCTION)
SPACE = Child(
    {
        "CalGray": color.SPACE_ARRAY.options["CalGray"],
        "Indexed": Positional(kind("Indexed"), name("Base"), number("HiVal"), color.LOOKUP_TABLE),
        "Separation": Positional(kind("Separation"), name("Colorant"), *_TINT),
        "DeviceN": Positional(
            kind("DeviceN"),
            plural("Colorants", "Colorant", name("Name")),
            *_TINT,
            child("Attributes", color.DEVICE_N_ATTRIBUTES),
            least=4,
        ),
    }
)
"""The colour spaces that are no color-profile elements (table 19). They name the spaces that they rest on."""
HALFTONE = child("Halftone", color.HALFTONE)
PATTERN = Record(alike(number, "PaintType XStep YStep"), alike(numbers, "BBox Matrix"))

PRINT_SETTINGS: dict[str, Attribute] = {
    "SA": boolean("StrokeAdjustment"),
    "OP": boolean("Overprint"),
    "op": boolean("OverprintPaint"),
    "OPM": number("OverprintMode"),
    "FL": number("FlatnessTolerance"),
    "SM": number("SmoothnessTolerance"),
    "AIS": boolean("AlphaIsShape"),
}
"""Entries of a graphics state that are attributes in the pdf namespace (table 9)."""

GRAPHICS_STATE = Record(PRINT_SETTINGS, SA=OneOf(PRINT_SETTINGS["SA"], boolean("StrokeAdjust")))
"""That of a ShadePattern (table 20)."""

PRINT_FUNCTIONS = {"UCR": "UndercoverRemoval", "BG": "BlackGeneration", "TR": "TransferFunction"}
"""Those that name functions. Each has a twin with a 2 after its key, which may also be Default."""

PROPERTIES = Child(
    {"Membership": optional_content.MEMBERSHIP, "Group": optional_content.GROUP, "Custom": ANY_DICTIONARY}
)
