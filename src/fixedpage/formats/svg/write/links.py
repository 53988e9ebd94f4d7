"""A page's links, as rectangles that can be clicked and not seen."""

from collections.abc import Callable

from fixedpage.errors import Log
from fixedpage.formats.svg.write.markup import element, rectangle
from fixedpage.model import Destination, Document, NamedDestination, Page, Target, Uri


def resolved(target: Target | None, document: Document, log: Log) -> Uri | Destination | None:
    """Where a link may lead, if anywhere."""
    if isinstance(target, NamedDestination):
        return document.destinations.get(target.name)
    if isinstance(target, Uri) and not target.is_safe:
        log.warn("A link that is not a web or mail address was left out.")
        return None
    return target


def links(page: Page, document: Document, log: Log, page_href: Callable[[int], str | None]) -> str:
    """`page_href` gives the address of a page, or None if it has none."""
    parts = []
    for link in page.links:
        target = resolved(link.target, document, log)
        href = target and (target.address if isinstance(target, Uri) else page_href(target.page))
        if href:
            area = element("rect", {**rectangle(link.rect), "fill": "none", "pointer-events": "all"})
            parts.append(element("a", {"xlink:href": href}, area) + "\n")
    return "".join(parts)
