"""The page information file (§6.1), less the entries that name the page's other files."""

from fixedpage.formats.mars.table import actions, annotations, color, file_specs, multimedia, xobjects
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    binary,
    child,
    each,
    expected,
    name,
    number,
    plural,
    required,
    text,
)
from fixedpage.formats.mars.table.bindings import (
    DERIVED,
    REFERENCE,
    Attribute,
    ByVersion,
    Implied,
    Later,
    OneOf,
)
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import ANY_DICTIONARY, Keyed, Record
from fixedpage.formats.mars.table.scalars import DAY, NAME, NUMBER, NUMBERS, STRING
from fixedpage.formats.mars.table.streams import Separate

BOXES = ("CropBox", "BleedBox", "TrimBox", "ArtBox")

_DAY = Attribute("LastModified", DAY)
_BOX_STYLE = Record(
    C=expected(child("Color", each("R G B"))),
    W=number("Width"),
    S=name("Style"),
    D=child("Pattern", annotations.DASH),
)
_STEP: Binding = Record(
    Type=Implied("NavNode"),
    NA=child("ForwardNavigationAction", actions.ACTION),
    PA=child("BackwardNavigationAction", actions.ACTION),
    Dur=number("AdvanceTime"),
    Next=child("Next", Later(lambda: _STEP)),
)

PAGE = Record(
    {box: child(box, xobjects.BOX) for box in BOXES},
    alike(name, "Tabs TemplateInstantiated"),
    Type=DERIVED,
    B=DERIVED,
    StructParents=DERIVED,
    Rotate=number("Rotate"),
    LastModified=_DAY,
    Dur=Attribute("Duration", NUMBER, old="Dur"),
    ID=binary("WebCaptureId"),
    PZ=number("PreferredZoom"),
    BoxColorInfo=child("BoxColorInfo", Record({box: child(box, _BOX_STYLE) for box in BOXES})),
    Group=xobjects.GROUP_ATTRIBUTES,
    Thumb=file_specs.THUMBNAIL,
    Trans=ByVersion(child("Transition", multimedia.TRANSITION), child("Trans", multimedia.TRANSITION)),
    AA=actions.Events(actions.PAGE_EVENTS),
    PieceInfo=child(
        "ApplicationDatasets", Keyed(child("ApplicationData", Record(LastModified=required(_DAY))), "Owner")
    ),
    SeparationInfo=child(
        "SeparationInfo",
        Record(
            Pages=required(plural("Pages", "Page", REFERENCE)),
            DeviceColorant=required(
                child("DeviceColorant", OneOf(child("ColorantName", NAME), child("Colorantstring", STRING)))
            ),
            ColorSpace=child("ColorSpace", color.SPACE_ARRAY),
        ),
    ),
    PresSteps=child("PresSteps", _STEP),
    VP=plural(
        "ViewPorts",
        "ViewPort",
        Record(
            Type=Implied("Viewport"),
            BBox=required(child("BBox", NUMBERS)),
            Name=text("Name"),
            Measure=xobjects.MEASURE,
        ),
    ),
)

EXTENSION_OWNER = "fixedpage"
EXTENSION = Separate("/misc/page.xml", "Dict", ANY_DICTIONARY)
"""The schema has no room for extension data in a page, nor for the time of day in its dates.

So they are in a file of their own, which is the private stream of the application `EXTENSION_OWNER`.
"""
DATES_KEY = "PieceDates"
"""In that file, the exact LastModified of each application's data."""
