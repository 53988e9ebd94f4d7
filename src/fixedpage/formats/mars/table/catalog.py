"""The backbone (§5), and the files of document level that it names."""

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.table import (
    actions,
    color,
    fields,
    file_specs,
    multimedia,
    optional_content,
    structure,
    web_capture,
    xobjects,
)
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    boolean,
    child,
    choice,
    expected,
    flags,
    name,
    number,
    numbers,
    plural,
    required,
    text,
)
from fixedpage.formats.mars.table.binding_shorthand import color as rgb
from fixedpage.formats.mars.table.bindings import (
    DERIVED,
    REFERENCE,
    Adapted,
    Child,
    Implied,
    Later,
    Many,
    Reference,
)
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import Inline, Keyed, Record, Tree
from fixedpage.formats.mars.table.scalars import NUMBER, STRING, TEXT
from fixedpage.formats.mars.table.streams import Separate, without
from fixedpage.model import Ref, Value
from fixedpage.model.values import as_dictionary, direct


def _separate(tag: str, file: str, binding: Binding, root: str | None = None) -> Child:
    return child(tag, Separate(file, root or tag, binding))


BEADS_KEY = "Beads"
"""Not a key of PDF, which chains the beads of a thread in a ring."""


def _listed_beads(value: Value) -> Value:
    beads: dict[Value, None] = {}
    bead = as_dictionary(value).get("F")
    while isinstance(bead, Ref) and bead not in beads:
        beads[bead] = None
        bead = as_dictionary(bead).get("N")
    return without(value, "F") | {BEADS_KEY: list(beads)}


_BEAD = Record(
    dict.fromkeys("TNV", DERIVED),
    Type=Implied("Bead"),
    P=required(Reference("Page_ref")),
    R=required(xobjects.BOX),
)
_THREAD = Record(
    {BEADS_KEY: Many(child("Bead", _BEAD))},
    Type=Implied("Thread"),
    I=child(
        "ThreadInfo",
        Record(
            alike(text, "Title Author Subject Keywords Creator Producer CreationDate ModDate SavedBy"),
            Trapped=name("Trapped"),
        ),
    ),
)
THREADS = Many(child("ArticleThread", Adapted(_THREAD, _listed_beads, direct)))

BOOKMARK: Record = Record(
    Title=required(child("Title", TEXT)),
    C=rgb("Color"),
    F=flags("Styles", "Italic Bold"),
    Open=boolean("Open"),
    Count=child("Count", NUMBER),
    A=child("Action", actions.ACTION),
    SE=DERIVED,
    Kids=Many(child("Bookmark", Later(lambda: BOOKMARK))),
)
"""Kids and Open are not keys of PDF. Version 0.8 says whether a bookmark is open, and 0.9 has a count."""
OUTLINE = Record({key: BOOKMARK.entries[key] for key in ("Open", "Count", "Kids")})

# A name without an appearance has an empty dictionary, since a tree of PDF cannot hold null.
_APPEARANCES = Tree(Child({"Graphic": xobjects.FORM, "NoGraphic": Record()}))


class _PageLabels(Tree):
    """The schema has Start on the list, where example 5 has it on each label."""

    attributes = ("Start",)

    def holder_of_key(self, item: Element) -> Element:
        labels = item.getparent()
        is_first = next(item.itersiblings("PageLabel", preceding=True), None) is None
        return labels if labels is not None and is_first and "Start" not in item.attrib else item


