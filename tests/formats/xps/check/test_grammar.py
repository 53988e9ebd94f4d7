"""Our tables and the published schemas must judge every small change to a valid part alike."""

import copy

import pytest
from lxml import etree

from fixedpage.formats.xps import names
from fixedpage.formats.xps.check.grammar import grammars
from fixedpage.formats.xps.check.opc import content_types, relationships
from fixedpage.formats.xps.check.schema import validate
from tests.support.xps import OPC, XPS
from tests.support.xps_output import load_schema

MATRIX = '<MatrixTransform Matrix="1,0,0,1,0,0"/>'
SOLID = '<SolidColorBrush Color="#102030" Opacity="1"/>'
TILE = (
    'Viewbox="0,0,1,1" Viewport="0,0,1,1" ViewboxUnits="Absolute" ViewportUnits="Absolute" TileMode="Tile" '
    'Transform="1,0,0,1,0,0"'
)
STOPS = '<GradientStop Color="#000000" Offset="0"/>' * 2
GRADIENT = 'MappingMode="Absolute" SpreadMethod="Pad" ColorInterpolationMode="SRgbLinearInterpolation"'
COMMON = (
    'RenderTransform="1,0,0,1,0,0" Clip="M0,0" Opacity="1" OpacityMask="{StaticResource a}" xml:lang="en" '
    'FixedPage.NavigateUri="a"'
)


def properties(owner, **contents):
    return "".join(f"<{owner}.{name}>{markup}</{owner}.{name}>" for name, markup in contents.items())


def visual(owner, attributes, content="", **more):
    shared = properties(owner, RenderTransform=MATRIX, Clip="<PathGeometry/>", OpacityMask=SOLID, **more)
    return f'<{owner} {COMMON} Name="{owner}" {attributes}>{shared}{content}</{owner}>'


def brush(owner, attributes, **more):
    return f'<{owner} x:Key="k" {attributes}>{properties(owner, Transform=MATRIX, **more)}</{owner}>'


GEOMETRY = (
    f'<PathGeometry Figures="M0,0" FillRule="NonZero">{properties("PathGeometry", Transform=MATRIX)}'
    '<PathFigure StartPoint="0,0" IsClosed="true" IsFilled="true">'
    '<PolyLineSegment Points="1,1" IsStroked="true"/>'
    '<PolyBezierSegment Points="1,1"/><PolyQuadraticBezierSegment Points="1,1"/>'
    '<ArcSegment Point="1,1" Size="1,1" RotationAngle="0" IsLargeArc="true" SweepDirection="Clockwise"/>'
    "</PathFigure></PathGeometry>"
)
BRUSHES = (
    brush("ImageBrush", f'ImageSource="a" {TILE}')
    + brush("VisualBrush", f'Visual="{{StaticResource a}}" {TILE}', Visual="<Path/>")
    + brush("LinearGradientBrush", f'{GRADIENT} StartPoint="0,0" EndPoint="1,1"', GradientStops=STOPS)
    + brush(
        "RadialGradientBrush",
        f'{GRADIENT} Center="0,0" GradientOrigin="0,0" RadiusX="1" RadiusY="1"',
        GradientStops=STOPS,
    )
)
PATH = visual(
    "Path",
    'Data="M0,0" Fill="#000000" Stroke="#000000" StrokeDashArray="1 1" StrokeDashCap="Flat" '
    'StrokeDashOffset="0" '
    'StrokeEndLineCap="Flat" StrokeStartLineCap="Flat" StrokeLineJoin="Miter" StrokeMiterLimit="1" '
    'StrokeThickness="1" SnapsToDevicePixels="true" AutomationProperties.Name="a"',
    Fill=SOLID,
    Stroke=SOLID,
    Data=GEOMETRY,
)
GLYPHS = visual(
    "Glyphs",
    'BidiLevel="0" CaretStops="F" DeviceFontName="a" Fill="#000000" FontRenderingEmSize="1" FontUri="a" '
    'OriginX="0" OriginY="0" IsSideways="true" Indices="1" UnicodeString="a" StyleSimulations="None"',
    Fill=SOLID,
)
CANVAS = visual("Canvas", 'RenderOptions.EdgeMode="Aliased" AutomationProperties.HelpText="a"', "<Path/>")
RESOURCES = f'<ResourceDictionary Source="a">{BRUSHES}{MATRIX}</ResourceDictionary>'
BLOCKS = (
    '<ParagraphStructure><NamedElement NameReference="a"/></ParagraphStructure><FigureStructure/>'
    '<ListStructure><ListItemStructure Marker="m"><FigureStructure/></ListItemStructure></ListStructure>'
    "<TableStructure><TableRowGroupStructure><TableRowStructure>"
    '<TableCellStructure RowSpan="1" ColumnSpan="1"><FigureStructure/></TableCellStructure>'
    "</TableRowStructure></TableRowGroupStructure></TableStructure>"
)

