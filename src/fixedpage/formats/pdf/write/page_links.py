"""Chooses the links of a page that are written as annotations of their own."""

from collections.abc import Mapping
from dataclasses import dataclass

from fixedpage.errors import Log
from fixedpage.formats.pdf.write.navigation import is_allowed
from fixedpage.geometry import Rect
from fixedpage.model import Link, Page, Ref
from fixedpage.model.typed_values import as_rect
from fixedpage.model.values import as_dictionary, as_list, as_text


@dataclass(slots=True)
class PageLink:
    link: Link
    description: str = ""
    replaces: str | None = None
    """The key of the annotation that it is written in place of, if a Link element refers to that."""
    structure_parent: int | None = None
    """Its key in the parent tree."""


def page_links(page: Page, tagged: Mapping[str, int], log: Log, *, keeps_annotations: bool) -> list[PageLink]:
    """`tagged` has the parent-tree key of each annotation that the structure refers to."""
    originals = {} if keeps_annotations else _link_annotations(page)
    links = []
    for link in page.links:
        if (link.is_annotation and keeps_annotations) or not is_allowed(link.target, log):
            continue
        written = PageLink(link)
        if originals and (original := originals.pop(_rounded(link.rect), None)):
            written.description = as_text(as_dictionary(original).get("Contents"))
            if original.key in tagged:
                written.replaces, written.structure_parent = original.key, tagged[original.key]
        links.append(written)
    return links


def _link_annotations(page: Page) -> dict[tuple[int, ...], Ref]:
    """By their rectangles in page space."""
    found = {}
    for annotation in as_list(page.extras.get("Annots")):
        entries = as_dictionary(annotation)
        rect = as_rect(entries.get("Rect"))
        if page.frame and rect and isinstance(annotation, Ref) and as_text(entries.get("Subtype")) == "Link":
            found[_rounded(rect.transformed(page.frame.to_page))] = annotation
    return found


def _rounded(rect: Rect) -> tuple[int, ...]:
    return tuple(map(round, rect))
