"""Actions, and the events that set them off (§14)."""

from fixedpage.containers.xml import Element
from fixedpage.formats.mars.table import multimedia, xobjects
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    boolean,
    child,
    choice,
    counted,
    flags,
    kind,
    name,
    number,
    plural,
    required,
    string,
    text,
)
from fixedpage.formats.mars.table.bindings import (
    FIELD_REFERENCE,
    REFERENCE,
    Adapted,
    Also,
    Attribute,
    Child,
    Implied,
    Later,
    Many,
    OneOf,
)
from fixedpage.formats.mars.table.destinations import DESTINATION
from fixedpage.formats.mars.table.file_specs import FILE
from fixedpage.formats.mars.table.protocols import Binding, MarsInput
from fixedpage.formats.mars.table.records import TYPED, Inline, Record
from fixedpage.formats.mars.table.scalars import ADDRESS
from fixedpage.model import Dictionary, Name, Value
from fixedpage.model.values import as_dictionary, as_list, direct

_COMMON: dict[str, Binding] = {
    "Type": Implied("Action"),
    "Next": child("Next", Later(lambda: Many(ACTION, or_one=True))),
}


def _action(type: str, /, *shared: dict[str, Binding], **entries: Binding) -> Record:
    return Record({"S": kind(type)}, *shared, entries, _COMMON)


def _moded_groups(value: Value) -> Value:
    """PDF names a mode before the groups that it holds for, and Mars on each group."""
    groups: list[Value] = []
    mode = None
    for item in as_list(value):
        if isinstance(direct(item), Name):
            mode = item
        else:
            groups.append({"Mode": mode, "Group": item})
    return groups


def _state_array(value: Value) -> Value:
    groups = (group for group in map(as_dictionary, as_list(value)) if "Group" in group and "Mode" in group)
    return [group[key] for group in groups for key in ("Mode", "Group")]


_CODE = xobjects.text_or_stream("/script/script.js")
SCRIPT = child("Script", _CODE)
URI = _action("URI", URI=required(Attribute("URI", ADDRESS)), IsMap=boolean("IsMap"))
JAVASCRIPT = _action("JavaScript", JS=required(OneOf(SCRIPT, Also(_CODE, "@src or normalize-space(text())"))))
_SCRIPTED = OneOf(Also(child("JavaScript", JAVASCRIPT)), JAVASCRIPT)

_DEST = child("Dest", DESTINATION)
_NEW_WINDOW = boolean("NewWindow")
_TARGET: Binding = child(
    "Target",
    Record(
        R=required(choice("Relationship", P="Parent", C="Child")),
        N=string("Filename"),
        P=OneOf(number("PageNum"), string("Dest")),
        A=OneOf(number("AnnotNum"), text("AnnotName")),
        T=Later(lambda: _TARGET),
    ),
)
_FIELDS = plural("Fields", "Field", OneOf(text("Pathname"), FIELD_REFERENCE))
_HIDDEN = Child({"Field": text("Pathname"), "Annotation": REFERENCE})