OURS = grammars(names.XPS)
# The schema, our grammar, and the root's attributes and content
PARTS = {
    "FixedPage": (
        "s0schema",
        OURS.pages,
        'Width="1" Height="1" xml:lang="en" ContentBox="0,0,1,1" BleedBox="0,0,1,1" Name="page"',
        properties("FixedPage", Resources=RESOURCES) + PATH + GLYPHS + CANVAS,
    ),
    "FixedDocument": (
        "s0schema",
        OURS.pages,
        "",
        '<PageContent Source="a" Width="1" Height="1">'
        + properties("PageContent", LinkTargets='<LinkTarget Name="a"/>')
        + "</PageContent>",
    ),
    "FixedDocumentSequence": ("s0schema", OURS.pages, "", '<DocumentReference Source="a"/>'),
    "DocumentStructure": (
        "docstructure",
        OURS.structure,
        "",
        '<DocumentStructure.Outline><DocumentOutline xml:lang="en">'
        '<OutlineEntry OutlineLevel="1" OutlineTarget="a" Description="a" xml:lang="en"/>'
        "</DocumentOutline></DocumentStructure.Outline>"
        '<Story StoryName="a"><StoryFragmentReference Page="1" FragmentName="a"/></Story>',
    ),
    "StoryFragments": (
        "docstructure",
        OURS.structure,
        "",
        '<StoryFragment StoryName="a" FragmentName="a" FragmentType="Content"><StoryBreak/>'
        f"<SectionStructure>{BLOCKS}</SectionStructure><StoryBreak/></StoryFragment>",
    ),
    "SignatureDefinitions": (
        "SignatureDefinitions",
        OURS.signature_definitions,
        "",
        '<SignatureDefinition SpotID="a" SignerName="a" xml:lang="en">'
        '<SpotLocation PageURI="a" StartX="0" StartY="0"/><Intent>a</Intent>'
        "<SignBy>2020-01-01T00:00:00Z</SignBy><SigningLocation>a</SigningLocation></SignatureDefinition>",
    ),
    "DiscardControl": ("discardcontrol", OURS.discard_control, "", '<Discard SentinelPage="a" Target="a"/>'),
    "Relationships": (
        "relationships",
        relationships.GRAMMAR,
        "",
        f'<Relationship Id="a" Type="{OPC}" Target="a" TargetMode="Internal"/>',
    ),
    "Types": (
        "ContentTypes",
        content_types.GRAMMAR,
        "",
        '<Default Extension="a" ContentType="a/b"/><Override PartName="/a" ContentType="a/b"/>',
    ),
}

VALUES = [
    *[
        "0",
        "1",
        "-1",
        "0.5",
        "1.5",
        "62",
        "1.",
        ".5",
        "+1e2",
        "INF",
        "true",
        "True",
        "1,1",
        "-1,1",
        "1,1,1",
        "-1,0,1,1",
        "0,0,-1,1",
        "1,0,0,1,0,0",
        "_a",
        "é1",
        "a-b",
    ],
    *[
        "#ABCDEF",
        "#ABCDEF00",
        "#ABC",
        "sc#1,0,0",
        "sc#1,0,0,.5",
        "sc#1,0",
        "sc#1e0,0,0",
        "{a",
        "{}{",
        "a/b;c=d",
    ],
    *[
        "Round",
        "Triangle",
        "Bevel",
        "FlipXY",
        "Reflect",
        "EvenOdd",
        "Counterclockwise",
        "BoldSimulation",
        "Footer",
        "External",
    ],
    *["(2:1)3,4,5,6;7", "(0:1)3", "3,-4", "3,,-4;;", "3,4,5,6,7", "", " 1 ", "1 2", "1 2 3", "1 , 2 3,4"],
    *["{StaticResource a}", "{StaticResource}", "{ColorConvertedBitmap a b}", "ContextColor a 1,0,0,0"],
    *["F1 M0,0 L1,1 2,2 Z", "M0,0 h1 v1 q1,1 2,2 s1,1 2,2", "M0,0 C1,1 2,2", "L1,1", "M 0 0"],
    *["M0,0 A1,1 0 1 0 2,2", "M0,0 A1,1 0 2 0 2,2", "M0,0 F1"],
]


def mutations(root):
    """Change the tree in one way at a time, and describe each change while it lasts."""
    elements = list(root.iter())
    attributes = {name: value for element in elements for name, value in element.items()}
    samples = {element.tag: element for element in elements[1:]}
    for element in {(each.tag, tuple(each.keys())): each for each in elements}.values():
        for name, sample in attributes.items():
            original = element.get(name)
            for value in [sample + "x" * (name in ("Name", "Marker"))] if original is None else VALUES:
                element.set(name, value)
                yield element.tag, name, value
            del element.attrib[name]
            if original is not None:
                yield element.tag, name, None
                element.set(name, original)
        text, element.text = element.text, "text"
        yield element.tag, "text"
        element.text = text
        for index, child in enumerate(list(element)):
            element.remove(child)
            yield element.tag, "without", child.tag
            element.insert(0, child)
            yield element.tag, "first", child.tag
            element.remove(child)
            element.insert(index, child)
        for sample in samples.values():
            element.append(extra := copy.deepcopy(sample))
            yield element.tag, "with", sample.tag
            element.remove(extra)


@pytest.mark.parametrize("root_name", PARTS)
def test_the_tables_agree_with_the_schema(root_name):
    schema_name, grammar, attributes, content = PARTS[root_name]
    schema = load_schema(schema_name)
    namespaces = f'xmlns="{grammar.namespace}" xmlns:x="{XPS}/resourcedictionary-key"'
    root = etree.fromstring(f"<{root_name} {namespaces} {attributes}>{content}</{root_name}>")
    assert schema.validate(root), schema.error_log
    verdicts, disagreements = set(), []
    for change in mutations(root):
        # Each verdict is on a fresh tree, because libxml2 remembers the IDs of one that it has validated.
        theirs = schema.validate(etree.fromstring(etree.tostring(root)))
        verdicts.add(theirs)
        if theirs != (next(validate(root, root_name, grammar), None) is None):
            disagreements.append((theirs, *change))
    assert disagreements == []
    assert verdicts == {True, False}
