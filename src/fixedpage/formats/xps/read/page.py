"""A FixedPage part as a page (XPS §10.3), with the places of its links and named elements."""

from collections.abc import Collection
from typing import NamedTuple

from fixedpage.containers.xml import Element, local_name
from fixedpage.errors import InputError
from fixedpage.formats.xps.read import values
from fixedpage.formats.xps.read.elements import ElementReader
from fixedpage.formats.xps.read.links import LinkArea, LinkFinder, anchors
from fixedpage.formats.xps.read.properties import PackageReader, Properties
from fixedpage.formats.xps.read.resource_dictionaries import Scope
from fixedpage.formats.xps.read.values import attributes_of
from fixedpage.formats.xps.read.vocabulary import LANGUAGE
from fixedpage.geometry import Matrix, Point, Rect
from fixedpage.model import Group, Page

_TO_POINTS = Matrix.scaling(values.POINTS_PER_UNIT)
_BOX_TOLERANCE = 0.01  # points
_SMALLEST_SIDE = 1e-3
_LARGEST_SIDE = 1e12  # XPS table 18-1


class PageWithLinks(NamedTuple):
    page: Page
    links: list[LinkArea]
    anchors: dict[str, Point]
    """The top left of each element that is a link target."""


def page_size(root: Element, part: str) -> tuple[float, float]:
    """The width and height of a FixedPage, in points."""
    if local_name(root) != "FixedPage":
        raise InputError(f"The part {part} should hold a FixedPage, but holds {local_name(root)}.")
    try:
        attributes = attributes_of(root)
        width = values.number(values.required(attributes, "Width"))
        height = values.number(values.required(attributes, "Height"))
    except InputError as error:
        raise InputError(f"The page {part} has no size. {error}") from None
    if not (_SMALLEST_SIDE < width <= _LARGEST_SIDE and _SMALLEST_SIDE < height <= _LARGEST_SIDE):
        raise InputError(f"The page {part} has the impossible size {width:g} by {height:g}.")
    return width * values.POINTS_PER_UNIT, height * values.POINTS_PER_UNIT


def read_page(package_reader: PackageReader, part: str, anchor_names: Collection[str]) -> PageWithLinks:
    root = package_reader.package.markup(part, package_reader.log.add, is_walked=True)
    page = Page(*page_size(root, part))
    language = root.get(LANGUAGE)
    if language != "und":
        page.language = language
    # Boxes that do not fit the page give way to their defaults (XPS §10.3.1 and §10.3.2).
    bleed, content = _box(root, "BleedBox"), _box(root, "ContentBox")
    if bleed and bleed.padded(_BOX_TOLERANCE).contains(page.rect):
        page.bleed_box = bleed
    if content and page.rect.padded(_BOX_TOLERANCE).contains(content):
        page.content_box = content
    elif root.get("ContentBox") is not None:
        message = "The ContentBox does not lie within the page, and was ignored."
        package_reader.log.note(message, part, rule="S3.3")

    reader = ElementReader(package_reader, part, language)
    misplaced: Properties = {}
    nodes, scope = reader.children(root, misplaced, Scope(part, {}))
    for element in misplaced.values():
        reader.damage(
            f"{local_name(element)} does not belong in a FixedPage, and was left out.", element, scope
        )
    reader.glyphs.report_lacking()
    page.children = [Group(nodes, _TO_POINTS)]
    links = []
    if reader.links:
        finder = LinkFinder(reader.links, in_brushes=reader.has_links_in_brushes)
        links = finder.on_page(page)
        if not finder.is_complete:
            package_reader.log.warn("A brush repeats its links so often that some were left out.", part)
    return PageWithLinks(page, links, anchors(page, anchor_names) if anchor_names else {})


def _box(root: Element, name: str) -> Rect | None:
    try:
        return values.box(root.get(name, "")).transformed(_TO_POINTS)
    except InputError:
        return None
