"""Puts the structure tree together from the fragments that the pages have (§16.4.4)."""

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.mars.read.package import Package, Part
from fixedpage.formats.mars.read.pages import Pages
from fixedpage.formats.mars.structure_paths import PathKey, path_key
from fixedpage.formats.mars.table.binding_shorthand import name
from fixedpage.formats.mars.table.structure import ELEMENT
from fixedpage.model import ContentRef, Dictionary, ObjectRef, PageRef, Ref, StructureElement
from fixedpage.model.typed_values import as_integer, as_name, one_or_many, without
from fixedpage.model.values import as_dictionary, as_text

_TAG, _ROLE = name("Tag"), name("Role")


def read_structure(package: Package, pages: Pages, types: Dictionary) -> list[StructureElement]:
    nodes: dict[PathKey, tuple[Element, Part]] = {}
    for index in range(pages.count):
        if part := pages.part(index, pages.file(index, "Structure", "struct.xml")):
            for element in part.root.iterchildren("Elem", "MCR"):
                path = element.get("Path", "")
                package.limits.require("depth", path.count("/"), "The structure tree")
                if not (key := path_key(path)):
                    part.damage(element, "A node of the structure tree has no path.", "16.4")
                elif key not in nodes or _weight(element) > _weight(nodes[key][0]):  # §16.4.5
                    nodes[key] = element, part

    contents = (
        {pages.file(index, "Contents"): index for index in reversed(range(pages.count))} if nodes else {}
    )
    root = StructureElement("Document")
    elements: dict[PathKey, StructureElement] = {(): root}
    for key, (element, part) in sorted(nodes.items(), key=lambda item: item[0]):
        parent = next(elements[key[:end]] for end in reversed(range(len(key))) if key[:end] in elements)
        if element.tag == "Elem":
            parent.children.append(elements.setdefault(key, _element(element, part, types)))
        elif content := _content(element, part, contents):
            parent.children.append(content)
    for key, (element, part) in nodes.items():
        if key in elements and not elements[key].children:
            _set_page(elements[key], element, part)
    top = [child for child in root.children if isinstance(child, StructureElement)]
    return top if len(top) == len(root.children) else [root]


def _set_page(leaf: StructureElement, element: Element, part: Part) -> None:
    """Content says which page it is on, so Page_src adds something only to an element that has none."""
    if "Page_src" in element.attrib:
        with part.package.skipping(part.name, element, "16.3.2"):
            address = part.package.address(part.name, element.get("Page_src", ""))
            if address not in part.package.page_indices:
                raise InputError(f"The Page_src {address} is no page of the document.")
            leaf.extras = (leaf.extras or {}) | {"Pg": PageRef(part.package.page_indices[address])}


def _weight(element: Element) -> int:
    return len(element.attrib) + len(element)


def _element(element: Element, part: Part, types: Dictionary) -> StructureElement:
    entries, classes = ELEMENT.read(element, part), as_dictionary(types.get("ClassMap"))
    tag, role = as_name(_TAG.read(element, part)), as_name(_ROLE.read(element, part))
    # In PDF, a tag that the role map lacks would mean nothing.
    is_mapped = tag in as_dictionary(types.get("RoleMap"))
    attributes: Dictionary = {}
    for owner in (*(classes.get(as_name(each)) for each in one_or_many(entries.get("C"))), entries.get("A")):
        for item in one_or_many(owner):
            attributes |= as_dictionary(item)
    return StructureElement(
        (tag if is_mapped else role or tag) or "NonStruct",
        alt=as_text(entries.get("Alt")) or None,
        actual_text=as_text(entries["ActualText"]) if "ActualText" in entries else None,
        language=as_text(entries.get("Lang")) or None,
        row_span=max(as_integer(attributes.get("RowSpan")), 1),
        column_span=max(as_integer(attributes.get("ColSpan")), 1),
        extras=without(entries, {"Alt", "ActualText", "Lang"}) or None,
    )


def _content(element: Element, part: Part, contents: dict[str | None, int]) -> ContentRef | ObjectRef | None:
    """A marked-content element of a page, or else an annotation."""
    uri = element.get("ref", "")
    with part.package.skipping(part.name, element, "16.3.2"):
        file, _, fragment = part.package.address(part.name, uri).partition("#")
        if file in contents:
            return ContentRef(contents[file], fragment)
        annotation = part.reference(element, uri)
        if isinstance(annotation, Ref) and isinstance(page := as_dictionary(annotation).get("P"), PageRef):
            return ObjectRef(page.page, annotation)
    return None
