"""The binding of each kind of XML file, with what the reader knows apart from the table."""

from functools import cache

from fixedpage.formats.mars.table import annotations, catalog, fonts, pages, structure, xobjects
from fixedpage.formats.mars.table.binding_shorthand import (
    alike,
    child,
    expected,
    required,
    text,
)
from fixedpage.formats.mars.table.bindings import REFERENCE, Child, Many
from fixedpage.formats.mars.table.destinations import OWN_VIEW
from fixedpage.formats.mars.table.protocols import Binding
from fixedpage.formats.mars.table.records import Inline, Record
from fixedpage.formats.mars.table.streams import Separate


def _having(attributes: str, *bindings: Binding) -> Record:
    """Optional attributes, and further bindings that lie in the same element."""
    return Record(alike(text, attributes), {str(at): binding for at, binding in enumerate(bindings)})


def _file(tag: str) -> Child:
    """Acrobat leaves such an element empty where there is no file."""
    return child(tag, _having("", expected(text("src"))))


_ROOTS: dict[str, Binding] = {
    "PDF": _having(
        "PDFVersion Version Class DocumentID InstanceID",
        catalog.CATALOG,
        _file("Metadata"),
        child("Bookmarks", Separate("", "Bookmarks", catalog.OUTLINE)),
        child(
            "Pages", Many(child("Page", _having("UserUnit", required(text("src")), required(xobjects.BOX))))
        ),
    ),
    "Page": _having(
        "UserUnit",
        pages.PAGE,
        required(child("Contents", text("src"))),
        *map(_file, ("Annotations", "Destinations", "Structure")),
    ),
    "Annotations": Many(annotations.ANNOTATION),
    "Bookmarks": catalog.OUTLINE,
    "Destinations": Many(child("Dest", _having("", required(text("Name")), required(OWN_VIEW)))),
    "Font": fonts.FONT,
    "Structure": Many(
        Child(
            {
                "Elem": _having("Path Role Page_src Pg", required(text("Tag")), structure.ELEMENT),
                "MCR": _having("Path", required(REFERENCE)),
            }
        )
    ),
}


@cache
def root_bindings() -> dict[str, Binding]:
    """By the tag of the root."""
    entries = list(catalog.CATALOG.entries.values())
    for entry in entries:
        if isinstance(entry, Inline):
            entries += entry.entries.values()
    options = (option for entry in entries if isinstance(entry, Child) for option in entry.options.values())
    return {each.root: each.binding for each in options if isinstance(each, Separate)} | _ROOTS
