"""3D artwork and rich media."""

from fixedpage.formats.mars.table import actions, color, file_specs, xobjects
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    boolean,
    child,
    choice,
    each,
    expected,
    kind,
    name,
    number,
    numbers,
    plural,
    required,
    text,
)
from fixedpage.formats.mars.table.binding_shorthand import color as rgb
from fixedpage.formats.mars.table.bindings import (
    REFERENCE,
    Adapted,
    Implied,
    Many,
    OneOf,
    Positional,
    Reference,
)
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import Record, Tree
from fixedpage.formats.mars.table.scalars import NUMBER, TEXT
from fixedpage.formats.mars.table.streams import Stored
from fixedpage.model.values import as_list

_OPENING = {"PO": "PageOpen", "PV": "PageVisible", "XA": "Explicit"}
_CLOSING = {"PC": "PageClose", "PI": "PageInvisible", "XD": "Explicit"}

_COLOR = Adapted(
    Positional(child("ColorSpace", color.SPACE), Many(child("ColorValue", NUMBER))),
    lambda value: [as_list(value)[0], as_list(value)[1:]] if as_list(value) else None,
    lambda value: [as_list(value)[0], *as_list(as_list(value)[1])],
)
_RENDER_MODE = child(
    "RenderMode",
    Record(
        Type=Implied("3DRenderMode"),
        Subtype=required(name("Subtype")),
        AC=child("AuxColor", _COLOR),
        FC=child("FaceColor", OneOf(name("Color"), _COLOR)),
        O=number("Opacity"),
        CV=number("CreaseAngle"),
    ),
)
_MEASUREMENT = Record(
    {f"A{n}": numbers(f"AnchorPoint{n}") for n in "1234"},
    {f"N{n}": text(f"AnchorPoint{n}Name") for n in "12"},
    {f"D{n}": numbers(f"DirectionVector{n}") for n in "12"},
    Type=Implied("3DMeasure"),
    Subtype=required(
        choice(
            "Subtype", LD3="Linear", PD3="Perpendicular", AD3="Angular", RD3="Radial", **{"3DC": "Comment"}
        )
    ),
    TRL=text("TRL"),
    AP=numbers("AnnotationPlane"),
    TP=required(numbers("TextAnchor")),
    TB=numbers("TextBoxSize"),
    TX=numbers("TextXDirection"),
    TY=required(numbers("TextYDirection")),
    TS=number("TextSize"),
    EL=number("ExtensionLine"),
    C=child("Color", _COLOR),
    V=expected(number("Value")),
    U=expected(text("Units")),
    DR=boolean("InDegrees"),
    SC=boolean("ShowCircle"),
    P=number("Precision"),
    UT=text("UnitLabel"),
    S=Reference("Projection_ref"),
)
_SECTION = Record(
    Type=Implied("3DCrossSection"),
    C=child("Center", each("X Y Z")),
    O=child("Orientation", each("XRot YRot ZRot")),
    PO=number("PlaneOpacity"),
    PC=child("PlaneColor", _COLOR),
    IV=boolean("IntersectionVisibility"),
    IC=child("IntersectionColor", _COLOR),
)
_INSTANCE = Reference("Instance_ref")
_NODE = Record(
    Type=Implied("3DNode"),
    N=required(text("Name")),
    O=number("Opacity"),
    V=boolean("Visible"),
    M=numbers("Matrix"),
    Instance=_INSTANCE,
    RM=_RENDER_MODE,
)
_VIEW = Record(
    Type=Implied("3DView"),
    XN=required(text("ExternalName")),
    IN=text("InternalName"),
    MS=name("CameraTransformation"),
    MA=plural("Measurements", "Measure", _MEASUREMENT),
    C2W=numbers("Camera2World"),
    U3DPath=plural("U3DPathName", "PathSegment", TEXT, or_one=True),
    CO=number("CenterOrbitDistance"),
    P=child(
        "Projection",
        Record(
            Subtype=required(choice("Subtype", O="Orthographic", P="Perspective")),
            CS=name("ClipStyle"),
            F=number("FarClipDistance"),
            N=number("NearClipDistance"),
            FOV=number("FieldOfView"),
            PS=OneOf(number("ProjectionDiameter"), name("ProjectionViewBox")),
            OS=number("ScaleFactor"),
            OB=name("ScaleCoords"),
        ),
    ),
    O=child("Overlay", xobjects.FORM),
    BG=child(
        "Background",
        Record(
            Type=Implied("3DBG"),
            Subtype=Implied("SC"),
            CS=color.SPACE_NAME_OR_ARRAY,
            C=OneOf(rgb("Color"), rgb("BackgroundColor")),
            EA=OneOf(boolean("ColorsEntireAnnotation"), boolean("BackgroundColorsEntireAnnotation")),
        ),
    ),
    RM=_RENDER_MODE,
    LS=child("LightingScheme", Record(Type=Implied("3DLightingScheme"), Subtype=required(name("Subtype")))),
    SA=plural("Sections", "Section", _SECTION),
    NA=plural("Nodes", "Node", _NODE),
    NR=boolean("NodeStateRestore"),
    Snapshot=child("Snapshot", xobjects.IMAGE),
    Params=plural("Params", "ViewParams", Record(Instance=required(_INSTANCE))),
)
_VIEWS = plural("Views", "View", _VIEW)
_CHOSEN_VIEW = OneOf(number("ViewNumber"), name("ViewKey"), text("ViewName"), child("View", _VIEW))

