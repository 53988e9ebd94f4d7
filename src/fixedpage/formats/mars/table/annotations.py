"""Content annotations and markup annotations (§13)."""

from fixedpage.formats.mars.table import (
    actions,
    color,
    file_specs,
    multimedia,
    optional_content,
    three_d,
    xobjects,
)
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    all_required,
    binary,
    boolean,
    child,
    choice,
    each,
    expected,
    flags,
    kind,
    name,
    number,
    numbers,
    required,
    some,
    string,
    text,
)
from fixedpage.formats.mars.table.binding_shorthand import color as rgb
from fixedpage.formats.mars.table.bindings import (
    DERIVED,
    REFERENCE,
    Adapted,
    Also,
    Child,
    Implied,
    OneOf,
    Positional,
    Reference,
)
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import Inline, Keyed, Record
from fixedpage.formats.mars.table.scalars import BOOLEAN, NAME, TEXT
from fixedpage.formats.mars.table.streams import Points
from fixedpage.formats.mars.table.variable_text import VARIABLE_TEXT
from fixedpage.model import Name, Value
from fixedpage.model.values import as_list, as_numbers


def _ordered(value: Value) -> Value:
    """A rectangle may name its corners in either order."""
    corners = as_numbers(value)
    if len(corners) != 4:
        return None
    xs, ys = sorted(corners[::2]), sorted(corners[1::2])
    return [xs[0], ys[0], xs[1], ys[1]]


def _named_points(*names: str) -> Binding:
    """A flat array of points, as one attribute for each."""

    def paired(value: Value) -> Value:
        items = as_list(value)
        return [items[at : at + 2] for at in range(0, len(items), 2)]

    return Adapted(
        Positional(*map(Points, names)),
        paired,
        lambda pairs: [n for pair in as_list(pairs) for n in as_list(pair)],
    )


DASH = OneOf(each("On Off"), Adapted(each("On Off"), lambda value: as_list(value) * 2, lambda value: value))
_GRAPHIC = child("Graphic", xobjects.FORM)
_APPEARANCE = OneOf(_GRAPHIC, child("Graphics", Keyed(_GRAPHIC, "StateName")), Also(xobjects.FORM, "svg:*"))

_COMMON: dict[str, Binding] = {
    "Type": Implied("Annot"),
    "P": DERIVED,
    "StructParent": DERIVED,
    "Rect": required(Adapted(Points("Rect", " "), _ordered, _ordered)),
    "NM": text("Name"),
    "M": text("ModDate"),
    "F": flags(
        "Flags", "Invisible Hidden Print NoZoom NoRotate NoView ReadOnly Locked ToggleNoView LockedContents"
    ),
    "AS": name("AppearanceState"),
    "C": rgb("Color"),
    "Contents": child("Contents", TEXT),
    "OC": optional_content.CONTENT_GROUP,
    "BS": child(
        "Border",
        Record(
            Type=Implied("Border"),
            W=number("Width"),
            S=choice("Style", S="Solid", D="Dash", B="Beveled", I="Inset", U="Underline"),
            D=DASH,
        ),
    ),
    "AP": child(
        "Appearance",
        Record(
            N=required(child("Normal", _APPEARANCE)),
            R=child("Rollover", _APPEARANCE),
            D=child("Down", _APPEARANCE),
        ),
    ),
}


def _annotation(subtype: str, /, *shared: dict[str, Binding], **entries: Binding) -> Record:
    return Record({"Subtype": kind(subtype)}, _COMMON, *shared, entries)


