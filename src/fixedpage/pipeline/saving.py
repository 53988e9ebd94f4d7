"""Writes opened documents to one file or to many."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, groupby
from pathlib import Path
from typing import BinaryIO

from fixedpage.errors import Diagnostic, InputError, Log, UsageError
from fixedpage.limits import Limits
from fixedpage.model import Document
from fixedpage.pipeline import page_ranges
from fixedpage.pipeline.arrangement import Arrangement, observed
from fixedpage.pipeline.atomic_output import Outputs, Target, is_stream, names_folder
from fixedpage.pipeline.formats import DIALECTS, MARS_VERSIONS, WRITERS, Task
from fixedpage.pipeline.guard import calling_back
from fixedpage.pipeline.inputs import checked_path
from fixedpage.pipeline.options import Settings
from fixedpage.pipeline.parallel_pages import Spreader, write_context
from fixedpage.pipeline.reading import Opened

_IMAGES = ("png", "jpg", "tif")


@dataclass(frozen=True)
class Report:
    """What was written."""

    files: list[Path]
    """Empty if the target was a file object."""
    pages: int
    warnings: list[Diagnostic]

    @property
    def damaged(self) -> bool:
        """Whether part of the input was broken and is missing from the result."""
        return any(warning.damage for warning in self.warnings)


def path_of(target: Target) -> Path | None:
    return checked_path(target) if isinstance(target, str | os.PathLike) else None


class Saver:
    """Writes the pages of its sources, which count as one document. `pages` is how many it has written."""

    def __init__(
        self, sources: Sequence[Opened], settings: Settings, outputs: Outputs, log: Log, limits: Limits
    ) -> None:
        self.pages = 0
        self._sources = sources
        self._settings = settings
        self._outputs = outputs
        self._context = write_context(log, limits)
        self._starts = list(accumulate((source.model.page_count for source in sources), initial=0))
        if not self._starts[-1]:
            raise InputError("The document has no pages.")
        self.indices = page_ranges.page_indices(settings.pages, self._starts[-1])
        self._done = 0

    @cached_property
    def _whole(self) -> Document:
        if len(self._sources) == 1:
            return self._sources[0].model
        from fixedpage.compose import concatenate

        self._warn_of_xfa(source.model for source in self._sources)
        return concatenate(source.model for source in self._sources)

    def _warn_of_xfa(self, documents: Iterable[Document]) -> None:
        """Selecting and joining pages drop it. Only PDF and Mars would have kept it anyway."""
        if self._settings.to in ("pdf", *MARS_VERSIONS):
            from fixedpage.model.values import as_dictionary

            if any("XFA" in as_dictionary(document.extras.get("AcroForm")) for document in documents):
                self._context.log.warn("The XFA form describes the whole document, and was left out.")

    def save(self, target: Target) -> None:
        path, to = path_of(target), self._settings.to
        if path and page_ranges.is_pattern(target):
            self._save_each_page(path)
        elif to in ("png", "jpg"):
            task, numbers = self._task(list(dict.fromkeys(self.indices)))
            if len(numbers) > 1 and (path is None or is_stream(path)):
                raise UsageError(f"A stream can hold only one {to} image. Select one page, or write files.")
            if path and len(numbers) > 1 and not names_folder(target):
                self._save_images(task, [page_ranges.numbered(path, number) for number in numbers])
            else:
                self._save_images(task, [target])
        else:
            self.save_pages(self.indices, target)

    def save_pages(self, indices: Sequence[int], target: Target) -> None:
        """Write these pages as one document."""
        to = self._settings.to
        if self._stays_in_package:
            with self._outputs.open(target) as out:
                self._rewrite(indices, out)
        elif to in MARS_VERSIONS and names_folder(target):
            from fixedpage.formats.mars.write import write_folder

            task, _ = self._task(indices)
            with self._outputs.folder(Path(str(path_of(target)))) as folder:
                write_folder(task.document, folder, task.context, version=MARS_VERSIONS[to])
        else:
            with self._outputs.open(target) as out:
                WRITERS[to](self._task(indices)[0], out)

    def _save_each_page(self, pattern: Path) -> None:
        indices = list(dict.fromkeys(self.indices))
        if self._stays_in_package:
            for index in indices:
                self.save_pages([index], self.place(pattern, index + 1))
            return
        task, numbers = self._task(indices)
        paths = [self.place(pattern, number) for number in numbers]
        if self._settings.to in _IMAGES:
            self._save_images(task, paths)
            return
        if len(paths) > 1:
            self._warn_of_xfa([task.document])
        for index, path in enumerate(paths):
            with self._outputs.open(path) as out:
                if self._settings.to == "svg":
                    _write_svg_page(task, index, paths, out)
                else:
                    page = Arrangement([index])(task.document, task.context.log)
                    WRITERS[self._settings.to](task._replace(document=page), out)

    def place(self, pattern: Path, number: int) -> Path:
        """The path for the file that starts with this page, in a folder that exists."""
        path = page_ranges.filled(pattern, number)
        self._outputs.make_folder(path.parent)
        return path

    def _save_images(self, task: Task, targets: Iterable[Target]) -> None:
        from fixedpage.formats.raster import Look, encoded_pages

        settings = self._settings
        look = Look(settings.dpi, settings.transparent, settings.gray)
        for data, target in zip(
            encoded_pages(task.document, task.context, settings.to, look), targets, strict=True
        ):
            with self._outputs.open(target) as out:
                out.write(data)

    def _task(self, indices: Sequence[int]) -> tuple[Task, Sequence[int]]:
        """With the number of each page in the input, or of each sheet from 1."""
        settings, context = self._settings, self._context
        is_whole = len(indices) == self._starts[-1] and list(indices) == list(range(len(indices)))
        arrangement = Arrangement(None if is_whole else indices, settings.print_layout, settings.paper)
        document = arrangement(self._whole, context.log)
        if not is_whole:
            self._warn_of_xfa([self._whole])
        before, count = self.pages, document.page_count
        self.pages += count
        total = self.pages if arrangement.makes_sheets else max(self.pages, len(self.indices))

        def done(index: int) -> None:
            if settings.progress and before + index >= self._done:
                self._done = before + index + 1
                with calling_back():
                    settings.progress(self._done, total)

        document = observed(document, done) if settings.progress else document
        if settings.jobs > 1 and len(self._sources) == 1 and (origin := self._sources[0].lasting_origin()):
            context = context._replace(
                spread=Spreader(self._whole, origin, arrangement, document, settings.jobs, done)
            )
        numbers = range(1, count + 1) if arrangement.makes_sheets else [index + 1 for index in indices]
        return Task(document, context, settings, self._sources), numbers

    @cached_property
    def _stays_in_package(self) -> bool:
        """XPS becomes XPS below the model, so that its parts stay as they are."""
        settings = self._settings
        makes_sheets = settings.print_layout or settings.paper
        return (
            settings.to in DIALECTS and not makes_sheets and all(source.package for source in self._sources)
        )

    def _rewrite(self, indices: Sequence[int], out: BinaryIO) -> None:
        from fixedpage.formats.xps.edit import Selection, rewrite

        selections = []
        for number, run in groupby(indices, lambda index: bisect_right(self._starts, index) - 1):
            source, pages = self._sources[number], [index - self._starts[number] for index in run]
            assert source.package
            selections.append(Selection(source.package, pages))
        settings, context = self._settings, self._context
        rewrite(
            selections,
            out,
            context.log,
            context.limits,
            dialect=DIALECTS[settings.to],
            interleave=settings.interleave,
        )
        self.pages += len(indices)
        if settings.progress:
            with calling_back():
                settings.progress(self.pages, max(self.pages, len(self.indices)))


def _write_svg_page(task: Task, index: int, paths: Sequence[Path], out: BinaryIO) -> None:
    from urllib.parse import quote

    from fixedpage.formats.svg.write import write_page

    def page_href(other: int) -> str:
        return quote(os.fsencode(Path(os.path.relpath(paths[other], paths[index].parent)).as_posix()))

    write_page(task.document, index, out, task.context, page_href=page_href)
