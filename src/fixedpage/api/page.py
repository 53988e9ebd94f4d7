"""The `Page` of an open document."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NoReturn, Protocol, Self

from fixedpage.api.content import Link, PageImage, Table, Word, page_and_uri, table_of
from fixedpage.errors import UsageError
from fixedpage.geometry import Rect
from fixedpage.pipeline.options import DEFAULT_DPI, checked_dpi
from fixedpage.pipeline.rasterizer import write_context

if TYPE_CHECKING:
    from contextlib import AbstractContextManager

    from PIL.Image import Image

    from fixedpage import model
    from fixedpage.errors import Log
    from fixedpage.limits import Limits
    from fixedpage.textlayout.blocks import PageLayout

_NOTEBOOK_DPI = 96
_NOTEBOOK_SIDE = 2000


class _Owner(Protocol):
    """What a page needs of its `Document`."""

    _log: Log
    _limits: Limits

    def _reading(self, *, for_text: bool = False) -> AbstractContextManager[model.Document]: ...
    def __len__(self) -> int: ...


class Page:
    """A page of a `Document`. Sizes and boxes are in points from its top left."""

    __slots__ = ("_document", "_index", "_size")
    _document: _Owner
    _index: int
    _size: tuple[float, float] | None

    def __init__(self, *arguments: NoReturn) -> None:
        raise UsageError("Get a page from the `pages` of a document.")

    @classmethod
    def _of(cls, document: _Owner, index: int) -> Self:
        self = cls.__new__(cls)
        self._document, self._index, self._size = document, index, None
        return self

    @property
    def index(self) -> int:
        """Its place in `Document.pages`, from 0."""
        return self._index

    @property
    def width(self) -> float:
        """In points, as the page is shown."""
        return self._measured()[0]

    @property
    def height(self) -> float:
        """In points, as the page is shown."""
        return self._measured()[1]

    def _measured(self) -> tuple[float, float]:
        if self._size is None:
            with self._document._reading() as document:
                self._size = document.page_size(self.index)
        return self._size

    def text(self, box: Sequence[float] | None = None) -> str:
        """The text in reading order. Without `ocr`, it is empty if the page has only images and outlines.

        Args:
            box: `(x0, y0, x1, y1)` in points from the top left. Only the words whose middle is in it count.

        Returns:
            Lines, with an empty one between blocks. A row of a table is a line, with tabs between its cells.
        """
        from fixedpage.textlayout.areas import layout_in

        if box is None:
            return self._layout().text
        return layout_in(_checked_box(box), self._layout()).text

    def words(self) -> list[Word]:
        """The words in reading order, each with its box, font and size."""
        return [Word(word.text, word.box, word.font, word.size) for word in self._layout().words]

    def tables(self) -> list[Table]:
        """The tables in reading order. One that goes on across pages has a part on each."""
        return [table_of(table) for table in self._layout().tables]

    def links(self) -> list[Link]:
        """The links, each with its words. Those that lead nowhere are left out."""
        from fixedpage.textlayout.areas import words_in
        from fixedpage.textlayout.layout import page_layout

        with self._document._reading(for_text=True) as document:
            page = document.page(self.index)
            lines = page_layout(document, self.index, page).lines if page.links else []
            links = []
            for link in page.links:
                index, uri = page_and_uri(link.target, document)
                if index is not None or uri is not None:
                    links.append(Link(link.rect, words_in(link.rect, lines), uri, index))
            return links

    def images(self) -> list[PageImage]:
        """The images in the order of drawing, without those that repeat as a pattern or serve as a mask."""
        from fixedpage.textlayout.artwork import Artwork

        with self._document._reading() as document:
            pictures = Artwork(document.page(self.index)).pictures
        return [
            PageImage(
                box, bitmap.width, bitmap.height, scope.description or None, bitmap, self._document._limits
            )
            for box, bitmap, scope, _ in pictures
            if bitmap
        ]

    def _layout(self) -> PageLayout:
        from fixedpage.textlayout.layout import page_layout

        with self._document._reading(for_text=True) as document:
            return page_layout(document, self.index)

    def render(self, dpi: float = DEFAULT_DPI, *, transparent: bool = False, gray: bool = False) -> Image:
        """Draw the page, with its annotations.

        Args:
            dpi: The pixels to an inch.
            transparent: Leave the paper transparent.
            gray: Make the image gray.

        Returns:
            A Pillow image in the mode RGB, RGBA, L or LA.

        Raises:
            LimitError: The image would have more pixels than `Limits.pixels`.
        """
        from fixedpage.formats.raster import draw

        checked_dpi(dpi)
        context = write_context(self._document._log, self._document._limits)
        with self._document._reading() as document:
            image = draw(document, self.index, dpi, context, transparent=transparent).pillow(gray=gray)
        image.info["dpi"] = (dpi, dpi)
        return image

    def _repr_png_(self) -> bytes:
        """Jupyter calls this to show the page."""
        from fixedpage.images import encode_png

        image = self.render(min(_NOTEBOOK_DPI, _NOTEBOOK_SIDE * 72 / max(self.width, self.height)))
        return encode_png(image.tobytes(), *image.size, image.mode)

    def __repr__(self) -> str:
        return f"<fixedpage.Page {self.index + 1} of {len(self._document)}>"


def _checked_box(box: Sequence[float]) -> Rect:
    try:
        x0, y0, x1, y1 = map(float, box)
    except (TypeError, ValueError):
        raise UsageError("A box is four numbers: x0, y0, x1, y1.") from None
    if any(map(math.isnan, (x0, y0, x1, y1))) or x0 > x1 or y0 > y1:
        raise UsageError("A box is x0, y0, x1, y1, with its top left corner first.")
    return Rect(x0, y0, x1, y1)