_POPUP = _annotation("Popup", Open=boolean("Open"), Parent=DERIVED)
_ANNOTATION_OR_NAME = OneOf(string("Name"), REFERENCE)
_MARKUP: dict[str, Binding] = {
    **alike(text, "CreationDate Subj"),
    "T": text("Title"),
    "CA": number("Opacity"),
    "IRT": Reference("InReplyTo"),
    "RT": name("ReplyType"),
    "IT": name("Intent"),
    "RC": child("RTContents", xobjects.text_or_stream("/annot/rich_text.xml")),
    "Popup": child("Popup", _POPUP),
    "ExData": child(
        "ExData",
        Record(
            {
                "3DA": Child({"Annotation3D": _ANNOTATION_OR_NAME, "Annotation": _ANNOTATION_OR_NAME}),
                "3DV": Child({"View3D": REFERENCE, "View": REFERENCE}),
            },
            Type=Implied("ExData"),
            Subtype=required(name("Subtype")),
            MD5=binary("Checksum"),
            M3DREF=child("Measure", REFERENCE),
        ),
    ),
}

_HIGHLIGHT = choice("Highlight", N="None", I="Invert", O="Outline", P="Push", T="Toggle")
_ACTIVATION = child("OnActivation", actions.ACTION)
_QUADRILATERALS = Points("Coords")
_CHARACTERISTICS = child(
    "AppearanceCharacteristics",
    Record(
        R=number("Rotate"),
        BC=numbers("BorderColor"),
        BG=numbers("BackgroundColor"),
        CA=text("Caption"),
        RC=text("RolloverCaption"),
        AC=text("DownCaption"),
        TP=number("TextPosition"),
        I=child("Icon", xobjects.FORM),
        RI=child("RolloverIcon", xobjects.FORM),
        IX=child("DownIcon", xobjects.FORM),
        IF=child(
            "IconFit",
            Record(
                SW=choice("ScaleCondition", A="Always", B="IconBigger", S="IconSmaller", N="Never"),
                S=choice("Scaling", A="Anamorphic", P="Proportional"),
                A=child("BottomLeftSpace", each("XFraction YFraction")),
                FB=boolean("FitWithinBounds"),
            ),
        ),
    ),
)
_BARCODE = Record(
    all_required(alike(number, "Version Width Height XSymWidth XSymHeight ECC")),
    Type=Implied("PaperMetaData"),
    Resolution=number("ResolutionDPI"),
    Caption=text("Caption"),
    Symbology=required(name("Symbology")),
    nCodeWordRow=expected(number("CodewordsPerRow")),
    nCodeWordCol=expected(number("CodewordsPerColumn")),
)
WIDGET_EVENTS = actions.Events(actions.ANNOTATION_EVENTS, actions.FIELD_EVENTS)

CONTENT: dict[str, Binding] = {
    "Link": _annotation(
        "Link", H=_HIGHLIGHT, PA=child("OriginalURI", actions.URI), QuadPoints=_QUADRILATERALS, A=_ACTIVATION
    ),
    "Movie": _annotation(
        "Movie",
        T=text("Title"),
        Movie=required(
            Inline(
                F=required(file_specs.FILE),
                Aspect=child("Aspect", xobjects.SIZE),
                Rotate=number("Rotate"),
                Poster=child("Poster", OneOf(boolean("Show"), child("Image", xobjects.IMAGE))),
            )
        ),
        A=child(
            "Play", OneOf(child("Start", BOOLEAN), child("Activation", Record(multimedia.MOVIE_ACTIVATION)))
        ),
    ),
    "Screen": _annotation(
        "Screen",
        T=text("Title"),
        MK=_CHARACTERISTICS,
        A=_ACTIVATION,
        AA=actions.Events(actions.ANNOTATION_EVENTS),
    ),
    "Widget": _annotation(
        "Widget",
        H=_HIGHLIGHT,
        MK=_CHARACTERISTICS,
        A=_ACTIVATION,
        AA=WIDGET_EVENTS,
        PMD=child("PaperMetaData", _BARCODE),
    ),
    "PrinterMark": _annotation("PrinterMark", MN=child("MarkName", NAME)),
    "TrapNet": _annotation(
        "TrapNet",
        Version=child("Version", xobjects.OBJECTS),
        AnnotStates=child("AnnotStates", color.NAMES),
        FontFauxing=child("FontFauxing", xobjects.OBJECTS),
    ),
    "Watermark": _annotation(
        "Watermark",
        FixedPrint=child(
            "FixedPrint",
            Record(
                Type=Implied("FixedPrint"),
                Matrix=numbers("Matrix"),
                H=number("HorizontalTranslate"),
                V=number("VerticalTranslate"),
            ),
        ),
    ),
    "A3D": _annotation("3D", three_d.ANNOTATION_3D),
    "RichMedia": _annotation("RichMedia", three_d.RICH_MEDIA),
    "Projection": _annotation("Projection", _MARKUP),
}

