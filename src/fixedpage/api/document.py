"""`open`, and the `Document` that it gives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from io import BytesIO
from threading import RLock
from typing import TYPE_CHECKING, Any, NoReturn, Self, Unpack, overload

from fixedpage import budget, model
from fixedpage.api.content import Bookmark, Properties, outline_of, properties_of
from fixedpage.api.page import Page
from fixedpage.api.report import Report
from fixedpage.errors import Diagnostic, Log, UsageError
from fixedpage.limits import Limits
from fixedpage.pipeline.atomic_output import Outputs, Target
from fixedpage.pipeline.inputs import Source
from fixedpage.pipeline.job import job
from fixedpage.pipeline.options import (
    ReadOptions,
    WriteOptions,
    read_options,
    write_options,
)
from fixedpage.pipeline.rasterizer import write_context
from fixedpage.pipeline.reading import OpenDocument, open_source
from fixedpage.pipeline.saving import Saver

if TYPE_CHECKING:
    from fixedpage.textlayout.search import Match

_DRAWING_BYTES = 1 << 50
"""What a program has drawn is no input to be wary of, and counts as one of any size."""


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
    with job(reading["limits"]):
        return Document._of(open_source(source, log, reading), log, reading["limits"])


class Document:
    """An open document, and the sequence of its pages. Threads that share one take turns."""

    __slots__ = ("__weakref__", "_is_closed", "_limits", "_lock", "_log", "_opened", "_pages", "_searchable")
    _opened: OpenDocument
    _searchable: model.Document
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
        self._searchable = opened.searchable()
        self._lock, self._is_closed = RLock(), False
        self._pages = tuple(Page._of(self, index) for index in range(opened.model.page_count))
        return self

    @contextmanager
    def _reading(self, *, for_text: bool = False) -> Iterator[model.Document]:
        """Each call from outside has a budget of its own."""
        with self._lock, ExitStack() as stack:
            if self._is_closed:
                raise UsageError("The document is closed.")
            if budget.current() is None:
                stack.enter_context(self._job())
            yield self._searchable if for_text else self._opened.model

    @contextmanager
    def _job(self, *, overwrite: bool = True) -> Iterator[Outputs]:
        with job(self._limits, overwrite=overwrite) as outputs:
            budget.allow_for_input(self._opened.input.size if self._opened.input else _DRAWING_BYTES)
            yield outputs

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

    @property
    def properties(self) -> Properties:
        """The title, author, dates and so on."""
        with self._reading() as document:
            return properties_of(document.properties)

    @property
    def outline(self) -> list[Bookmark]:
        """The bookmarks at the top level, each with those under it."""
        with self._reading() as document:
            return outline_of(document.outline, document)

    def info(self) -> dict[str, Any]:
        """Page sizes, properties, the outline and print settings, as `fixedpage info --json` has them."""
        from fixedpage.pipeline.info import describe

        with self._reading() as document:
            return describe(document)

    def text(self) -> str:
        """The text of all pages, with a form feed between them."""
        with self._reading():
            return "\f".join(page.text() for page in self.pages)

    def markdown(self) -> str:
        """The document as Markdown, with its headings, lists, tables, emphasis and links.

        To get the pictures too, call `save("name.md", images="folder")`.
        """
        from fixedpage.formats.text import write_markdown

        out = BytesIO()
        with self._reading(for_text=True) as document:
            write_markdown(document, out, write_context(self._log, self._limits))
        return out.getvalue().decode()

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
        with self._reading(for_text=True) as document:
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
        with self._lock, self._job(overwrite=writing["overwrite"]) as outputs, self._reading():
            saver = Saver([self._opened], writing, outputs, log, self._limits)
            saver.save(target)
        warnings = list(dict.fromkeys([*self.warnings, *log.entries]))
        notes = list(dict.fromkeys([*self._log.notes, *log.notes]))
        return Report(outputs.files, saver.pages, warnings, notes, saver.has_text)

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
