"""Optional content (§5.10)."""

from fixedpage.formats.mars.table.binding_shorthand import (
    child,
    expected,
    kind,
    name,
    number,
    plural,
    required,
    text,
)
from fixedpage.formats.mars.table.bindings import REFERENCE, Adapted, Attribute, Child, Implied, Later, Many
from fixedpage.formats.mars.table.records import ANY_ARRAY, Record
from fixedpage.formats.mars.table.scalars import NAME, TEXT
from fixedpage.limits import MAX_LAYER_ORDER_ENTRIES
from fixedpage.model.values import Value, as_list, direct

_USAGE = Record(
    CreatorInfo=child(
        "CreatorInfo", Record(Creator=required(text("Creator")), Subtype=required(name("Subtype")))
    ),
    Language=child("Language", Record(Lang=required(text("Lang")), Preferred=name("Preferred"))),
    Export=child("Export", Record(ExportState=required(name("ExportState")))),
    Zoom=child("Zoom", Record(min=expected(number("Min")), max=expected(number("Max")))),
    Print=child("Print", Record(Subtype=name("Subtype"), PrintState=name("PrintState"))),
    View=child("View", Record(ViewState=required(name("ViewState")))),
    User=child("User", Record(Type=required(name("Type")), Name=required(text("Name")))),
    PageElement=child("PageElement", Record(Subtype=required(name("Subtype")))),
)
_INTENTS = plural("Intents", "Intent", NAME, or_one=True)
GROUP = Record(
    Type=Implied("OCG"), Name=required(text("Name")), Intent=_INTENTS, Usage=child("Usage", _USAGE)
)

_GROUPS = Many(child("Group", REFERENCE))
MEMBERSHIP = Record(
    Type=kind("OCMD"),
    OCGs=plural("Groups", "Group", REFERENCE, or_one=True),
    P=name("VisibilityPolicy"),
    VE=child("Visibility", ANY_ARRAY),
)
GROUP_OR_MEMBERSHIP = Child({"Membership": MEMBERSHIP, "Group": REFERENCE})
CONTENT_GROUP = child("ContentGroup", GROUP_OR_MEMBERSHIP)

_ORDER: Many = Many(
    Child({"Group": REFERENCE, "Label": Attribute("", TEXT), "Groups": Later(lambda: _ORDER)})
)


def _if_finite(order: Value) -> Value:
    """Arrays that contain themselves, or each other many times over, are left to be extension data."""
    level, count = [order], 0
    for _ in range(32):
        if (count := count + sum(len(as_list(item)) for item in level)) > MAX_LAYER_ORDER_ENTRIES:
            return None
        level = [inner for item in level for inner in as_list(item)]
    return None if level else order


_CONFIGURATION = Record(
    Name=text("Name"),
    Creator=text("Creator"),
    BaseState=name("BaseState"),
    ListMode=name("ListMode"),
    ON=child("ON", expected(_GROUPS)),
    OFF=child("OFF", expected(_GROUPS)),
    Intent=_INTENTS,
    AS=plural(
        "UsageApplications",
        "UsageApplication",
        Record(
            Event=required(name("Event")),
            OCGs=child("Groups", _GROUPS),
            Category=required(plural("Usages", "Usage", NAME)),
        ),
    ),
    Order=Adapted(child("PresentationOrder", _ORDER), _if_finite, direct),
    RBGroups=plural("ExclusiveGroups", "ExclusiveGroup", _GROUPS),
    Locked=child("Locked", expected(_GROUPS)),
)
PROPERTIES = Record(
    OCGs=required(plural("Groups", "Group", GROUP)),
    D=required(child("Default", _CONFIGURATION)),
    Configs=plural("Configs", "Config", _CONFIGURATION),
)
