"""The grammar of every XPS part, as tables. It says what the schemas of annexes A to E say."""

from functools import cache
from typing import NamedTuple

from fixedpage.formats.xps.check import values as v
from fixedpage.formats.xps.check.schema import (
    MANY,
    XML_LANG,
    Grammar,
    Model,
    Slot,
    any_number,
    one,
    optional,
    some,
)
from fixedpage.formats.xps.names import Dialect

VISUALS = ("Path", "Glyphs", "Canvas")
BRUSHES = ("SolidColorBrush", "ImageBrush", "VisualBrush", "LinearGradientBrush", "RadialGradientBrush")
_SEGMENTS = ("PolyLineSegment", "PolyBezierSegment", "PolyQuadraticBezierSegment", "ArcSegment")
_BLOCKS = ("ParagraphStructure", "ListStructure", "TableStructure", "FigureStructure")

_LANGUAGE = {XML_LANG: v.LANGUAGE}
_TRANSFORM = v.or_reference(v.MATRIX)
_GEOMETRY = v.or_reference(v.GEOMETRY)
_PAINT = v.or_reference(v.COLOR)
_CAP = v.choice("Flat", "Round", "Square", "Triangle")
_ABSOLUTE = v.choice("Absolute")

# A property element holds the same whichever element it belongs to.
_PROPERTIES = {
    "Resources": optional("ResourceDictionary"),
    "RenderTransform": one("MatrixTransform"),
    "Transform": one("MatrixTransform"),
    "Clip": one("PathGeometry"),
    "Data": one("PathGeometry"),
    "OpacityMask": one(*BRUSHES),
    "Fill": one(*BRUSHES),
    "Stroke": one(*BRUSHES),
    "Visual": one(*VISUALS),
    "GradientStops": Slot(("GradientStop",), 2, MANY),
    "LinkTargets": some("LinkTarget"),
    "Outline": one("DocumentOutline"),
}


class Grammars(NamedTuple):
    pages: Grammar
    structure: Grammar
    signature_definitions: Grammar
    discard_control: Grammar


@cache
def grammars(dialect: Dialect) -> Grammars:
    return Grammars(
        Grammar(
            dialect.namespace, _with_properties(_DOCUMENTS | _graphics(f"{{{dialect.key_namespace}}}Key"))
        ),
        Grammar(dialect.structure_namespace, _with_properties(_STRUCTURE)),
        Grammar(dialect.signature_definitions_namespace, _SIGNATURE_DEFINITIONS),
        Grammar(dialect.discard_control_namespace, _DISCARD_CONTROL),
    )


def _with_properties(models: dict[str, Model]) -> dict[str, Model]:
    names = [name for model in models.values() for slot in model.slots for name in slot.names if "." in name]
    return models | {name: Model(_PROPERTIES[name.partition(".")[2]]) for name in names}


def _properties(owner: str, *names: str) -> list[Slot]:
    return [optional(f"{owner}.{name}") for name in names]


_DOCUMENTS = {
    "FixedDocumentSequence": Model(some("DocumentReference")),
    "DocumentReference": Model(required={"Source": v.URI}),
    "FixedDocument": Model(some("PageContent")),
    "PageContent": Model(
        optional("PageContent.LinkTargets"),
        required={"Source": v.URI},
        allowed={"Width": v.AT_LEAST_ONE, "Height": v.AT_LEAST_ONE},
    ),
    "LinkTarget": Model(required={"Name": v.NAME}),
    "FixedPage": Model(
        optional("FixedPage.Resources"),
        any_number(*VISUALS),
        required={"Width": v.AT_LEAST_ONE, "Height": v.AT_LEAST_ONE, **_LANGUAGE},
        allowed={"ContentBox": v.CONTENT_BOX, "BleedBox": v.BOX, "Name": v.identifier(v.NAME)},
    ),
}


