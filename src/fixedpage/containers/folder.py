"""The files of an unpacked package, each named by its path from the root, with a leading slash."""

import os
from collections.abc import Collection
from pathlib import Path

from fixedpage.errors import InputError
from fixedpage.limits import Limits


class Folder:
    def __init__(self, path: Path, limits: Limits) -> None:
        self._root = Path(os.path.realpath(path))
        self._limits = limits
        if not self._root.is_dir():
            raise InputError(f"{path} is not a folder.")

    def names(self, also_hidden: Collection[str] = ()) -> list[str]:
        """In order. Hidden files, such as those of version control, count only if they are named here."""
        names = []
        for folder, folders, files in os.walk(self._root):
            folders[:] = [name for name in folders if not name.startswith(".")]
            inner = Path(folder).relative_to(self._root)
            for name in files:
                if not name.startswith(".") or name in also_hidden:
                    names.append("/" + (inner / name).as_posix())
        return sorted(names)

    def size(self, name: str) -> int:
        """Zero for a file that cannot be read."""
        try:
            return self._path(name).stat().st_size
        except (OSError, InputError):
            return 0

    def read(self, name: str, limit: str) -> bytes:
        path = self._path(name)
        try:
            if not path.is_file():
                raise InputError(f"{name} is not an ordinary file.")
            self._limits.require(limit, path.stat().st_size, f"The file {name}")
            return path.read_bytes()
        except OSError as error:
            raise InputError(f"The file {name} cannot be read: {error.strerror}.") from None

    def _path(self, name: str) -> Path:
        path = Path(os.path.realpath(self._root / name[1:]))
        if not path.is_relative_to(self._root):
            raise InputError(f"The file {name} is a link that leads outside the folder, so it is not read.")
        return path
