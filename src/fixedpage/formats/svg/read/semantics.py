"""What an element means apart from its look: links, their targets, descriptions and language."""

from urllib.parse import unquote

from fixedpage.containers.xml import Element
from fixedpage.formats.svg.names import PAGE, SVG, XHTML, XML_LANG
from fixedpage.formats.svg.read.markup import href, identifier
from fixedpage.formats.svg.read.metadata import tidy_text
from fixedpage.formats.svg.read.page_walk import Walk
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import Rect
from fixedpage.model import Link, NamedDestination, Semantics, Uri

_LINKS = (SVG + "a", XHTML + "a")


def is_anchored(element: Element, state: State) -> bool:
    """Whether an element is a link, or the target of one."""
    targets = state.source.link_targets
    return state.role == "page" and (
        element.tag in _LINKS or (bool(targets) and identifier(element) in targets)
    )


def anchor(walk: Walk, element: Element, state: State, box: Rect) -> None:
    """Note where a link or its target lies. `box` is in the user space of `state`."""
    if not is_anchored(element, state):
        return
    walk.placements += 1
    rect, is_local = box.transformed(state.to_page), state.source is walk.source
    if is_local and (name := identifier(element)) in state.source.link_targets:
        walk.anchors.setdefault(name, rect)
    if element.tag in _LINKS and (address := href(element)):
        if not address.startswith("#"):
            walk.links.append(Link(rect, Uri(address)))
        elif is_local:
            walk.links.append(Link(rect, NamedDestination(unquote(address[1:]))))


def semantics(element: Element, state: State) -> Semantics | None:
    """An element's language and description. The root and a page have none, as theirs are kept apart."""
    language, alt = element.get(XML_LANG), element.get("aria-label")
    if not alt and len(element):
        alt = ": ".join(filter(None, map(tidy_text, element.iterchildren(SVG + "title", SVG + "desc"))))
    if not (language or alt) or element.tag == PAGE or element is state.source.root:
        return None
    return Semantics(language=language or None, alt=alt or None)
