"""One file of a batch."""

from __future__ import annotations

import atexit
import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Literal, NamedTuple

from fixedpage.api.conversion import convert
from fixedpage.batch.plan import Item
from fixedpage.batch.storage import Remote, store_of
from fixedpage.errors import Diagnostic, FixedPageError
from fixedpage.parallel.pool import Pool
from fixedpage.pipeline import page_ranges
from fixedpage.pipeline.atomic_output import temporary_name, writing
from fixedpage.pipeline.guard import guarded
from fixedpage.pipeline.inputs import is_url
from fixedpage.pipeline.options import Reading, Settings
from fixedpage.pipeline.saving import Report

_STAGED = re.compile(r"\.fixedpage-\w+\.part[/\\]\w+[/\\]out")


@dataclass(frozen=True)
class Outcome:
    """What became of one input of a batch."""

    source: str
    status: Literal["converted", "damaged", "skipped", "failed"]
    """A damaged input is converted, but without a part that was broken."""
    files: list[str] = field(default_factory=list)
    pages: int = 0
    warnings: list[Diagnostic] = field(default_factory=list)
    error: str | None = None
    seconds: float = 0.0


class Order(NamedTuple):
    """What is the same for all files."""

    reading: Reading
    settings: Settings
    timeout: float | None
    skip_existing: bool


def perform_on_executor(order: Order, item: Item) -> Outcome:
    return perform(order, _pool_of(os.getpid()), item)


@cache
def _pool_of(process: int) -> Pool:
    pool = Pool()
    atexit.register(pool.close)
    return pool


def perform(order: Order, pool: Pool | None, item: Item) -> Outcome:
    """Doing this twice, as after a machine is lost, gives the same files as doing it once."""
    if item.problem:
        return Outcome(item.source, "failed", error=item.problem)
    if item.is_in_place:
        return Outcome(item.source, "skipped", [store_of(item.folder).join(item.folder, item.name)])
    began = perf_counter()
    try:
        with guarded(order.reading.limits):
            if order.skip_existing and (existing := _existing(item, order.settings)):
                if not is_url(item.folder):
                    shutil.rmtree(_outer(item), ignore_errors=True)
                return Outcome(item.source, "skipped", [existing])
            with _staging(item) as folder:
                # Only this process gives files their names, so one that is stopped leaves nothing.
                arguments = order, _fetched(item, folder), folder / f"out.{order.settings.to}"
                [report] = pool.call(order.timeout, _convert, *arguments) if pool else _convert(*arguments)
                files = _deliver(report.files, item)
    except FixedPageError as error:
        # The user has never heard of the temporary file.
        message = _STAGED.sub(lambda _: os.path.splitext(item.name)[0], str(error))
        return Outcome(item.source, "failed", error=message, seconds=perf_counter() - began)
    status: Literal["damaged", "converted"] = "damaged" if report.damaged else "converted"
    return Outcome(item.source, status, files, report.pages, report.warnings, None, perf_counter() - began)


def _convert(order: Order, source: Path, target: Path) -> list[Report]:
    return [
        convert(source, page_ranges.Verbatim(target), **order.reading._asdict(), **order.settings._asdict())
    ]


def _existing(item: Item, settings: Settings) -> str | None:
    names = [item.name]
    if settings.to in ("png", "jpg"):
        is_by_page = settings.pages and not (settings.print_layout or settings.paper)
        first = page_ranges.parse_ranges(settings.pages or 1)[0][0] if is_by_page else 1
        names.append(page_ranges.numbered(Path(item.name), first or 1).name)
    store = store_of(item.folder)
    return next(filter(store.exists, (store.join(item.folder, name) for name in names)), None)


def _tag(item: Item) -> str:
    """The same in every run, so that a run removes what a killed one has left."""
    return hashlib.sha256(os.fsencode(item.name)).hexdigest()[:20]


def _outer(item: Item) -> Path:
    return Path(item.folder, temporary_name(_tag(item)))


@contextmanager
def _staging(item: Item) -> Iterator[Path]:
    with writing("A temporary folder"):
        outer = Path(tempfile.mkdtemp()) if is_url(item.folder) else _outer(item)
    try:
        folder = outer / os.urandom(4).hex()
        with writing(item.folder):
            folder.mkdir(parents=True)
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
    """The first file arrives last, so that it shows the others to be there."""
    store, stem = store_of(item.folder), os.path.splitext(item.name)[0]
    names = [stem + path.name.removeprefix("out") for path in paths]
    for path, name in reversed(list(zip(paths, names, strict=True))):
        with writing(store.join(item.folder, name)):
            if isinstance(store, Remote):
                store.put(path, item.folder, name, _tag(item))
            else:
                path.replace(Path(item.folder, name))
    return [store.join(item.folder, name) for name in names]
