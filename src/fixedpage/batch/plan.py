"""Finds the inputs of a batch and names their outputs, one folder at a time.

A name that two inputs could claim goes to neither. So when a run is resumed, even with inputs added,
no input takes the output of another for its own.
"""

import hashlib
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from fixedpage.batch.storage import Entry, store_of
from fixedpage.containers.zip import ZipReader
from fixedpage.errors import FixedPageError, UsageError, reason
from fixedpage.pipeline.detection import folder_format
from fixedpage.pipeline.formats import EXTENSIONS, OUTPUT_FORMATS
from fixedpage.pipeline.inputs import checked_path, is_url

_PAGE_NUMBER = re.compile(r"-\d+$")


class Item(NamedTuple):
    source: str
    """As the user would write it."""
    place: str
    """The same, whatever the working directory."""
    folder: str
    name: str
    """Of the output, in `folder`."""
    problem: str | None = None
    is_in_place: bool = False
    """It lies where its output would go."""


class _Found(NamedTuple):
    entry: Entry
    out: str
    """The folder that mirrors the one it is in."""
    is_output_folder: bool
    """Whether those two are the same."""
    is_named: bool = False
    """By the user, who is then told if it is passed over."""


def plan(sources: Sequence[str], out_dir: str, to: str, *, skip_existing: bool = False) -> Iterator[Item]:
    if not sources:
        raise UsageError("There is nothing to convert.")
    for place in (*sources, out_dir):
        if not is_url(place):
            checked_path(place)
    if os.path.exists(out_dir) and not os.path.isdir(out_dir):
        raise UsageError(f"{out_dir} is no folder, so the outputs cannot go into it.")
    planner = _Planner(out_dir, to, skip_existing)
    distinct = {store_of(source).identity(source): source for source in reversed(sources)}
    files, folders = [], []
    for source in reversed(distinct.values()):
        entry = store_of(source).entry(source)
        if entry.is_folder and not is_document(entry):
            folders.append((source, planner.out_dir))
        else:
            is_beside = os.path.exists(source) and planner.is_same(os.path.dirname(source) or ".", out_dir)
            files.append(_Found(entry, planner.out_dir, is_beside, is_named=True))
    return planner.level(files, folders)


class _Planner:
    def __init__(self, out_dir: str, to: str, skip_existing: bool) -> None:
        self._store = store_of(out_dir)
        self.out_dir = self._store.absolute(out_dir)
        self._to = to
        self._skip_existing = skip_existing

    def is_same(self, one: str, other: str) -> bool:
        return store_of(one).identity(one) == store_of(other).identity(other)

    def level(self, files: list[_Found], folders: Sequence[tuple[str, str]]) -> Iterator[Item]:
        """The folders, each with its mirror, are those whose outputs may end up side by side."""
        below: dict[str, list[tuple[str, str]]] = {}
        for folder, out in folders:
            try:
                entries = sorted(store_of(folder).entries(folder))
            except OSError as error:
                yield Item(folder, folder, out, "", f"The folder cannot be read: {reason(error)}.")
                continue
            is_output_folder = self.is_same(folder, out)
            for entry in entries:
                if entry.name.startswith("."):
                    continue
                if entry.problem and (entry.is_folder or is_document(entry)):
                    yield Item(entry.place, entry.place, out, "", entry.problem)
                elif is_document(entry):
                    files.append(_Found(entry, out, is_output_folder))
                elif entry.is_folder and not self.is_same(entry.place, self.out_dir):
                    below.setdefault(_folded(entry.name), []).append(
                        (entry.place, self._store.join(out, entry.name))
                    )
        yield from self._named(files, below)
        for group in below.values():
            yield from self.level([], group)

    def _named(self, files: Sequence[_Found], folders: Iterable[str]) -> Iterator[Item]:
        """Largest first, so that no process is left alone with a long file at the end."""
        suffix = "." + self._to
        # A file that lies where its output would go is never converted, nor replaced.
        kept = {each for each in files if each.is_output_folder and each.entry.name.lower().endswith(suffix)}
        for entry, out, *_ in (each for each in files if each.is_named and each in kept):
            yield Item(entry.place, entry.place, out, entry.name, is_in_place=True)
        files = [each for each in files if each not in kept]
        # When resuming, those may be outputs of ours.
        others = [*folders, *(each.entry.name for each in kept if not self._skip_existing)]
        claims = _Claims(numbers_pages=OUTPUT_FORMATS[self._to].write is None)
        for name in others:
            if name.lower().endswith(suffix):
                claims.add(_stem(name))
        for each in files:
            for stem in {_stem(each.entry.name), each.entry.name}:
                claims.add(stem)
        for each in sorted(files, key=lambda each: -each.entry.size):
            source, name = each.entry.place, each.entry.name
            place = store_of(source).absolute(source)
            hashed = f"{name} ({hashlib.sha256(os.fsencode(place)).hexdigest()[:8]})"
            stem = next(filter(claims.is_single, (_stem(name), name)), hashed)
            yield Item(source, place, each.out, stem + suffix)


class _Claims:
    """Counts names without their extension. Where pages are numbered, "a" also claims "a-1" and so on."""

    def __init__(self, *, numbers_pages: bool) -> None:
        self._numbers_pages = numbers_pages
        self._stems: Counter[str] = Counter()
        self._bases: set[str | None] = set()

    def add(self, stem: str) -> None:
        self._stems[_folded(stem)] += 1
        self._bases.add(self._base(stem))

    def is_single(self, stem: str) -> bool:
        folded = _folded(stem)
        return self._stems[folded] == 1 and folded not in self._bases and self._base(stem) not in self._stems

    def _base(self, stem: str) -> str | None:
        number = _PAGE_NUMBER.search(stem) if self._numbers_pages else None
        return _folded(stem[: number.start()]) if number else None


def _stem(name: str) -> str:
    return os.path.splitext(name)[0]


def _folded(name: str) -> str:
    """Equal for names that some file system takes for one."""
    return unicodedata.normalize("NFC", name).casefold()


def is_document(entry: Entry) -> bool:
    """By its extension, or else by its content, where that is cheap to see."""
    if entry.is_folder:
        return not is_url(entry.place) and folder_format(Path(entry.place)) is not None
    if os.path.splitext(entry.name)[1].lower() in EXTENSIONS:
        return True
    if not is_url(entry.place):
        with suppress(OSError, FixedPageError), open(entry.place, "rb") as file:
            head = file.read(5)
            names = (each.name.lower() for each in ZipReader(file).entries) if head.startswith(b"PK") else ()
            return head == b"%PDF-" or any(".fpage" in name or name == "backbone.xml" for name in names)
    return False
