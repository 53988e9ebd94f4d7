"""Web capture."""

from fixedpage.formats.mars.table import xobjects
from fixedpage.formats.mars.table.binding_shorthand import (
    binary,
    child,
    counted,
    expected,
    flags,
    name,
    number,
    plural,
    required,
    text,
)
from fixedpage.formats.mars.table.bindings import Adapted, Attribute, Implied, Many, OneOf
from fixedpage.formats.mars.table.records import ANY_DICTIONARY, Inline, Keyed, Record, Tree
from fixedpage.formats.mars.table.scalars import NUMBER, STRING, TEXT
from fixedpage.formats.mars.table.streams import Stored
from fixedpage.model.values import as_dictionary, as_list

_COMMAND = Record(
    URL=required(text("URL")),
    L=number("Levels"),
    F=flags("Flags", "SameSite SamePath Submit"),
    P=child("Post", OneOf(Stored("/web/post.txt"), Attribute("", STRING))),
    CT=text("ContentType"),
    H=child("HTTPHeaders", STRING),
    S=child(
        "Settings",
        Record(
            G=child("Global", ANY_DICTIONARY),
            C=child("Engines", Keyed(child("ConversionSettings", ANY_DICTIONARY))),
        ),
    ),
)
# Mars wants a name for each command, and PDF has none.
_COMMANDS = Adapted(
    Keyed(child("WebCaptureCommand", _COMMAND)),
    lambda value: {str(index): command for index, command in enumerate(as_list(value))},
    lambda value: list(as_dictionary(value).values()),
)
INFORMATION = Record(V=required(number("WebCaptureVersion")), C=child("Commands", _COMMANDS))

_SOURCE = Record(
    AU=required(
        child(
            "Alias",
            OneOf(
                Inline(U=required(text("Target")), C=plural("Aliases", "Alias", TEXT)), Attribute("", TEXT)
            ),
        )
    ),
    TS=text("Timestamp"),
    E=text("Expiration"),
    S=counted("SubmissionType", "NotSubmission Get Post"),
    C=child("Command", _COMMAND),
)
_CONTENT_SET = Record(
    Type=Implied("SpiderContentSet"),
    S=required(name("Subtype")),
    ID=required(binary("WebCaptureId")),
    O=required(child("ContentObjects", xobjects.OBJECTS)),
    SI=required(plural("Sources", "Source", _SOURCE, or_one=True)),
    CT=text("MimeType"),
    TS=text("Timestamp"),
    T=text("SetTitle"),
    TID=binary("PageId"),
    R=expected(child("RefCounts", OneOf(number("Count"), Many(child("Count", NUMBER))))),
)
IDS = Tree(child("WebId", _CONTENT_SET))
URLS = Tree(child("Url", _CONTENT_SET))