def _graphics(key_attribute: str) -> dict[str, Model]:
    key = {key_attribute: v.NAME}
    visual = {
        "RenderTransform": _TRANSFORM,
        "Clip": _GEOMETRY,
        "Opacity": v.ZERO_TO_ONE,
        "OpacityMask": v.REFERENCE,
        "Name": v.identifier(v.NAME),
        "FixedPage.NavigateUri": v.URI,
        **_LANGUAGE,
        **key,
    }
    automation = {"AutomationProperties.Name": v.STRING, "AutomationProperties.HelpText": v.STRING}
    common = ("RenderTransform", "Clip", "OpacityMask")
    brush = {"Opacity": v.ZERO_TO_ONE, **key}
    tile = {"Viewbox": v.BOX, "Viewport": v.BOX, "ViewboxUnits": _ABSOLUTE, "ViewportUnits": _ABSOLUTE}
    tiling = {
        "Transform": _TRANSFORM,
        "TileMode": v.choice("None", "Tile", "FlipX", "FlipY", "FlipXY"),
        **brush,
    }
    gradient = {
        "Transform": _TRANSFORM,
        "ColorInterpolationMode": v.choice("SRgbLinearInterpolation", "ScRgbLinearInterpolation"),
        "SpreadMethod": v.choice("Pad", "Reflect", "Repeat"),
        **brush,
    }
    stroked = {"IsStroked": v.BOOLEAN}
    return {
        "ResourceDictionary": Model(
            any_number(*BRUSHES, "MatrixTransform", "PathGeometry", *VISUALS), allowed={"Source": v.URI}
        ),
        "Canvas": Model(
            *_properties("Canvas", "Resources", *common),
            any_number(*VISUALS),
            allowed={"RenderOptions.EdgeMode": v.choice("Aliased"), **visual, **automation},
        ),
        "Path": Model(
            *_properties("Path", *common, "Fill", "Stroke", "Data"),
            allowed={
                "Data": _GEOMETRY,
                "Fill": _PAINT,
                "Stroke": _PAINT,
                "StrokeDashArray": v.DASHES,
                "StrokeDashCap": _CAP,
                "StrokeDashOffset": v.NUMBER,
                "StrokeEndLineCap": _CAP,
                "StrokeStartLineCap": _CAP,
                "StrokeLineJoin": v.choice("Miter", "Bevel", "Round"),
                "StrokeMiterLimit": v.AT_LEAST_ONE,
                "StrokeThickness": v.NOT_NEGATIVE,
                "SnapsToDevicePixels": v.BOOLEAN,
                **visual,
                **automation,
            },
        ),
        "Glyphs": Model(
            *_properties("Glyphs", *common, "Fill"),
            required={
                "FontRenderingEmSize": v.NOT_NEGATIVE,
                "FontUri": v.URI,
                "OriginX": v.NUMBER,
                "OriginY": v.NUMBER,
            },
            allowed={
                "BidiLevel": v.BIDI_LEVEL,
                "CaretStops": v.CARET_STOPS,
                "DeviceFontName": v.ESCAPED_STRING,
                "Fill": _PAINT,
                "IsSideways": v.BOOLEAN,
                "Indices": v.INDICES,
                "UnicodeString": v.ESCAPED_STRING,
                "StyleSimulations": v.choice(
                    "None", "ItalicSimulation", "BoldSimulation", "BoldItalicSimulation"
                ),
                **visual,
            },
        ),
        "MatrixTransform": Model(required={"Matrix": v.MATRIX}, allowed=key),
        "PathGeometry": Model(
            optional("PathGeometry.Transform"),
            any_number("PathFigure"),
            allowed={
                "Figures": v.FIGURES,
                "FillRule": v.choice("EvenOdd", "NonZero"),
                "Transform": _TRANSFORM,
                **key,
            },
        ),
        "PathFigure": Model(
            some(*_SEGMENTS),
            required={"StartPoint": v.POINT},
            allowed={"IsClosed": v.BOOLEAN, "IsFilled": v.BOOLEAN},
        ),
        **{name: Model(required={"Points": v.POINTS}, allowed=stroked) for name in _SEGMENTS[:-1]},
        "ArcSegment": Model(
            required={
                "Point": v.POINT,
                "Size": v.SIZE,
                "RotationAngle": v.NUMBER,
                "IsLargeArc": v.BOOLEAN,
                "SweepDirection": v.choice("Clockwise", "Counterclockwise"),
            },
            allowed=stroked,
        ),
        "SolidColorBrush": Model(required={"Color": v.COLOR}, allowed=brush),
        "ImageBrush": Model(
            optional("ImageBrush.Transform"), required={"ImageSource": v.IMAGE_SOURCE, **tile}, allowed=tiling
        ),
        "VisualBrush": Model(
            *_properties("VisualBrush", "Transform", "Visual"),
            required=tile,
            allowed={"Visual": v.REFERENCE, **tiling},
        ),
        "LinearGradientBrush": Model(
            optional("LinearGradientBrush.Transform"),
            one("LinearGradientBrush.GradientStops"),
            required={"MappingMode": _ABSOLUTE, "StartPoint": v.POINT, "EndPoint": v.POINT},
            allowed=gradient,
        ),
        "RadialGradientBrush": Model(
            optional("RadialGradientBrush.Transform"),
            one("RadialGradientBrush.GradientStops"),
            required={
                "MappingMode": _ABSOLUTE,
                "Center": v.POINT,
                "GradientOrigin": v.POINT,
                "RadiusX": v.NOT_NEGATIVE,
                "RadiusY": v.NOT_NEGATIVE,
            },
            allowed=gradient,
        ),
        "GradientStop": Model(required={"Color": v.COLOR, "Offset": v.NUMBER}),
    }