_ARTWORK = child(
    "Stream",
    Stored(
        "/annot/artwork",
        Type=Implied("3D"),
        Subtype=required(name("Subtype")),
        VA=_VIEWS,
        DV=child("Default", _CHOSEN_VIEW),
        Resources=child("Resources", Tree(child("Resource", OneOf(xobjects.IMAGE, Record())))),
        OnInstantiate=child("OnInstantiate", xobjects.text_or_stream("/script/script.js")),
        AN=child(
            "AnimationStyle",
            Record(
                Type=Implied("3DAnimationStyle"),
                Subtype=name("Style"),
                PC=number("PlayCount"),
                TM=number("TimeMultiplier"),
            ),
        ),
    ),
)
_EXTENT = Record(alike(number, "Default Min Max"))
_PRESENTATION: dict[str, Binding] = {
    "Style": name("Style"),
    "Transparent": boolean("Transparent"),
    "Window": child(
        "Window",
        Record(
            Type=Implied("RichMediaWindow"),
            Width=child("Width", _EXTENT),
            Height=child("Height", _EXTENT),
            Position=child(
                "Position",
                Record(
                    alike(name, "HAlign VAlign"),
                    alike(number, "HOffset VOffset"),
                    Type=Implied("RichMediaPosition"),
                ),
            ),
        ),
    ),
}
_UNITS = {
    f"{key}{part}": attribute(f"{word}Unit{ending}")
    for key, word in {"T": "Creation", "U": "User", "D": "Display"}.items()
    for part, attribute, ending in (("Sm", number, "MScale"), ("Sn", number, "NScale"), ("U", text, "Label"))
}

ANNOTATION_3D: dict[str, Binding] = {
    "3DD": required(
        child("Artwork", OneOf(_ARTWORK, child("Shared", Record({"3D": _ARTWORK}, Type=kind("3DRef")))))
    ),
    "3DV": child("Initial", _CHOSEN_VIEW),
    "3DA": child(
        "Activation",
        Record(
            _PRESENTATION,
            A=choice("ActivateOn", **_OPENING),
            AIS=choice("ArtworkOn", I="Instantiate", L="Live"),
            D=choice("DeactivateOn", **_CLOSING),
            DIS=choice("ArtworkOff", I="Instantiate", U="Uninstantiated", L="Live"),
            TB=boolean("ToolbarDisplay"),
            NP=boolean("UIDisplay"),
        ),
    ),
    "3DI": boolean("Interactive"),
    "3DB": child("ViewBox", xobjects.BOX),
    "3DU": child("Units", Record(_UNITS)),
}

_SETTING = xobjects.text_or_stream("/annot/setting")
_CUE_POINT = Record(
    Type=Implied("CuePoint"),
    Subtype=name("Subtype"),
    Name=required(text("Name")),
    Time=required(number("Time")),
    A=required(child("Action", actions.ACTION)),
)
_INSTANCE_RECORD = Record(
    Type=Implied("RichMediaInstance"),
    Subtype=required(name("Subtype")),
    Asset=required(child("EmbeddedFile", REFERENCE)),
    Params=child(
        "Params",
        Record(
            Type=Implied("RichMediaParams"),
            FlashVars=child("FlashVars", _SETTING),
            Binding=name("Binding"),
            BindingMaterialName=text("BindingMaterialName"),
            CuePoints=plural("CuePoints", "CuePoint", _CUE_POINT),
            Settings=child("Settings", _SETTING),
        ),
    ),
)
_ACTIVATION = Record(
    Type=Implied("RichMediaActivation"),
    Condition=choice("Condition", **_OPENING),
    Animation=child(
        "Animation",
        Record(alike(number, "PlayCount Speed"), Type=Implied("RichMediaAnimation"), Subtype=name("Subtype")),
    ),
    View=Reference("View_ref"),
    Configuration=Reference("Configuration_ref"),
    Presentation=child(
        "Presentation",
        Record(
            _PRESENTATION,
            Type=Implied("RichMediaPresentation"),
            NavigationPane=boolean("ShowNavigationPane"),
            Toolbar=boolean("ShowToolbar"),
            PassContextClick=boolean("PassContextClick"),
        ),
    ),
    Scripts=child("Scripts", Many(file_specs.FILE)),
)
RICH_MEDIA: dict[str, Binding] = {
    "RichMediaContent": required(
        child(
            "Content",
            Record(
                Type=Implied("RichMediaContent"),
                Subtype=name("Subtype"),
                Assets=child("Assets", file_specs.EMBEDDED_FILES),
                Configurations=plural(
                    "Configurations",
                    "Configuration",
                    Record(
                        Type=Implied("RichMediaConfiguration"),
                        Subtype=name("Subtype"),
                        Name=text("Name"),
                        Instances=plural("Instances", "Instance", _INSTANCE_RECORD),
                    ),
                ),
                Views=_VIEWS,
            ),
        )
    ),
    "RichMediaSettings": child(
        "Settings",
        Record(
            Type=Implied("RichMediaSettings"),
            Activation=child("Activation", _ACTIVATION),
            Deactivation=child(
                "Deactivation",
                Record(Type=Implied("RichMediaDeactivation"), Condition=choice("Condition", **_CLOSING)),
            ),
        ),
    ),
}