_ICON = name("IconName")
_FRINGE = numbers("Fringe")
_INTERIOR = rgb("InteriorColor")
_EFFECT = child("BorderEffect", Record(S=choice("Style", S="None", C="Cloudy"), I=number("Intensity")))
_SHAPE: dict[str, Binding] = {"IC": _INTERIOR, "BE": _EFFECT, "RD": _FRINGE}
_POLYGON: dict[str, Binding] = {
    "Vertices": required(Points("Path", ",", ";")),
    "LE": Positional(name("Head"), name("Tail")),
    "IC": _INTERIOR,
    "BE": _EFFECT,
    "Measure": xobjects.MEASURE,
}

MARKUP: dict[str, Binding] = {
    "Text": _annotation("Text", _MARKUP, alike(text, "State StateModel"), Open=boolean("Open"), Name=_ICON),
    "FreeText": _annotation(
        "FreeText",
        _MARKUP,
        VARIABLE_TEXT,
        DA=required(VARIABLE_TEXT["DA"]),
        CL=OneOf(
            _named_points("StartPoint", "KneePoint", "EndPoint"), _named_points("StartPoint", "EndPoint")
        ),
        BE=_EFFECT,
        RD=_FRINGE,
        LE=name("Style"),
    ),
    "Line": _annotation(
        "Line",
        _MARKUP,
        L=required(_named_points("Start", "End")),
        LE=Positional(name("HeadStyle"), name("TailStyle"), default=Name("None")),
        IC=_INTERIOR,
        LL=number("LeaderLineLength"),
        LLE=number("LeaderLineExtension"),
        LLO=number("LeaderLineOffset"),
        Cap=boolean("Caption"),
        CP=name("CaptionPosition"),
        CO=each("CaptionOffsetX CaptionOffsetY"),
        Measure=xobjects.MEASURE,
    ),
    **{tag: _annotation(tag, _MARKUP, _SHAPE) for tag in ("Square", "Circle")},
    **{tag: _annotation(tag, _MARKUP, _POLYGON) for tag in ("Polygon", "PolyLine")},
    **{
        tag: _annotation(tag, _MARKUP, QuadPoints=required(_QUADRILATERALS))
        for tag in ("Highlight", "Underline", "Squiggly", "StrikeOut")
    },
    "Caret": _annotation(
        "Caret", _MARKUP, RD=_FRINGE, Sy=choice("Symbol", P="paragraph", **{"None": "none"})
    ),
    "Stamp": _annotation("Stamp", _MARKUP, Name=_ICON),
    "Ink": _annotation(
        "Ink", _MARKUP, InkList=required(some("Inklist", "Gesture", Points("Points", ",", ";")))
    ),
    "FileAttachment": _annotation("FileAttachment", _MARKUP, FS=required(file_specs.FILE), Name=_ICON),
    "Sound": _annotation("Sound", _MARKUP, Sound=required(multimedia.SOUND_FILE), Name=_ICON),
    "Redact": _annotation(
        "Redact",
        _MARKUP,
        VARIABLE_TEXT,
        QuadPoints=_QUADRILATERALS,
        IC=_INTERIOR,
        RO=child("OverlayAppearance", xobjects.FORM),
        OverlayText=text("OverlayText"),
        Repeat=boolean("Repeat"),
    ),
    "Custom": Record(_COMMON, _MARKUP),
}

ANNOTATION = Child(CONTENT | MARKUP | {"Popup": _POPUP})
