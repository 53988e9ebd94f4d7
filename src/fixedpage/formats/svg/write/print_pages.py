"""The pages of SVG Print, drafted in any process and put in order by the writer."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from typing import NamedTuple

from fixedpage.errors import Diagnostic, Log
from fixedpage.formats.drafts import drafts
from fixedpage.formats.svg.write.fonts import Faces, Usage
from fixedpage.formats.svg.write.links import LinkArea, link_areas
from fixedpage.formats.svg.write.markup import Attributes, element, start_tag
from fixedpage.formats.svg.write.master_pages import Opening, Sheet, opening, with_masters
from fixedpage.formats.svg.write.print_painter import PrintPainter
from fixedpage.model import Document, Node, WriteContext


class DrawnPage(NamedTuple):
    master: str | None
    """The content of the master page that takes over here, or "" for none. None if the current one stays."""
    start: str
    """The page element, up to its links."""
    links: list[LinkArea]
    width: float
    height: float
    warnings: list[Diagnostic]
    """They wait too, so that their order does not depend on how far ahead pages are read."""
    shared: dict[str, str]
    """By name, the outlines, images and profiles that no earlier page in the same process has brought."""


class _Draft(NamedTuple):
    """A page as it would be with no master page."""

    opening: Opening | None
    page: DrawnPage | None
    usage: Usage


_Numbered = tuple[int, _Draft | None]


def drawn_pages(document: Document, context: WriteContext, faces: Faces) -> Iterator[DrawnPage]:
    """The writer itself draws pages that may share a master page, and those whose drafts have wrong faces."""
    drawer = _Drawer(document, context, faces)
    has_master = False
    for run in _runs(enumerate(drafts(document, context, _Drawer))):
        for place, page in enumerate(_finished(run, drawer, faces)):
            if place == 0 and has_master and page.master is None:
                page = page._replace(master="")
            if page.master is not None:
                has_master = bool(page.master)
            yield page


def _runs(numbered: Iterable[_Numbered]) -> Iterator[Iterator[_Numbered]]:
    """Only pages of the same run can share a master page."""

    def key(item: _Numbered) -> object:
        index, draft = item
        return None if draft is None else draft.opening or index

    return (run for _, run in groupby(numbered, key))


def _finished(run: Iterator[_Numbered], drawer: "_Drawer", faces: Faces) -> Iterator[DrawnPage]:
    first = list(islice(run, 2))
    start, draft = first[0]
    if len(first) == 1 and draft and draft.page and faces.adopt(draft.usage):
        return iter([draft.page])
    return drawer.with_masters(start, (index for index, _ in chain(first, run)))


class _Drawer:
    def __init__(self, document: Document, context: WriteContext, faces: Faces | None = None) -> None:
        self._document = document
        self._context = context
        self._faces = faces or Faces()
        self._painter = PrintPainter(context, document.extras, self._faces)
        self._last_opening: Opening | None = None

    def __call__(self, index: int) -> _Draft:
        page = self._painter.prepared(self._document.page(index))
        before, self._last_opening = self._last_opening, opening(page)
        is_in_vain = before is not None and before == self._last_opening
        drawn = None if is_in_vain else self._drawn(index, Sheet(None, page))
        return _Draft(self._last_opening, drawn, self._faces.take_usage())

    def with_masters(self, start: int, indices: Iterable[int]) -> Iterator[DrawnPage]:
        pages = map(self._painter.prepared, map(self._document.page, indices))
        for index, sheet in enumerate(with_masters(pages), start):
            yield self._drawn(index, sheet)

    def _drawn(self, index: int, sheet: Sheet) -> DrawnPage:
        painter, page, log = self._painter, sheet.page, Log()
        painter.shared, painter.context = {}, self._context._replace(log=log)
        master = None
        if sheet.master is not None:
            master = self._content(sheet.master, f"m{index + 1}-") if sheet.master else ""
        # SVG Print has one size for all pages. That is the largest, and each page notes its own.
        attributes: Attributes = {
            "id": f"page{index + 1}",
            "fp:width": page.width,
            "fp:height": page.height,
            "xml:lang": page.language,
        }
        start = start_tag("page", attributes) + self._content(page.children, f"p{index + 1}-")
        painter.context = self._context
        return DrawnPage(
            master, start, link_areas(page), page.width, page.height, log.entries, painter.shared
        )

    def _content(self, nodes: Sequence[Node], prefix: str) -> str:
        """A drawing after its own definitions, since no page may refer into another."""
        content, definitions = self._painter.drawing(nodes, prefix), self._painter.definitions
        if definitions:
            content = element("defs", {}, "\n".join(definitions)) + "\n" + content
        return "\n" + content
