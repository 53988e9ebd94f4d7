"""The pages of a file, their size and their orientation (SVG Print §3)."""

from typing import NamedTuple

from fixedpage.containers.xml import Element
from fixedpage.errors import InputError
from fixedpage.formats.svg.names import OWN_NAMESPACE, PAGE, USE, XML_LANG
from fixedpage.formats.svg.read import master_pages, values, viewports
from fixedpage.formats.svg.read.base_reader import Handler, Reader
from fixedpage.formats.svg.read.markup import href
from fixedpage.formats.svg.read.non_rendering import NOT_DRAWN
from fixedpage.formats.svg.read.page_set import Masters
from fixedpage.formats.svg.read.state import State
from fixedpage.geometry import IDENTITY, Matrix, Rect
from fixedpage.model import Group, Node, Page
from fixedpage.model.traversal import bounds

_DEFAULT_SIZE = (300.0, 150.0)  # CSS 2.1 §10.3.2


class Sheet(NamedTuple):
    """One page to print."""

    child: Element
    """A page or use element in the pageSet."""
    page: Element
    orientation: int


class Frame(NamedTuple):
    """The outermost viewport, in user units."""

    viewport: Rect
    box: Rect | None
    is_guess: bool = False


def list_sheets(reader: Reader) -> list[Sheet]:
    """The pages in the pageSet that are to be printed."""
    source, sheets = reader.source, []
    root = reader.enter(source.root, reader.outside(source.root, _DEFAULT_SIZE))
    if source.page_set is None or not root or not (page_set := reader.enter(source.page_set, root)):
        return []
    for child in source.page_set.iterchildren(PAGE, USE):
        page, state = child, reader.enter(child, page_set)
        if state and child.tag == USE:
            try:
                page, state = _used_page(reader, child, state)
            except InputError as error:
                source.report(error, child)
                continue
        if state:
            sheets.append(Sheet(child, page, state.style["page-orientation"]))
    return sheets


def _uses_with_masters(sheet: Sheet) -> list[Element]:
    """The use elements on a page that bring the master pages of their own file (SVG Print §3.9)."""
    uses = filter(master_pages.brings_masters, sheet.child.iter(USE))
    return [use for use in uses if next(use.iterancestors(*NOT_DRAWN), None) is None]


def _used_page(reader: Reader, use: Element, state: State) -> tuple[Element, State | None]:
    reference = href(use)
    pages = state.source.ids.get(reference[1:], {}) if reference.startswith("#") else {}
    source, page = state.source.find(reference, next(iter(pages), None))
    if page.tag != PAGE or page.getparent() is not source.page_set:
        state.source.warn(
            f"{values.quoted(reference)} is no page, so its use in the pageSet is ignored.", use
        )
        return page, None
    state.source = source
    return page, reader.enter(page, state)


def frame_of(root: Element, state: State) -> Frame:
    """A size that is missing or relative comes from the viewBox."""
    box = state.attribute(root, "viewBox", values.view_box, None)
    width, height = (_absolute(root, name, state) for name in ("width", "height"))
    if (width or 0) < 0 or (height or 0) < 0:
        raise InputError("The svg element has a negative size.")
    if box and values.has_area(box):
        scale = 1.0
        if width:
            scale = width / box.width
        elif height:
            scale = height / box.height
        return Frame(Rect(0.0, 0.0, width or box.width * scale, height or box.height * scale), box)
    viewport = Rect(0.0, 0.0, width or _DEFAULT_SIZE[0], height or _DEFAULT_SIZE[1])
    return Frame(viewport, box, not width or not height)


def _absolute(element: Element, name: str, state: State) -> float | None:
    length = None if element.get(name) == "auto" else state.attribute(element, name, values.length, None)
    return None if not length or length.unit == "%" else state.resolve(length)


def _cropped(frame: Frame, page: Element, state: State) -> Rect:
    """SVG Print gives all pages one size. Our own attributes, in user units, make a page smaller."""
    width, height = (
        _absolute(page, f"{{{OWN_NAMESPACE}}}{name}", state) or 0 for name in ("width", "height")
    )
    box = frame.box or frame.viewport
    if width <= 0 or height <= 0 or not values.has_area(box):
        return frame.viewport
    return Rect(
        0.0, 0.0, width * frame.viewport.width / box.width, height * frame.viewport.height / box.height
    )


