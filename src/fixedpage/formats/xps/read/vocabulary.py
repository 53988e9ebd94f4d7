"""The attributes and property elements that the elements of a page may have (XPS §19)."""

from fixedpage.containers.xml import XML_NAMESPACE
from fixedpage.formats.xps.names import DIALECTS
from fixedpage.formats.xps.read.resource_dictionaries import KEY_ATTRIBUTES

LANGUAGE = f"{{{XML_NAMESPACE}}}lang"
NAVIGATE_URI = "FixedPage.NavigateUri"
SHORT_DESCRIPTION = "AutomationProperties.Name"
LONG_DESCRIPTION = "AutomationProperties.HelpText"
EDGE_MODE = "RenderOptions.EdgeMode"

_COMMON_PROPERTIES = frozenset(
    [
        "RenderTransform",
        "Clip",
        "Opacity",
        "OpacityMask",
        "Name",
        NAVIGATE_URI,
        LANGUAGE,
        SHORT_DESCRIPTION,
        LONG_DESCRIPTION,
    ]
)
GROUP_PROPERTIES = _COMMON_PROPERTIES | {EDGE_MODE}
"""What the model keeps on a `Group`."""

OWN_PROPERTIES = {
    "Canvas": frozenset(KEY_ATTRIBUTES),
    "Path": frozenset(
        [
            "Data",
            "Fill",
            "SnapsToDevicePixels",
            "Stroke",
            "StrokeDashArray",
            "StrokeDashCap",
            "StrokeDashOffset",
            "StrokeEndLineCap",
            "StrokeLineJoin",
            "StrokeMiterLimit",
            "StrokeStartLineCap",
            "StrokeThickness",
            *KEY_ATTRIBUTES,
        ]
    ),
    "Glyphs": frozenset(
        [
            "BidiLevel",
            "CaretStops",
            "DeviceFontName",
            "Fill",
            "FontRenderingEmSize",
            "FontUri",
            "Indices",
            "IsSideways",
            "OriginX",
            "OriginY",
            "StyleSimulations",
            "UnicodeString",
            *KEY_ATTRIBUTES,
        ]
    ),
}
"""For each kind of element, the properties that need no `Group`."""

KNOWN_PROPERTIES = {kind: names | _COMMON_PROPERTIES for kind, names in OWN_PROPERTIES.items()}
KNOWN_PROPERTIES["Canvas"] |= {EDGE_MODE}

_OF_BRUSHES = ["Opacity", "Transform"]
_OF_TILES = [*_OF_BRUSHES, "TileMode", "Viewbox", "ViewboxUnits", "Viewport", "ViewportUnits"]
_OF_GRADIENTS = [*_OF_BRUSHES, "ColorInterpolationMode", "MappingMode", "SpreadMethod"]
_OF_VALUES = {
    "MatrixTransform": ["Matrix"],
    "PathGeometry": ["Figures", "FillRule", "Transform"],
    "SolidColorBrush": ["Color", "Opacity"],
    "ImageBrush": [*_OF_TILES, "ImageSource"],
    "VisualBrush": [*_OF_TILES, "Visual"],
    "LinearGradientBrush": [*_OF_GRADIENTS, "StartPoint", "EndPoint"],
    "RadialGradientBrush": [*_OF_GRADIENTS, "Center", "GradientOrigin", "RadiusX", "RadiusY"],
}
ATTRIBUTES_OF_VALUES = {name: frozenset([*own, *KEY_ATTRIBUTES]) for name, own in _OF_VALUES.items()}
"""For the elements that are the values of properties."""

_ALLOWED_AS_ELEMENTS = {
    "FixedPage": ["Resources"],
    "Canvas": ["Resources", "RenderTransform", "Clip", "OpacityMask"],
    "Path": ["RenderTransform", "Clip", "OpacityMask", "Fill", "Stroke", "Data"],
    "Glyphs": ["RenderTransform", "Clip", "OpacityMask", "Fill"],
}


def _by_tag(meanings: dict[str, str]) -> dict[str, str]:
    """The same table, with the tag that each local name has in either dialect as its key."""
    table = {}
    for dialect in DIALECTS:
        for name, meaning in meanings.items():
            table[f"{{{dialect.namespace}}}{name}"] = meaning
    return table


def _property_elements() -> dict[str, str]:
    names = {}
    for owner, properties in _ALLOWED_AS_ELEMENTS.items():
        for name in properties:
            names[f"{owner}.{name}"] = name
    return names


KIND_BY_TAG = _by_tag({kind: kind for kind in OWN_PROPERTIES})
PROPERTY_BY_TAG = _by_tag(_property_elements())
"""The name of the property that an element such as Path.Fill gives."""
SOLID_BRUSH_TAGS = frozenset(_by_tag({"SolidColorBrush": ""}))
