"""Marked content: tags with their property lists, layers, and the ids that structure refers to (§16.1)."""

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.mars.names import PDF
from fixedpage.formats.mars.read.svg import resources
from fixedpage.formats.mars.read.svg.files import files_of
from fixedpage.formats.mars.table.page_resources import PROPERTIES
from fixedpage.formats.mars.table.records import ANY_DICTIONARY, TYPED
from fixedpage.formats.svg.read import State, SvgFile
from fixedpage.formats.svg.read.markup import identifier
from fixedpage.model import Group, MarkedContent, Semantics, Value
from fixedpage.model.typed_values import as_name, one_or_many, without
from fixedpage.model.values import as_dictionary, as_text

_UNDERSTOOD = {"MCID", "Lang", "Alt", "ActualText"}


def properties(source: SvgFile, element: Element) -> Value:
    """What a Props element holds, or a class of user properties."""

    def read() -> Value:
        part = resources.part_of(source, element)
        if listed := part.root.findall(".//UserProperty[@Name]"):
            return {each.get("Name", ""): TYPED.read(each, part) for each in listed}
        value = PROPERTIES.read(part.root, part)
        return ANY_DICTIONARY.read(part.root, part) if value is None else value

    return source.keep((element, "properties"), read)


def marked(tag: str, element: Element, state: State, group: Group) -> Group:
    source, value = state.source, None
    try:
        if reference := element.get(PDF + "Prop_ref") or element.get(PDF + "Props"):
            value = properties(*resources.find(source, reference))
        elif (inline := element.find("{*}Props")) is not None:
            value = properties(source, inline)
    except InputError as error:
        source.damage(f"The properties of marked content are left out. {error}", element)

    semantics = group.semantics = group.semantics or Semantics()
    semantics.name = identifier(element)
    entries = as_dictionary(value)
    if tag == "OC":
        semantics.layer = _layer(value)
        semantics.hidden = semantics.layer is not None and not files_of(source).layers().is_visible(
            semantics.layer
        )
        return group
    semantics.language = as_text(entries.get("Lang")) or semantics.language
    semantics.alt = as_text(entries.get("Alt")) or semantics.alt
    semantics.actual_text = as_text(entries["ActualText"]) if "ActualText" in entries else None
    rest = without(entries, _UNDERSTOOD)
    is_implied = semantics.name is not None or (tag == "Span" and semantics != Semantics())
    if rest or tag == "Artifact" or not is_implied:
        semantics.marked = MarkedContent(tag, rest or None)
    return group


def _layer(value: Value) -> Value:
    """Acrobat wraps each group in a membership, and leaves that empty for a group without an ID."""
    entries = as_dictionary(value)
    if as_name(entries.get("Type")) == "OCMD" and entries.keys() <= {"Type", "OCGs"}:
        groups = one_or_many(entries.get("OCGs"))
        return value if len(groups) > 1 else next(iter(groups), None)
    return value if entries else None
