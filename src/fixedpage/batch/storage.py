"""Files by path or by fsspec URL."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from fixedpage.errors import UsageError
from fixedpage.pipeline.atomic_output import temporary_name
from fixedpage.pipeline.inputs import is_url


class Entry(NamedTuple):
    place: str
    name: str
    is_folder: bool
    size: int
    problem: str | None = None


def store_of(place: str) -> Local | Remote:
    return Remote(place) if is_url(place) else Local()


class Local:
    def absolute(self, place: str) -> str:
        return os.path.abspath(place)

    def identity(self, place: str) -> str:
        """Equal for two names of one place."""
        return os.path.normcase(os.path.realpath(place))

    def join(self, place: str, *names: str) -> str:
        return os.path.join(place, *names)

    def entry(self, place: str) -> Entry:
        return Entry(place, os.path.basename(os.path.abspath(place)), os.path.isdir(place), 0)

    def exists(self, place: str) -> bool:
        return os.path.isfile(place)

    def entries(self, folder: str) -> list[Entry]:
        """Without pipes, devices, and links to folders, which may form a cycle."""
        found = []
        with os.scandir(folder) as listing:
            for each in listing:
                try:
                    status = each.stat()
                except OSError:  # such as a broken link: converting it will say why
                    found.append(Entry(each.path, each.name, each.is_dir(follow_symlinks=False), 0))
                    continue
                if each.is_dir(follow_symlinks=False) or each.is_file():
                    found.append(Entry(each.path, each.name, each.is_dir(), status.st_size))
        return found


class Remote:
    def __init__(self, url: str) -> None:
        try:
            import fsspec
        except ImportError:
            raise UsageError(f"{url} is a URL, which needs the extra 'fsspec': pip install fsspec.") from None
        self._split = fsspec.core.url_to_fs
        try:
            self._system: Any = self._split(url)[0]
        except (ImportError, ValueError) as error:
            raise UsageError(f"{url} cannot be used: {error}") from None

    def _path(self, url: str) -> str:
        return str(self._split(url)[1])

    def absolute(self, place: str) -> str:
        return place

    def identity(self, place: str) -> str:
        return Local().identity(self._path(place)) if place.startswith("file://") else place.rstrip("/")

    def join(self, place: str, *names: str) -> str:
        """In a chain such as zip://folder::s3://bucket/a.zip, the path is in the first link."""
        first, mark, rest = place.partition("::") if "://" in place.partition("::")[0] else (place, "", "")
        return "/".join([first.removesuffix("/"), *names]) + mark + rest

    def entry(self, place: str) -> Entry:
        path = self._path(place)
        name = path.rstrip("/").rpartition("/")[2]
        try:
            with _driver():
                return Entry(place, name, self._system.isdir(path), 0)
        except OSError:  # fetching it will say why
            return Entry(place, name, False, 0)

    def exists(self, place: str) -> bool:
        with _driver():
            self._system.invalidate_cache()
            return bool(self._system.isfile(self._path(place)))

    def entries(self, folder: str) -> list[Entry]:
        path, found = self._path(folder).rstrip("/"), []
        with _driver():
            listing = self._system.ls(path, detail=True)
        for each in listing:
            name = each["name"].rstrip("/").rpartition("/")[2]
            if each["name"].rstrip("/") == path or not name:
                continue
            # An object's key may hold anything, and must not lead out of the output folder.
            is_unsafe = re.search(r"\\|::|\0", name) or os.path.splitdrive(name)[0]
            problem = "Its name cannot be used in a URL or a path." if is_unsafe else None
            is_folder = each["type"] == "directory"
            found.append(Entry(self.join(folder, name), name, is_folder, each.get("size") or 0, problem))
        return found

    def fetch(self, place: str, path: Path) -> None:
        with _driver():
            self._system.get_file(self._path(place), str(path))

    def put(self, path: Path, folder: str, name: str, tag: str) -> None:
        """Upload under a temporary name, so that nobody takes part of a file for all of it."""
        temporary, final = (self._path(self.join(folder, each)) for each in (temporary_name(tag), name))
        try:
            with _driver():
                self._system.makedirs(self._path(folder), exist_ok=True)
                self._system.put_file(str(path), temporary)
                if re.search(r"[*?[]", temporary) and not folder.startswith("file:"):  # `mv` would expand it
                    self._system.cp_file(temporary, final)
                    self._system.rm_file(temporary)
                else:
                    self._system.mv(temporary, final)
        except BaseException:
            with suppress(Exception):
                self._system.rm_file(temporary)
            raise


@contextmanager
def _driver() -> Iterator[None]:
    """Each of fsspec's drivers has exceptions of its own."""
    try:
        yield
    except OSError:
        raise
    except Exception as error:
        raise OSError(f"its driver says {type(error).__name__}: {error}") from error