ACTION: Child = Child(
    {
        "GoTo": _action("GoTo", D=required(_DEST)),
        "GoToR": _action("GoToR", F=required(FILE), D=required(_DEST), NewWindow=_NEW_WINDOW),
        "GoToE": _action("GoToE", F=FILE, D=required(_DEST), NewWindow=_NEW_WINDOW, T=_TARGET),
        "Launch": _action(
            "Launch",
            F=FILE,
            Win=child(
                "Win",
                Record(F=required(string("Name")), D=string("Dir"), O=text("Action"), P=string("Params")),
            ),
            NewWindow=_NEW_WINDOW,
        ),
        "Thread": _action(
            "Thread",
            F=FILE,
            D=required(child("ArticleThread", OneOf(number("Index"), text("Title"), REFERENCE))),
            B=child("Bead", OneOf(number("Index"), REFERENCE)),
        ),
        "URI": URI,
        "Sound": _action(
            "Sound",
            alike(boolean, "Synchronous Repeat Mix"),
            Sound=required(multimedia.SOUND_FILE),
            Volume=number("Volume"),
        ),
        "Movie": _action(
            "Movie",
            multimedia.MOVIE_ACTIVATION,
            Annotation=child("Annot", REFERENCE),
            T=text("Title"),
            Operation=name("Operation"),
        ),
        "Hide": _action(
            "Hide",
            T=required(child("Target", OneOf(_HIDDEN, child("Targets", Many(_HIDDEN))))),
            H=boolean("Hide"),
        ),
        "Named": _action("Named", N=required(name("Name"))),
        "SubmitForm": _action(
            "SubmitForm",
            F=required(FILE),
            Fields=_FIELDS,
            Flags=flags(
                "Flags",
                "Exclude IncludeNoValueFields ExportFormat "
                "GetMethod SubmitCoordinates XFDF IncludeAppendSaves "
                "IncludeAnnotations SubmitPDF CanonicalFormat ExclNonUserAnnots ExclFKey",
                EmbedForm=14,
            ),
        ),
        "ResetForm": _action("ResetForm", Fields=_FIELDS, Flags=flags("Flags", "Exclude")),
        "ImportData": _action("ImportData", F=required(FILE)),
        "JavaScript": JAVASCRIPT,
        "Script": Also(Adapted(_CODE, direct, lambda code: {"S": Name("JavaScript"), "JS": code})),
        "SetOCGState": _action(
            "SetOCGState",
            State=required(
                Adapted(
                    plural("State", "Group", Inline(Mode=required(name("Mode")), Group=required(REFERENCE))),
                    _moded_groups,
                    _state_array,
                )
            ),
            PreserveRB=boolean("PreserveRB"),
        ),
        "Rendition": _action(
            "Rendition",
            R=child("MediaRendition", multimedia.RENDITION),
            AN=child("Screen", REFERENCE),
            OP=counted("Operation", "PlayAndAssociate Stop Pause Resume PlayAssociated"),
            JS=SCRIPT,
        ),
        "Trans": _action(
            "Trans",
            Trans=required(
                OneOf(child("Trans", multimedia.TRANSITION), Inline(multimedia.TRANSITION.entries))
            ),
        ),
        "Goto3DView": _action(
            "GoTo3DView",
            TA=required(child("Target", REFERENCE)),
            V=required(child("View", OneOf(number("Index"), name("Key"), text("Name"), REFERENCE))),
        ),
        "RichMediaExecute": _action(
            "RichMediaExecute",
            TA=required(child("Target", REFERENCE)),
            TI=child("TargetInstance", REFERENCE),
            CMD=required(
                child(
                    "Command",
                    Record(
                        Type=Implied("RichMediaCommand"),
                        C=required(text("Script")),
                        A=Child({"Arguments": TYPED}, is_typed=True),
                    ),
                )
            ),
        ),
        "CustomAction": Record(_COMMON),
    }
)


class Events(Inline):
    """The actions of an AA dictionary. Example 15 wraps them in `Actions`, and the schemas do not."""

    def named(self, element: Element, input: MarsInput) -> Dictionary:
        entries: Dictionary = {}
        for wrapper in element.iterchildren("Actions"):
            if "type" not in wrapper.attrib:
                entries = super().named(wrapper, input)
                break
        return entries | super().named(element, input)


def _events(binding: Binding, /, **tags: str) -> dict[str, Binding]:
    return {key: child(tag, binding) for key, tag in tags.items()}


ANNOTATION_EVENTS = _events(
    ACTION,
    E="OnCursorEnter",
    X="OnCursorExit",
    D="OnMouseDown",
    U="OnMouseUp",
    Fo="OnFocusIn",
    Bl="OnFocusOut",
    PO="OnPageOpen",
    PC="OnPageClose",
    PV="OnPageVisible",
    PI="OnPageInvisible",
)
FIELD_EVENTS = _events(_SCRIPTED, K="OnKeystroke", F="BeforeFormat", V="OnValueChange", C="OnCalculate")
PAGE_EVENTS = _events(ACTION, O="OnPageOpen", C="OnPageClose")
DOCUMENT_EVENTS = _events(
    _SCRIPTED, WC="BeforeClose", WS="BeforeSave", DS="AfterSave", WP="BeforePrint", DP="AfterPrint"
)


def go_to(destination: Value) -> Value:
    """The action for what may be a destination or an action. Mars has only actions."""
    return destination if isinstance(direct(destination), dict) else {"S": Name("GoTo"), "D": destination}
