"""FixedPage parts (XPS §10.3), each painted without regard to the others."""

import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fixedpage.containers.xml import enclosed
from fixedpage.formats.drafts import OutOfTurnError
from fixedpage.formats.xps.names import Dialect
from fixedpage.formats.xps.write import thumbnails
from fixedpage.formats.xps.write.images import ProfileRoom
from fixedpage.formats.xps.write.lowering import lowered
from fixedpage.formats.xps.write.markup import TO_UNITS, UNITS_PER_POINT, box, language, number, part
from fixedpage.formats.xps.write.painter import Painter
from fixedpage.formats.xps.write.resources import Needs, Resources
from fixedpage.formats.xps.write.structure import Content
from fixedpage.geometry import Rect
from fixedpage.images import ImageFile
from fixedpage.model import Document, Group, Link, Page, WriteContext


class Settings(NamedTuple):
    """What holds for all pages."""

    dialect: Dialect
    context_colors: bool
    language: str
    content: Mapping[int, Mapping[str, Content]]
    """What the structure refers to on each page."""


class Drawing(NamedTuple):
    """A part that waits until it is known which places in it are linked to."""

    attributes: dict[str, str | None]
    packed_markup: bytes

    def part(self, dialect: Dialect, overlay: str) -> bytes:
        """The finished part, with these elements on top."""
        markup = zlib.decompress(self.packed_markup).decode()
        return part("FixedPage", dialect.namespace, f"\n{markup}{overlay}", self.attributes)


class PaintedPage(NamedTuple):
    drawing: Drawing
    links: Sequence[Link]
    needs: Needs
    names: dict[str, list[str]]
    """See `Painter.names`."""
    cover: ImageFile | None
    """The thumbnail of the package, on the first page."""
    thumbnail: ImageFile | None


class PagePainter:
    """Paints pages in rising order. Only the writer's own has `room`."""

    def __init__(
        self, settings: Settings, document: Document, context: WriteContext, room: ProfileRoom | None = None
    ) -> None:
        self._settings = settings
        self._document = document
        self._context = context
        self._resources = Resources(settings.dialect, context, room, context_colors=settings.context_colors)

    def __call__(self, index: int) -> PaintedPage | None:
        """A draft, if one can be made."""
        try:
            return self.paint(index)
        except OutOfTurnError:
            return None

    def paint(self, index: int, *, needs_thumbnail: bool = False) -> PaintedPage:
        settings, context = self._settings, self._context
        page = lowered(self._document.page(index), self._document.extras, context)
        self._resources.needs = needs = Needs()
        painter = Painter(self._resources, context, index, settings.content.get(index, {}))
        markup = painter.nodes([Group(page.children, TO_UNITS)], 1 / UNITS_PER_POINT)
        attributes = {**_boxes(page), "xml:lang": language(page.language) or settings.language}
        if dictionary := painter.brushes.dictionary():
            attributes["xmlns:x"] = settings.dialect.key_namespace
            markup = enclosed("FixedPage.Resources", "", dictionary) + "\n" + markup
        cover = thumbnails.drawn(page, context) if index == 0 else None
        thumbnail = thumbnails.of_page(page, context) if needs_thumbnail or "Thumb" in page.extras else None
        drawing = Drawing(attributes, zlib.compress(markup.encode(), 1))
        return PaintedPage(drawing, page.links, needs, painter.names, cover, thumbnail)


def _boxes(page: Page) -> dict[str, str | None]:
    """The content box lies within the page, and the bleed box around it (§10.3.1, §10.3.2)."""
    size = (float(number(max(side * UNITS_PER_POINT, 1))) for side in (page.width, page.height))
    whole = Rect(0.0, 0.0, *size)
    content = whole.intersection(page.content_box and page.content_box.transformed(TO_UNITS))
    bleed = whole.union(page.bleed_box and page.bleed_box.transformed(TO_UNITS))
    return {
        "Width": number(whole.width),
        "Height": number(whole.height),
        "ContentBox": box(content if content and min(content.width, content.height) >= 1 else whole),
        "BleedBox": None if whole.padded(0.01).contains(bleed) else box(bleed),
    }
