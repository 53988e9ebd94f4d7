"""The elements use and switch."""

from fixedpage.containers.xml import Element, local_name
from fixedpage.formats.svg.names import PAGE, PAGE_SET, SVG, XHTML
from fixedpage.formats.svg.read import conditional_processing, fill_and_stroke, master_pages
from fixedpage.formats.svg.read.base_reader import Reader
from fixedpage.formats.svg.read.colors import PaintValue
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN
from fixedpage.formats.svg.read.references import with_bound_addresses
from fixedpage.formats.svg.read.state import State
from fixedpage.formats.svg.read.viewports import read_viewport
from fixedpage.geometry import Rect
from fixedpage.model import Node

_NOT_IN_A_CLIP = {SVG + name for name in ("g", "svg", "symbol", "switch", "image", "foreignObject")}
_VIEWPORTS = (SVG + "svg", SVG + "symbol")


def read_switch(reader: Reader, element: Element, state: State) -> list[Node]:
    """An element that is unknown, or holds a language that is, gives way to any other."""
    candidates = [child for child in element.iterchildren(SVG + "*") if child.tag not in NOT_DRAWN]
    candidates.sort(key=lambda child: child.tag not in reader.handlers or _is_other_language(child))
    for child in candidates:
        if conditional_processing.passes(child, state.source):
            return reader.element(child, state)
    return []


def _is_other_language(element: Element) -> bool:
    return element.tag == SVG + "foreignObject" and element.find(XHTML + "*") is None


def is_clip_shape(element: Element, state: State) -> bool:
    """Only shapes and text can clip (SVG 1.1 §14.3.5). Anything else gets a warning."""
    if element.tag not in _NOT_IN_A_CLIP:
        return True
    state.source.warn(
        f"A {local_name(element)} element cannot be part of a clipPath, and is ignored.", element
    )
    return False


def read_use(reader: Reader, element: Element, state: State) -> list[Node]:
    if not (reference := href(element)):
        return []
    source, target = state.source.find(reference, state.page)
    if state.role == "clip" and not is_clip_shape(target, state):
        return []

    def box() -> Rect | None:
        plain = state.child(state.style | dict.fromkeys(["fill", "stroke"], PaintValue()))
        with reader.measuring():
            return reader.box_of(element, plain)

    style = state.style if source is state.source else with_bound_addresses(state)
    inner = state.child(fill_and_stroke.with_context(style | {"transform": None}, state, box))
    if source is not state.source:
        inner.source, inner.page = source, source.page_of(target)
    parent = element.getparent()
    if target.tag == PAGE and (source is not state.source or (parent is not None and parent.tag == PAGE_SET)):
        with reader.using(target):
            return master_pages.draw_used_page(reader, element, target, inner)
    if target.tag not in _VIEWPORTS:
        return reader.reuse(target, inner, lambda: reader.element(target, inner))
    size = tuple(state.length(element, name) if element.get(name) else None for name in ("width", "height"))

    def draw(reader: Reader, target: Element, state: State) -> list[Node]:
        return read_viewport(reader, target, state, *size)

    return reader.reuse(target, inner, lambda: reader.element(target, inner, draw), size)
