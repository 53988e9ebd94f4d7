"""Writes open documents to one file or to many."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import accumulate, groupby, pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

from fixedpage.errors import InputError, Log, UsageError
from fixedpage.limits import Limits
from fixedpage.model import Document, WriteContext
from fixedpage.model.values import as_dictionary
from fixedpage.ocr.languages import language_tag
from fixedpage.pipeline import page_ranges
from fixedpage.pipeline.arrangement import Arrangement, observed
from fixedpage.pipeline.atomic_output import Outputs, Target, is_stream, names_folder, path_of
from fixedpage.pipeline.formats import EXTENSIONS, OUTPUT_FORMATS, load
from fixedpage.pipeline.guard import calling_back
from fixedpage.pipeline.notes import encryption_note, search_note
from fixedpage.pipeline.options import WriteOptions
from fixedpage.pipeline.parallel_pages import ParallelPages
from fixedpage.pipeline.rasterizer import write_context
from fixedpage.pipeline.reading import OpenDocument
from fixedpage.pipeline.searchability import TextCensus

if TYPE_CHECKING:
    from fixedpage.pipeline.linked_files import LinkedFiles


class _Arranged(NamedTuple):
    """What a writer is given."""

    document: Document
    context: WriteContext


class Saver:
    """Writes the pages of its sources, which count as one document. `pages` is how many it has written."""

    def __init__(
        self,
        sources: Sequence[OpenDocument],
        options: WriteOptions,
        outputs: Outputs,
        log: Log,
        limits: Limits,
    ) -> None:
        self.pages = 0
        self._sources = sources
        self._options = options
        self._outputs = outputs
        self._format = OUTPUT_FORMATS[str(options["to"])]
        language = language_tag(sources[0].options.get("language"))
        self._context = write_context(log, limits)._replace(language=language)
        if len(sources) == 1:
            signatures = partial(sources[0].signatures, limits)
            self._context = self._context._replace(name=sources[0].name, signatures=signatures)
        self._first_pages = list(accumulate((source.model.page_count for source in sources), initial=0))
        self._page_count = self._first_pages[-1]
        if not self._page_count:
            raise InputError("The document has no pages.")
        self.indices = page_ranges.page_indices(options["pages"], self._page_count)
        self._pages_reported = 0
        self._recognizes = self._format.has_text and any(source.recognizer for source in sources)
        self._censuses: list[tuple[TextCensus, Sequence[int]]] = []
        for source in sources:
            # A file may be saved over itself, but not as another format: `text a.xps -o a.xps` is a slip.
            if source.input and source.input.path and source.format != EXTENSIONS.get(f".{options['to']}"):
                outputs.protect(source.input.path)

    def save(self, target: Target) -> None:
        path = path_of(target)
        self._note_printf_pattern(target)
        if path and page_ranges.is_pattern(target, "table"):
            self._save_each_table(path)
        elif path and page_ranges.is_pattern(target):
            self._save_each_page(path)
        elif self._format.write is None:
            self._save_numbered(target, path)
        else:
            if len(self._sources) > 1 and path and not is_stream(path):
                self._context = self._context._replace(name=path.name)  # no one input can name it
            self.save_pages(self.indices, target)
        self.finish()

    def finish(self) -> None:
        """Give the notes on all that has been written."""
        unsearchable = {
            numbers[index] for census, numbers in self._censuses for index in census.pages_with("graphics")
        }
        notes = [
            search_note(self._format, unsearchable, after_ocr=bool(self._sources[0].options.get("ocr"))),
            encryption_note(self._sources, self._format, self._options),
        ]
        if not self._stays_in_package and any(map(self._loses_signatures, self._sources)):
            notes.append("The input is digitally signed, and the output is not.")
        for note in filter(None, notes):
            self._context.log.note(note)

    @property
    def has_text(self) -> bool | None:
        """Whether any page that was written has text. None if no page was read."""
        if not self._censuses:
            return None
        return any(census.pages_with("text") for census, _ in self._censuses)

    def _loses_signatures(self, source: OpenDocument) -> bool:
        is_warned_of = source.format == "pdf" and self._format.has_forms  # whose fields keep them, invalid
        return not is_warned_of and bool(source.model.facts().get("signatures"))

    def save_pages(self, indices: Sequence[int], target: Target) -> None:
        """Write these pages as one document."""
        if self._stays_in_package:
            with self._outputs.open(target) as out:
                self._rewrite_package(indices, out)
        elif self._format.write_folder and names_folder(target):
            document, context = self._arranged(indices)
            with self._outputs.folder(Path(str(path_of(target)))) as folder:
                load(self._format.write_folder)(document, folder, context, **self._keywords)
        else:
            with self._outputs.open(target) as out:
                document, context = self._arranged(indices)
                load(self._format.write)(document, out, context, **self._keywords_for(target))

    def place(self, pattern: Path, number: int) -> Path:
        """The path for the file that starts with this page, in a folder that exists."""
        self._note_printf_pattern(pattern)
        path = page_ranges.filled(pattern, number)
        self._outputs.make_folder(path.parent)
        return path

    def _note_printf_pattern(self, target: Target) -> None:
        if hint := page_ranges.printf_hint(target):
            self._context.log.note(hint)

    def _save_each_page(self, pattern: Path) -> None:
        indices = list(dict.fromkeys(self.indices))
        if self._stays_in_package:
            for index in indices:
                self.save_pages([index], self.place(pattern, index + 1))
            return
        arranged = self._arranged(indices)
        paths = [self.place(pattern, number) for number in arranged.context.page_numbers]
        if self._format.write_pages:
            self._write_pages(arranged, paths)
            return
        document, context = arranged
        if len(paths) > 1:
            self._warn_of_xfa([document])
        for index, path in enumerate(paths):
            with self._outputs.open(path) as out:
                page = Arrangement([index])(document, context.log)
                own = context._replace(page_numbers=[context.page_numbers[index]])
                load(self._format.write)(page, out, own, **self._keywords_for(path))

    def _save_each_table(self, pattern: Path) -> None:
        if not self._format.write_tables or page_ranges.is_pattern(pattern):
            raise UsageError("A name with {table} is for csv and xlsx output, and cannot have {page} too.")
        document, context = self._arranged(self.indices)
        for number, data in enumerate(load(self._format.write_tables)(document, context), 1):
            path = page_ranges.filled(pattern, number, "table")
            self._outputs.make_folder(path.parent)
            with self._outputs.open(path) as out:
                out.write(data)

    def _save_numbered(self, target: Target, path: Path | None) -> None:
        """For a format whose files hold one page: a.png for one, and a-1.png and so on for more."""
        arranged = self._arranged(list(dict.fromkeys(self.indices)))
        numbers = arranged.context.page_numbers
        if len(numbers) == 1 or names_folder(target):
            self._write_pages(arranged, [target])
        elif path is None or is_stream(path):
            to = self._options["to"]
            raise UsageError(f"A stream can hold only one {to} image. Select one page, or write files.")
        else:
            self._write_pages(arranged, [page_ranges.numbered(path, number) for number in numbers])

    def _write_pages(self, arranged: _Arranged, targets: Sequence[Target]) -> None:
        paths = [os.fspath(target) for target in targets if isinstance(target, str | os.PathLike)]
        files = load(self._format.write_pages)(arranged.document, arranged.context, paths, **self._keywords)
        for data, target in zip(files, targets, strict=True):
            with self._outputs.open(target) as out:
                out.write(data)

    @cached_property
    def _keywords(self) -> Mapping[str, Any]:
        options: Mapping[str, Any] = self._options
        return {**self._format.arguments, **{name: options[name] for name in self._format.options}}

    def _keywords_for(self, target: Target) -> Mapping[str, Any]:
        """A writer is given a way to save images, in place of their folder."""
        if not self._keywords.get("images"):
            return self._keywords
        return {**self._keywords, "images": partial(self._linked_files.save, target)}

    @cached_property
    def _linked_files(self) -> LinkedFiles:
        from fixedpage.pipeline.linked_files import LinkedFiles

        return LinkedFiles(Path(self._keywords["images"]), self._outputs)

    @cached_property
    def _whole(self) -> Document:
        documents = self._recognized() if self._recognizes else [source.model for source in self._sources]
        if len(documents) == 1:
            return documents[0]
        from fixedpage.compose.concatenation import concatenate

        self._warn_of_xfa(documents)
        return concatenate(documents)

    def _recognized(self) -> list[Document]:
        """Each source, with recognised text on the pages that are to be written."""
        from fixedpage.pipeline.recognition import recognize_ahead

        def done() -> None:
            self._report_progress(self._pages_reported + 1, len(self.indices))

        documents = []
        for source, (first, end) in zip(self._sources, pairwise(self._first_pages), strict=True):
            wanted = {index - first for index in self.indices if first <= index < end}
            recognize_ahead(source, wanted, self._options["jobs"], self._context, done)
            documents.append(source.searchable(wanted))
        return documents

    def _warn_of_xfa(self, documents: Iterable[Document]) -> None:
        """Selecting and joining pages drop an XFA form."""
        if not self._format.has_forms:
            return
        if any("XFA" in as_dictionary(document.extras.get("AcroForm")) for document in documents):
            self._context.log.warn("The XFA form describes the whole document, and was left out.")

    def _arranged(self, indices: Sequence[int]) -> _Arranged:
        options, context = self._options, self._context
        is_whole = len(indices) == self._page_count and list(indices) == list(range(len(indices)))
        arrangement = Arrangement(
            None if is_whole else indices, options["print_layout"], options["paper"], options["rotate"]
        )
        if options["print_layout"]:
            arrangement = arrangement._replace(signature_errors=self._signature_errors())
        if "dialect" in self._format.arguments:
            self._require_editable(indices, onto_sheets=arrangement.makes_sheets or bool(arrangement.rotate))
        census = TextCensus(arrangement(self._whole, context.log))
        document: Document = census
        if not is_whole:
            self._warn_of_xfa([self._whole])

        before = self.pages
        self.pages += document.page_count
        if arrangement.makes_sheets:
            total = self.pages
            numbers = list(range(1, document.page_count + 1))
        else:
            total = max(self.pages, len(self.indices))
            numbers = [index + 1 for index in indices]

        self._censuses.append((census, numbers))

        def done(index: int) -> None:
            self._report_progress(before + index + 1, total)

        if options["progress"]:
            document = observed(document, done)
        origin = self._sources[0].lasting_origin() if len(self._sources) == 1 else None
        if options["jobs"] > 1 and origin and not self._recognizes:  # workers would lack the new text
            parallel = ParallelPages(
                self._whole, origin, arrangement, census, document, options["jobs"], done
            )
            context = context._replace(parallel=parallel)
        return _Arranged(document, context._replace(page_numbers=numbers))

    def _signature_errors(self) -> list[str]:
        from fixedpage.imposition.signed_jobs import signature_errors

        errors = []
        for source in self._sources:
            signatures = partial(source.signatures, self._context.limits)
            errors += signature_errors(source.model, signatures, self._context.log)
        return errors

    def _require_editable(self, indices: Sequence[int], *, onto_sheets: bool) -> None:
        """A font's licence may forbid editing XPS, even by way of the model."""
        if not any(source.package for source in self._sources):
            return
        from fixedpage.formats.xps.edit import Selection, require_editable

        for source, pages in self._runs(indices):
            if source.package:
                require_editable(Selection(source.package, pages), onto_sheets=onto_sheets)

    def _runs(self, indices: Sequence[int]) -> Iterator[tuple[OpenDocument, list[int]]]:
        """Each run of pages from one source, by their indices there."""
        for number, run in groupby(indices, lambda index: bisect_right(self._first_pages, index) - 1):
            yield self._sources[number], [index - self._first_pages[number] for index in run]

    def _report_progress(self, done: int, total: int) -> None:
        progress = self._options["progress"]
        if progress and done > self._pages_reported:
            self._pages_reported = done
            with calling_back():
                progress(done, total)

    @cached_property
    def _stays_in_package(self) -> bool:
        """XPS becomes XPS below the model, so that its parts stay as they are."""
        makes_sheets = self._options["print_layout"] or self._options["paper"]
        is_xps = "dialect" in self._format.arguments
        changes_pages = makes_sheets or self._options["rotate"] or self._recognizes
        return is_xps and not changes_pages and all(source.package for source in self._sources)

    def _rewrite_package(self, indices: Sequence[int], out: BinaryIO) -> None:
        from fixedpage.formats.xps.edit import Selection, rewrite

        selections = []
        for source, pages in self._runs(indices):
            assert source.package
            selections.append(Selection(source.package, pages))
        dialect, interleave = self._keywords["dialect"], self._keywords["interleave"]
        rewrite(
            selections, out, self._context.log, self._context.limits, dialect=dialect, interleave=interleave
        )
        self.pages += len(indices)
        self._report_progress(self.pages, max(self.pages, len(self.indices)))