def root_frame(reader: Reader) -> Frame:
    return frame_of(reader.source.root, _root_state(reader))


def _root_state(reader: Reader) -> State:
    root = reader.source.root
    return reader.outside(root, _DEFAULT_SIZE).child(reader.style_of(root, reader.source))


def sheet_size(reader: Reader, sheet: Sheet) -> tuple[float, float]:
    """In points."""
    rect = _cropped(root_frame(reader), sheet.page, _root_state(reader))
    return rect.width * reader.unit, rect.height * reader.unit


def read_page(reader: Reader, sheet: Sheet | None) -> Page:
    """One page of the pageSet, or without one the whole drawing."""
    root, frame = reader.source.root, root_frame(reader)
    if not frame.is_guess:
        reader.page_area = frame.viewport.transformed(Matrix.scaling(reader.unit))
    nodes = draw_in_points(reader, frame, sheet)
    size = frame.viewport.width * reader.unit, frame.viewport.height * reader.unit
    if sheet:
        size = sheet_size(reader, sheet)
    elif frame.is_guess and (ink := bounds(nodes)):
        state = _root_state(reader)
        width = (_absolute(root, "width", state) or 0) * reader.unit or max(ink.x1, reader.unit)
        height = (_absolute(root, "height", state) or 0) * reader.unit or max(ink.y1, reader.unit)
        size = width, height
    language = (sheet.page.get(XML_LANG) if sheet else None) or root.get(XML_LANG)
    return Page(*size, background(reader, Rect(0.0, 0.0, *size)) + nodes, reader.links, language or None)


def background(reader: Reader, page: Rect) -> list[Node]:
    """The colour of the root, over a whole page."""
    return viewports.viewport_fill(reader, _root_state(reader), page, is_root=True)


def draw_in_points(
    reader: Reader, frame: Frame, sheet: Sheet | None, content: Handler | None = None
) -> list[Node]:
    """The root of the reader's own file, in page space."""
    state = reader.outside(reader.source.root, _DEFAULT_SIZE)
    state.to_page = Matrix.scaling(reader.unit)
    with reader.guarded():
        return _transformed(draw_root(reader, state, frame, sheet, content), state.to_page)


def draw_root(
    reader: Reader, outside: State, frame: Frame, sheet: Sheet | None, content: Handler | None = None
) -> list[Node]:
    """The root of the file of `outside`, in the space of its viewport. `content` stands for its children."""
    source = outside.source
    if not values.has_area(frame.box or frame.viewport):
        return []
    state = outside.child(outside.style)
    matrix = viewports.enter_viewport(source.root, state, frame.viewport, frame.box)
    if sheet and sheet.orientation:
        turn = _orientation(sheet.orientation, *state.viewport)
        state.move(turn)
        matrix = turn.then(matrix)
    state.window = frame.viewport.width, frame.viewport.height
    state.depth, state.page = outside.depth, sheet.page if sheet else None
    reader.root = reader.root or state

    def draw(reader: Reader, root: Element, state: State) -> list[Node]:
        if sheet is None or source.page_set is None:
            return reader.children(root, state)
        current = Masters() if _uses_with_masters(sheet) else source.masters[sheet.child]
        page_set = state.child(reader.style_of(source.page_set, source))
        return master_pages.draw_between(reader, current, sheet.child, state, page_set)

    return _transformed(reader.element(source.root, state, content or draw), matrix)


def _orientation(degrees: int, width: float, height: float) -> Matrix:
    """SVG Print §3.8."""
    x, y = {90: (width, 0.0), 180: (width, height), 270: (0.0, height)}[degrees]
    return Matrix.rotation(degrees).then(Matrix.translation(x, y))


def _transformed(nodes: list[Node], matrix: Matrix) -> list[Node]:
    if (
        len(nodes) == 1
        and isinstance(only := nodes[0], Group)
        and only == Group(only.children, only.transform)
    ):
        nodes, matrix = list(only.children), (only.transform or IDENTITY).then(matrix)
    is_identity = all(abs(a - b) < 1e-12 for a, b in zip(matrix, IDENTITY, strict=True))
    return nodes if is_identity or not nodes else [Group(nodes, matrix)]