_NAMES = Inline(
    AP=_separate("AnnotationAppearances", "/annotation_appearances.xml", _APPEARANCES),
    JavaScript=_separate(
        "JavaScripts", "/script/javascripts.xml", Tree(child("JavaScript", actions.JAVASCRIPT), text("Key"))
    ),
    Pages=child("Templates", Tree(child("Page", REFERENCE))),
    IDS=_separate("WebIds", "/web/ids.xml", web_capture.IDS),
    URLS=_separate("WebURLs", "/web/urls.xml", web_capture.URLS, "URLS"),
    EmbeddedFiles=_separate("EmbeddedFiles", "/file/embedded_files.xml", file_specs.EMBEDDED_FILES),
    AlternatePresentations=child(
        "AlternatePresentations",
        Tree(
            child(
                "Presentation",
                Record(
                    Type=Implied("SlideShow"),
                    Subtype=Implied("Embedded"),
                    StartResource=required(child("StartResource", STRING)),
                ),
            ),
        ),
    ),
    Renditions=child("Renditions", Tree(child("MediaRendition", multimedia.RENDITION))),
)
_PAGE_LABEL = Record(
    Type=DERIVED,
    S=choice(
        "Style",
        D="Numeric",
        R="Roman_Uppercase",
        r="Roman_Lowercase",
        A="Letter_Uppercase",
        a="Letter_Lowercase",
    ),
    P=text("Prefix"),
    St=number("FirstInRange"),
)
_VIEWER_PREFERENCES = Record(
    alike(
        boolean,
        "HideToolbar HideMenubar HideWindowUI FitWindow CenterWindow DisplayDocTitle PickTrayByPDFSize",
    ),
    alike(name, "NonFullScreenPageMode Direction ViewArea ViewClip PrintArea PrintClip PrintScaling Duplex"),
    PrintPageRange=numbers("PrintPageRange"),
    NumCopies=number("NumCopies"),
    Enforce=child("Enforce", color.NAMES),
)
_LEGAL = Record(
    alike(
        number, "JavaScriptActions LaunchActions URIActions MovieActions SoundActions HideAnnotationActions"
    ),
    alike(number, "AlternateImages ExternalStreams TrueTypeFonts ExternalRefXObjects ExternalOPIdicts"),
    alike(
        number, "NonEmbeddedFonts DevDepGS_OP DevDepGS_HT DevDepGS_TR DevDepGS_UCR DevDepGS_BG DevDepGS_FL"
    ),
    GoToRemoteActions=number("GoToRemote"),
    Annotations=number("Annotations"),
    OptionalContent=boolean("OptionalContent"),
    Attestation=text("Attestation"),
)
_REQUIREMENT = Record(
    Type=Implied("Requirement"),
    S=required(name("RequirementType")),
    RH=plural("Handlers", "Handler", Record(Type=Implied("ReqHandler"), S=required(name("HandlerType")))),
)

CATALOG = Record(
    alike(name, "PageLayout PageMode"),
    Type=DERIVED,
    Lang=text("Lang"),
    NeedsRendering=boolean("NeedsRendering"),
    OCProperties=child("OCProperties", optional_content.PROPERTIES),
    ViewerPreferences=child("ViewerPreferences", _VIEWER_PREFERENCES),
    PageLabels=child("PageLabels", _PageLabels(child("PageLabel", _PAGE_LABEL), number("Start"), "Nums")),
    Names=_NAMES,
    Threads=_separate("Threads", "/articles.xml", THREADS),
    OpenAction=child("AfterOpen", Adapted(actions.ACTION, actions.go_to, direct)),
    AA=actions.Events(actions.DOCUMENT_EVENTS),
    URI=child("URI", Record(Base=expected(text("Base")))),
    AcroForm=Child({"AcroForm": fields.ACRO_FORM, "Acroform": fields.ACRO_FORM}),
    StructTreeRoot=child("StructureTypes", structure.TYPES),
    MarkInfo=child("Marked", Record(alike(boolean, "UserProperties Suspects"), Marked=boolean("TaggedPDF"))),
    SpiderInfo=child("WWW", web_capture.INFORMATION),
    OutputIntents=plural("OutputIntents", "OutputIntent", color.OUTPUT_INTENT),
    PieceInfo=_separate("ApplicationDatasets", "/application_data.xml", xobjects.APPLICATION_DATA),
    Legal=child("Legal", _LEGAL),
    Requirements=plural("Requirements", "Requirement", _REQUIREMENT),
    Collection=child("Collection", file_specs.COLLECTION),
    Extensions=child(
        "Extensions",
        Keyed(
            child(
                "Extension",
                Record(
                    BaseVersion=required(name("BaseVersion")),
                    ExtensionLevel=required(number("ExtensionLevel")),
                ),
            ),
            has_type=True,
        ),
    ),
)
