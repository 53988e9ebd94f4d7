"""Sounds, movies and renditions."""

from fixedpage.formats.mars.table import file_specs, xobjects
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    binary,
    boolean,
    child,
    choice,
    each,
    kind,
    name,
    number,
    numbers,
    plural,
    required,
    text,
)
from fixedpage.formats.mars.table.bindings import Also, Child, Implied, Later, Many, OneOf, Positional
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import Inline, Record, Switch
from fixedpage.formats.mars.table.scalars import STRING, TEXT
from fixedpage.formats.mars.table.streams import Stored

_SOUND = Stored(
    "/media/sound",
    Type=Implied("Sound"),
    R=required(number("SamplingRate")),
    C=number("ChannelCount"),
    B=number("BitsPerSample"),
    E=name("Encoding"),
    CO=name("Compression"),
)
SOUND_FILE = Child({"SoundFile": _SOUND, "Sound": _SOUND})

_UNITS = OneOf(number("Time"), binary("Time64"))
_TIME = OneOf(Positional(_UNITS, number("Scale")), _UNITS)
MOVIE_ACTIVATION: dict[str, Binding] = {
    **alike(number, "Rate Volume"),
    **alike(boolean, "ShowControls Synchronous"),
    "Mode": name("Mode"),
    "Start": child("Start", _TIME),
    "Duration": child("Duration", _TIME),
    "FWScale": child("FWScale", each("Numerator Denominator")),
    "FWPosition": child("FWPosition", each("XFraction YFraction")),
}

TRANSITION = Record(
    Type=Implied("Trans"),
    D=number("Duration"),
    S=name("Style"),
    Dm=choice("Dimension", H="Horizontal", V="Vertical"),
    M=choice("Motion", I="Inward", O="Outward"),
    Di=number("Direction"),
    SS=number("FlyScale"),
    B=boolean("FlyRectangular"),
)

_SOFTWARE = Record(
    Type=Implied("SoftwareIdentifier"),
    U=required(text("URI")),
    L=numbers("MinVersion"),
    LI=boolean("MinInclusive"),
    H=numbers("MaxVersion"),
    HI=boolean("MaxInclusive"),
    OS=plural("OS", "OSName", STRING),
)
_CRITERIA = Inline(
    Type=Implied("MediaCriteria"),
    A=boolean("Audio"),
    C=boolean("Captions"),
    O=boolean("OverDubs"),
    S=boolean("Subtitles"),
    R=number("MinBandwidth"),
    D=child(
        "MinimumBitDepth",
        Record(Type=Implied("MinBitDepth"), V=required(number("Depth")), M=number("Monitor")),
    ),
    Z=child(
        "MinimumScreenSize",
        Record(Type=Implied("MinScreenSize"), V=required(xobjects.SIZE), M=number("Monitor")),
    ),
    V=plural("AllowableViewers", "Viewer", _SOFTWARE),
    P=child("PDFVersion", Positional(name("MinVersion"), name("MaxVersion"), least=1)),
    L=plural("AllowableLanguages", "Language", TEXT),
)
_REQUIREMENTS = {"MH": child("Required", Record(C=_CRITERIA)), "BE": child("BestEffort", Record(C=_CRITERIA))}
_PLAYER_LIST = Many(
    child(
        "Player",
        Record(_REQUIREMENTS, Type=Implied("MediaPlayerInfo"), PID=required(child("PlayerId", _SOFTWARE))),
    )
)
_PLAYERS = child(
    "Players",
    Record(
        Type=Implied("MediaPlayers"),
        MU=child("RequiredPlayers", _PLAYER_LIST),
        A=child("AllowedPlayers", _PLAYER_LIST),
        NU=child("ForbiddenPlayers", _PLAYER_LIST),
    ),
)
_CLIP_SHARED: dict[str, Binding] = {
    **_REQUIREMENTS,
    "Type": Implied("MediaClip"),
    "S": name("Subtype"),
    "N": text("Name"),
    "Alt": plural("AlternateText", "Val", TEXT),
}
_CLIP: Binding = Switch(
    "S",
    "Subtype",
    MCS=Record(_CLIP_SHARED, D=required(child("Data", Later(lambda: _CLIP)))),
    MCD=Record(
        _CLIP_SHARED,
        D=required(
            child(
                "Data",
                OneOf(
                    Also(file_specs.FILE_SPECIFICATION, "@Name or FileData or File/@src"),
                    Child({"Form": xobjects.FORM, "File": file_specs.FILE_SPECIFICATION}),
                ),
            )
        ),
        CT=text("ContentType"),
        P=child("Permissions", Record(Type=Implied("MediaPermissions"), TF=text("TempFile"))),
        PL=_PLAYERS,
    ),
)
_RENDITION_SHARED: dict[str, Binding] = {**_REQUIREMENTS, "Type": Implied("Rendition"), "N": text("Name")}
RENDITION: Child = Child(
    {
        "Media": Record(
            _RENDITION_SHARED,
            S=kind("MR"),
            C=child("Clip", _CLIP),
            P=child("PlayParameters", Record(_REQUIREMENTS, Type=Implied("MediaPlayParams"), PL=_PLAYERS)),
            SP=child("PlayLocation", Record(_REQUIREMENTS, Type=Implied("MediaScreenParams"))),
        ),
        "Selector": Record(
            _RENDITION_SHARED,
            S=kind("SR"),
            R=required(plural("Renditions", "MediaRendition", Later(lambda: RENDITION))),
        ),
    }
)
