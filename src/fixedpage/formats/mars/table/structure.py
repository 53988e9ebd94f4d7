"""Logical structure: its elements, attributes, role map and class map (§16)."""

from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    boolean,
    child,
    color,
    name,
    number,
    plural,
    required,
    string,
    text,
)
from fixedpage.formats.mars.table.bindings import DERIVED, Adapted, Child, Many, OneOf
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import TYPED_IN_PLACE, Keyed, Record
from fixedpage.formats.mars.table.scalars import is_number
from fixedpage.model import Value
from fixedpage.model.values import as_list, direct

_USER_PROPERTY = Record(
    N=required(text("Name")), F=text("FormattedValue"), H=boolean("Hidden"), V=required(TYPED_IN_PLACE)
)
_ATTRIBUTE = Record(
    {"O": required(name("Owner"))},
    alike(name, "Placement WritingMode TextAlign BlockAlign TextDecorationType RubyAlign RubyPosition"),
    alike(color, "BackgroundColor Color TextDecorationColor"),
    alike(
        number,
        "SpaceBefore SpaceAfter StartIndent EndIndent TextIndent BaselineShift TextDecorationThickness",
    ),
    InlineAlign=name("IndentAlign"),
    GlyphOrientationVertical=name("GlyphOrientationVerticaly"),
    P=child("UserProperties", Many(Child({"UserProperty": _USER_PROPERTY}, is_typed=True))),
)


def _one_or_several(tag: str, plural_tag: str, binding: Binding) -> Binding:
    """Revision numbers, which PDF puts between the items, are not kept (table 35)."""

    def items(value: Value) -> Value:
        return [item for item in as_list(value) if not is_number(direct(item))] if as_list(value) else None

    return OneOf(child(tag, binding), Adapted(plural(plural_tag, tag, binding), items, direct))


_ATTRIBUTES = _one_or_several("Attribute", "Attributes", _ATTRIBUTE)

ELEMENT = Record(
    alike(text, "Lang Alt ActualText"),
    Type=DERIVED,
    ID=string("ID"),
    R=number("Revision"),
    T=text("Title"),
    E=text("ExpandedName"),
    C=_one_or_several("Class", "Classes", name("Name")),
    A=_ATTRIBUTES,
)
TYPES = Record(
    Type=DERIVED,
    RoleMap=child("RoleMap", required(Keyed(child("Role", name("MapTo"))))),
    ClassMap=child("ClassMap", required(Keyed(child("Class", _ATTRIBUTES)))),
)
