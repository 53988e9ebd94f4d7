"""A page's links, as rectangles that can be clicked and not seen."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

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


class LinkArea(NamedTuple):
    markup: str
    target: Target


def link_areas(page: Page) -> list[LinkArea]:
    areas = []
    for link in page.links:
        markup = element("rect", {**rectangle(link.rect), "fill": "none", "pointer-events": "all"})
        areas.append(LinkArea(markup, link.target))
    return areas


def links(
    areas: Iterable[LinkArea], document: Document, log: Log, page_href: Callable[[int], str | None]
) -> str:
    """Best asked for after all pages. `page_href` gives the address of a page, if it has one."""
    parts = []
    for area in areas:
        target = resolved(area.target, document, log)
        href = target and (target.address if isinstance(target, Uri) else page_href(target.page))
        if href:
            parts.append(element("a", {"xlink:href": href}, area.markup) + "\n")
    return "".join(parts)
