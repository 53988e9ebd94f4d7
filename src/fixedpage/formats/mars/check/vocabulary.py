"""Words that Mars does not have. A reader passes over them, so a misspelling would go unnoticed."""

from functools import cache

from fixedpage.formats.mars import markup
from fixedpage.formats.mars.check.inspection import Inspection
from fixedpage.formats.mars.table import annotations, catalog, content, fonts, pages, structure
from fixedpage.formats.mars.table.shapes import Attribute, Child, Later, Reference, Shape
from fixedpage.formats.mars.table.streams import Points

_ROOTS = (
    *(catalog.CATALOG, catalog.BOOKMARK, pages.PAGE, annotations.ANNOTATION, structure.ELEMENT, fonts.FONT),
    *(content.SPACE, content.SHADER, content.HALFTONE, content.PATTERN, content.PROPERTIES),
)
# What the reader knows apart from the table, or has no use for.
_TAGS = (
    "Metadata Bookmarks Destinations Structure Annotations "
    "Elem MCR TilePattern ShadePattern ExtGState NoGraphic"
)
_ITEMS = "Null Bool Int Number Name String Array Stream Dict"
_ATTRIBUTES = (
    "src ID id type Value PDFVersion Class DocumentID InstanceID UserUnit Path Tag Role Page_src Pg Shader"
)
_VIEWS = "Left Top Right Bottom Zoom PageNum"
_ENDINGS = ("_enc", "_ref_type")


@cache
def _words() -> tuple[set[str], set[str]]:
    """The tags and the attributes of every shape in the table."""
    tags, attributes = {*_TAGS.split(), *_ITEMS.split()}, {*_ATTRIBUTES.split(), *_VIEWS.split()}
    seen: set[int] = set()
    pending: list[object] = [*_ROOTS]
    while pending:
        item = pending.pop()
        if isinstance(item, dict | tuple):
            pending += item.values() if isinstance(item, dict) else item
        elif isinstance(item, Shape) and id(item) not in seen:
            seen.add(id(item))
            pending += [item.shape] if isinstance(item, Later) else vars(item).values()
            tags.update(item.options if isinstance(item, Child) else ())
            attributes.update([item.name] if isinstance(item, Attribute | Reference | Points) else ())
            attributes.update([item.old] if isinstance(item, Attribute) else ())
    return tags, attributes


def check(inspection: Inspection) -> None:
    tags, attributes = _words()
    for name, root in inspection.trees.items():
        reported: set[str] = set()
        for element in markup.own_elements(root):
            is_known = element is root or element.tag in tags or "type" in element.attrib
            unknown = [] if is_known else [f"element {element.tag}"]
            unknown += [
                f"attribute {key}"
                for key in markup.attributes(element)
                if key not in attributes and not key.startswith("{") and not key.endswith(_ENDINGS)
            ]
            for word in (word for word in unknown if word not in reported):
                reported.add(word)
                inspection.warning("A", name, f"Mars has no {word}, so it is ignored.", element)
