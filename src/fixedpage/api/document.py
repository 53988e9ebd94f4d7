"""`open`, and the `Document` and `Page` that it gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from threading import RLock
from typing import TYPE_CHECKING, Any, NoReturn, Self, Unpack, overload

from fixedpage import model
from fixedpage.api.report import Report
from fixedpage.errors import Diagnostic, Log, UsageError
from fixedpage.geometry import Rect
from fixedpage.limits import Limits
from fixedpage.pipeline.atomic_output import Outputs, Target
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.inputs import Source
from fixedpage.pipeline.options import (
    DEFAULT_DPI,
    ReadOptions,
    WriteOptions,
    checked_dpi,
    read_options,
    write_options,
)
from fixedpage.pipeline.rasterizer import write_context
from fixedpage.pipeline.reading import OpenDocument, open_source
from fixedpage.pipeline.saving import Saver

if TYPE_CHECKING:
    from PIL.Image import Image

    from fixedpage.textlayout.blocks import PageLayout
    from fixedpage.textlayout.search import Match

_NOTEBOOK_DPI = 96
_NOTEBOOK_SIDE = 2000


def open(source: Source, **options: Unpack[ReadOptions]) -> Document:
    """Open a document, to read its text, draw its pages or save it. Pages are read on demand.

    Args:
        source: A path, bytes or a binary file in any format that fixedpage reads.
        **options: `password`, `strict`, `limits` and the other options for reading, as for `convert`.

    Returns:
        A `Document`, to be closed or used in a `with` statement.

    Raises:
        InputError: The input cannot be read. It is a `PasswordError` if a password is missing or wrong.
        LimitError: The input is over one of the `limits`. Reading a page later can raise this too.
        StrictError: A warning arose with `strict`.
        UsageError: An argument makes no sense.
    """
    reading = read_options(options)
    log = Log(strict=reading["strict"])
    with guarded(reading["limits"]):
        return Document._of(open_source(source, log, reading), log, reading["limits"])


class Document:
    """An open document, and the sequence of its pages. Threads that share one take turns."""

    __slots__ = ("__weakref__", "_is_closed", "_limits", "_lock", "_log", "_opened", "_pages")
    _opened: OpenDocument
    _log: Log
    _limits: Limits
    _lock: RLock
    _pages: tuple[Page, ...]
    _is_closed: bool

    def __init__(self, *arguments: NoReturn) -> None:
        raise UsageError("Get a document from fixedpage.open, or make one with fixedpage.Drawing.")

    @classmethod
    def _of(cls, opened: OpenDocument, log: Log, limits: Limits) -> Self:
        self = cls.__new__(cls)
        self._opened, self._log, self._limits = opened, log, limits
        self._lock, self._is_closed = RLock(), False
        self._pages = tuple(Page._of(self, index) for index in range(opened.model.page_count))
        return self

    @contextmanager
    def _reading(self) -> Iterator[model.Document]:
        with self._lock, guarded(self._limits):
            if self._is_closed:
                raise UsageError("The document is closed.")
            yield self._opened.model

    @property
    def format(self) -> str:
        """Such as "OpenXPS" or "PDF 1.7"."""
        return self._opened.model.format

    @property
    def pages(self) -> Sequence[Page]:
        """The pages, from index 0."""
        return self._pages

    @property
    def warnings(self) -> list[Diagnostic]:
        """What has been found wrong with the parts that were read so far."""
        return self._log.entries

    def info(self) -> dict[str, Any]:
        """Page sizes, properties, the outline and print writing, as `fixedpage info --json` has them."""
        from fixedpage.pipeline.info import describe

        with self._reading() as document:
            return describe(document)

    def text(self) -> str:
        """The text of all pages, with a form feed between them."""
        return "\f".join(page.text() for page in self.pages)

    def search(self, query: str, *, case_sensitive: bool = False, regex: bool = False) -> list[Match]:
        """Find text. A match may go over the end of a line, but not of a page.

        Args:
            query: What to look for.
            case_sensitive: Tell capitals from small letters.
            regex: Take the query as a regular expression of Python's `re`.

        Returns:
            Every match, in reading order. `Match.page` counts from 0.
        """
        from fixedpage.textlayout.search import search

        if not isinstance(query, str):
            raise UsageError("The query must be a string. For a regular expression, add regex=True.")
        with self._reading() as document:
            return list(search(document, query, case_sensitive=case_sensitive, regex=regex))

    def save(self, target: Target, **options: Unpack[WriteOptions]) -> Report:
        """Write the document in any format. If this raises, nothing has been written.

        Args:
            target: A path or a binary file, as for `convert`.
            **options: `to`, `pages` and the other options for writing, as for `convert`.

        Returns:
            The files that were written, and the warnings, with those of reading.
        """
        writing, log = write_options(options, target), Log(strict=self._log.strict)
        with self._reading(), Outputs(overwrite=writing["overwrite"]) as outputs:
            saver = Saver([self._opened], writing, outputs, log, self._limits)
            saver.save(target)
        return Report(outputs.files, saver.pages, list(dict.fromkeys([*self.warnings, *log.entries])))

    def close(self) -> None:
        """Close the file, if `open` has opened it. No page can be read afterwards."""
        with self._lock:
            self._is_closed = True
            self._opened.close()

    def __len__(self) -> int:
        return len(self._pages)

    def __iter__(self) -> Iterator[Page]:
        return iter(self._pages)

    @overload
    def __getitem__(self, index: int) -> Page: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Page]: ...
    def __getitem__(self, index: int | slice) -> Page | Sequence[Page]:
        return self._pages[index]

    def __reduce__(self) -> NoReturn:
        raise UsageError("An open document cannot be pickled or copied. Pass its path or bytes instead.")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<fixedpage.Document {self._opened.name!r}: {self.format}, {len(self.pages)} pages>"


@dataclass(frozen=True, slots=True)
class Word:
    """What stands between two spaces or line ends.

    Attributes:
        text: Its characters, in logical order.
        box: Where it is, in points from the top left of the page.
        font: The name of its font.
        size: The font size in points, as it appears on the page.
    """

    text: str
    box: Rect
    font: str
    size: float


class Page:
    """A page of a `Document`. Sizes and boxes are in points from its top left."""

    __slots__ = ("_document", "_index", "_size")
    _document: Document
    _index: int
    _size: tuple[float, float] | None

    def __init__(self, *arguments: NoReturn) -> None:
        raise UsageError("Get a page from the `pages` of a document.")

    @classmethod
    def _of(cls, document: Document, index: int) -> Self:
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

    def text(self) -> str:
        """The text in reading order. It is empty if the page has only images and outlines."""
        return self._layout().text

    def words(self) -> list[Word]:
        """The words in reading order, each with its box, font and size."""
        return [Word(word.text, word.box, word.font, word.size) for word in self._layout().words]

    def _layout(self) -> PageLayout:
        from fixedpage.textlayout.layout import page_layout

        with self._document._reading() as document:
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
        return f"<fixedpage.Page {self.index + 1} of {len(self._document.pages)}>"
