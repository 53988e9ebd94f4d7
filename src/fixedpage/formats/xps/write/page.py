"""FixedPage parts (XPS §10.3). They wait in a file until it is known which places in them are linked to."""

import zlib
from collections.abc import Sequence
from typing import IO, NamedTuple

from fixedpage.containers.xml import enclosed
from fixedpage.errors import OutputError
from fixedpage.formats.xps.names import Dialect
from fixedpage.formats.xps.write.markup import TO_UNITS, UNITS_PER_POINT, box, number, part
from fixedpage.formats.xps.write.painter import Painter
from fixedpage.geometry import Rect
from fixedpage.model import Group, Link, Page


class WaitingPage(NamedTuple):
    attributes: dict[str, str | None]
    links: Sequence[Link]
    start: int
    length: int

    @property
    def size(self) -> dict[str, str | None]:
        return {name: self.attributes[name] for name in ("Width", "Height")}


class Pages:
    def __init__(self, dialect: Dialect, spool: IO[bytes]) -> None:
        self.waiting: list[WaitingPage] = []
        self._dialect = dialect
        self._spool = spool

    def add(self, page: Page, painter: Painter, language: str) -> None:
        markup = painter.nodes([Group(page.children, TO_UNITS)], 1 / UNITS_PER_POINT)
        attributes = {**_boxes(page), "xml:lang": language}
        if dictionary := painter.brushes.dictionary():
            attributes["xmlns:x"] = self._dialect.key_namespace
            markup = enclosed("FixedPage.Resources", "", dictionary) + "\n" + markup
        start = self._spool.tell()
        try:
            length = self._spool.write(zlib.compress(markup.encode(), 1))
        except OSError as error:
            raise OutputError(f"A temporary file cannot be written: {error.strerror}.") from None
        self.waiting.append(WaitingPage(attributes, page.links, start, length))

    def part(self, index: int, overlay: str) -> bytes:
        """The finished part, with these elements on top of its drawing."""
        attributes, _, start, length = self.waiting[index]
        self._spool.seek(start)
        markup = zlib.decompress(self._spool.read(length)).decode()
        return part("FixedPage", self._dialect.namespace, f"\n{markup}{overlay}", attributes)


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
