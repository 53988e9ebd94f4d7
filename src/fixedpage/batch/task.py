"""One file of a batch."""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from time import perf_counter
from typing import Literal, NamedTuple

from fixedpage.api.conversion import convert
from fixedpage.api.report import Report
from fixedpage.batch.plan import Item
from fixedpage.batch.storage import Remote, store_of
from fixedpage.errors import Diagnostic, FixedPageError
from fixedpage.parallel.pool import Pool
from fixedpage.pipeline import page_ranges
from fixedpage.pipeline.atomic_output import move_into_place, temporary_name, writing
from fixedpage.pipeline.formats import OUTPUT_FORMATS
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.inputs import is_url
from fixedpage.pipeline.linked_files import StagedName
from fixedpage.pipeline.options import ReadOptions, WriteOptions

_STAGED = re.compile(r"\.fixedpage-\w+\.part[/\\]\w+[/\\]out")


@dataclass(frozen=True)
class Outcome:
    """What became of one input of a batch.

    Attributes:
        source: The input, as it was named or found.
        status: A damaged input is converted, but without a part that was broken.
        files: The outputs.
        pages: How many pages they hold.
        warnings: As in `Report`.
        error: Why it failed.
        seconds: How long it took.
        notes: As in `Report`.
        has_text: As in `Report`.
    """

    source: str
    status: Literal["converted", "damaged", "skipped", "failed"]
    files: list[str] = field(default_factory=list)
    pages: int = 0
    warnings: list[Diagnostic] = field(default_factory=list)
    error: str | None = None
    seconds: float = 0.0
    notes: list[Diagnostic] = field(default_factory=list)
    has_text: bool | None = None


class BatchSettings(NamedTuple):
    """What is the same for all files of a batch."""

    reading: ReadOptions
    options: WriteOptions
    timeout: float | None
    skip_existing: bool


def convert_on_executor(batch: BatchSettings, item: Item) -> Outcome:
    return convert_item(batch, Pool.lasting(), item)


def convert_item(batch: BatchSettings, pool: Pool | None, item: Item) -> Outcome:
    """Convert one file. Doing it again, as after a machine is lost, gives the same files."""
    if item.problem:
        return Outcome(item.source, "failed", error=item.problem)
    if item.is_in_place:
        return Outcome(item.source, "skipped", [store_of(item.folder).join(item.folder, item.name)])
    began = perf_counter()
    try:
        with guarded(batch.reading["limits"]):
            if batch.skip_existing and (existing := _existing(item, batch.options)):
                if not is_url(item.folder):
                    shutil.rmtree(_staging_folder(item), ignore_errors=True)
                return Outcome(item.source, "skipped", [existing])
            with _staging(item) as folder:
                target = StagedName(folder / f"out.{batch.options['to']}")
                target.destination = Path(item.folder, item.name)
                # Only this process gives files their names, so one that is stopped leaves nothing.
                arguments = batch, _fetched(item, folder), target
                [report] = pool.call(batch.timeout, _convert, *arguments) if pool else _convert(*arguments)
                files = _deliver([path for path in report.files if path.parent == folder], item)
                files += [str(path) for path in report.files if path.parent != folder]  # linked pictures
    except FixedPageError as error:
        # The user has never heard of the temporary file.
        message = _STAGED.sub(lambda _: os.path.splitext(item.name)[0], str(error))
        return Outcome(item.source, "failed", error=message, seconds=perf_counter() - began)
    status: Literal["damaged", "converted"] = "damaged" if report.damaged else "converted"
    seconds = perf_counter() - began
    return Outcome(
        item.source,
        status,
        files,
        report.pages,
        report.warnings,
        None,
        seconds,
        report.notes,
        report.has_text,
    )


def _convert(batch: BatchSettings, source: Path, target: StagedName) -> list[Report]:
    return [convert(source, target, **batch.reading, **batch.options)]


def _existing(item: Item, options: WriteOptions) -> str | None:
    names = [item.name]
    if OUTPUT_FORMATS[str(options["to"])].write is None:
        is_by_page = options["pages"] and not (options["print_layout"] or options["paper"])
        first = page_ranges.parse_ranges(options["pages"] or 1)[0][0] if is_by_page else 1
        names.append(page_ranges.numbered(Path(item.name), first or 1).name)
    store = store_of(item.folder)
    return next(filter(store.exists, (store.join(item.folder, name) for name in names)), None)


def _tag(item: Item) -> str:
    """Names the temporary files. It is the same in every run, so that one removes what another left."""
    return hashlib.sha256(os.fsencode(item.name)).hexdigest()[:20]


def _staging_folder(item: Item) -> Path:
    return Path(item.folder, temporary_name(_tag(item)))


@contextmanager
def _staging(item: Item) -> Iterator[Path]:
    with writing("A temporary folder"):
        outer = Path(tempfile.mkdtemp()) if is_url(item.folder) else _staging_folder(item)
    try:
        folder = outer / os.urandom(4).hex()
        with writing(item.folder):
            folder.mkdir(mode=0o700, parents=True)
        yield folder
    finally:
        shutil.rmtree(outer, ignore_errors=True)


def _fetched(item: Item, folder: Path) -> Path:
    if not is_url(item.place):
        return Path(item.place)
    path = folder / "in" / "document"
    path.parent.mkdir()
    Remote(item.place).fetch(item.place, path)
    return path


def _deliver(paths: list[Path], item: Item) -> list[str]:
    """Give the files their names. The first goes last, so `skip_existing` can take it for all."""
    store, stem = store_of(item.folder), os.path.splitext(item.name)[0]
    names = [stem + path.name.removeprefix("out") for path in paths]
    for path, name in reversed(list(zip(paths, names, strict=True))):
        with writing(store.join(item.folder, name)):
            if isinstance(store, Remote):
                store.put(path, item.folder, name, _tag(item))
            else:
                move_into_place(path, Path(item.folder, name))
    return [store.join(item.folder, name) for name in names]