_STRUCTURE = {
    "DocumentStructure": Model(optional("DocumentStructure.Outline"), any_number("Story")),
    "DocumentOutline": Model(some("OutlineEntry"), required=_LANGUAGE),
    "OutlineEntry": Model(
        required={"OutlineTarget": v.URI, "Description": v.STRING},
        allowed={"OutlineLevel": v.COUNT, **_LANGUAGE},
    ),
    "Story": Model(some("StoryFragmentReference"), required={"StoryName": v.STRING}),
    "StoryFragmentReference": Model(required={"Page": v.COUNT}, allowed={"FragmentName": v.STRING}),
    "StoryFragments": Model(some("StoryFragment")),
    "StoryFragment": Model(
        optional("StoryBreak"),
        some("SectionStructure", *_BLOCKS),
        optional("StoryBreak"),
        required={"FragmentType": v.choice("Content", "Header", "Footer")},
        allowed={"StoryName": v.STRING, "FragmentName": v.STRING},
    ),
    "StoryBreak": Model(),
    "SectionStructure": Model(some(*_BLOCKS)),
    "ParagraphStructure": Model(any_number("NamedElement")),
    "FigureStructure": Model(any_number("NamedElement")),
    "TableStructure": Model(some("TableRowGroupStructure")),
    "TableRowGroupStructure": Model(some("TableRowStructure")),
    "TableRowStructure": Model(some("TableCellStructure")),
    "TableCellStructure": Model(any_number(*_BLOCKS), allowed={"RowSpan": v.COUNT, "ColumnSpan": v.COUNT}),
    "ListStructure": Model(some("ListItemStructure")),
    "ListItemStructure": Model(any_number(*_BLOCKS), allowed={"Marker": v.identifier(v.STRUCTURE_NAME)}),
    "NamedElement": Model(required={"NameReference": v.STRUCTURE_NAME}),
}

_SIGNATURE_DEFINITIONS = {
    "SignatureDefinitions": Model(some("SignatureDefinition")),
    "SignatureDefinition": Model(
        *map(optional, ("SpotLocation", "Intent", "SignBy", "SigningLocation")),
        required={"SpotID": v.SPOT_ID},
        allowed={"SignerName": v.STRING, **_LANGUAGE},
    ),
    "SpotLocation": Model(required={"PageURI": v.URI, "StartX": v.XSD_DOUBLE, "StartY": v.XSD_DOUBLE}),
    "Intent": Model(text=v.STRING),
    "SignBy": Model(text=v.DATE_TIME),
    "SigningLocation": Model(text=v.STRING),
}

_DISCARD_CONTROL = {
    "DiscardControl": Model(any_number("Discard")),
    "Discard": Model(required={"SentinelPage": v.URI, "Target": v.URI}),
}
