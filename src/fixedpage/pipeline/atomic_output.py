"""Results go to temporary files, and take their names only when all of them are complete."""

from __future__ import annotations

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import BufferedWriter, FileIO, TextIOBase
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Self

from fixedpage.errors import OutputError, UsageError, reason
from fixedpage.pipeline.inputs import checked_path

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

Target = str | os.PathLike[str] | BinaryIO

_IN_MEMORY = 16 << 20
_BUFFER = 1 << 18
_PRIVATE, _PUBLIC = 0o600, 0o666
_READ_ONLY_IS_FINAL = os.name == "nt"
"""Windows cannot rename onto a read-only file."""
_STANDARD_STREAMS = {"/dev/stdout": 1, "/dev/stderr": 2}


def temporary_name(tag: str) -> str:
    """Hidden, and unrelated to the final name, so that it fits however long that is."""
    return f".fixedpage-{tag}.part"


def is_stream(path: str | os.PathLike[str]) -> bool:
    """A device, a pipe or a name for an open descriptor, which must be written and not replaced."""
    if _descriptor_named(os.fspath(path)) is not None:
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _descriptor_named(name: str) -> int | None:
    if name.startswith(("/dev/fd/", "/proc/self/fd/")) and (number := name.rpartition("/")[2]).isdecimal():
        return int(number)
    return _STANDARD_STREAMS.get(name)


def path_of(target: Target) -> Path | None:
    """None for a file object."""
    return checked_path(target) if isinstance(target, str | os.PathLike) else None


def names_folder(target: object) -> bool:
    if not isinstance(target, str | os.PathLike):
        return False
    return os.fspath(target).endswith(("/", os.sep)) or os.path.isdir(target)


class Outputs:
    """A context in which to write. If it ends with an exception, nothing has changed."""

    def __init__(self, *, overwrite: bool = True) -> None:
        """Without `overwrite`, a file whose name is taken gets a number."""
        self.files: list[Path] = []
        self._overwrite = overwrite
        self._tag = os.urandom(6).hex()
        self._staged: list[tuple[Path, Path]] = []
        self._spooled: list[tuple[BinaryIO, Target]] = []
        self._folders: list[Path] = []
        self._protected: list[Path] = []
        self._cleanup = ExitStack()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *exception: object) -> None:
        with self._cleanup:
            try:
                if kind is None:
                    self._commit()
            finally:
                self._discard()

    def protect(self, path: Path) -> None:
        """This file is an input that no output may replace."""
        self._protected.append(path)

    def make_folder(self, path: Path) -> None:
        """Folders that end up empty are removed again."""
        for folder in reversed([path, *path.parents]):
            if not os.path.isdir(folder):
                if os.path.lexists(folder) and not os.path.isdir(folder):
                    raise OutputError(f"{folder} cannot be written to: it is no folder.")
                self._folders.append(folder)
                with writing(folder):
                    folder.mkdir(exist_ok=True)

    @contextmanager
    def open(self, target: Target) -> Iterator[BinaryIO]:
        if not isinstance(target, str | os.PathLike):
            if (
                isinstance(target, TextIOBase)
                or not hasattr(target, "write")
                or getattr(target, "closed", False)
            ):
                raise UsageError("The output must be a path, or a file that is open in binary mode.")
            yield self._spool(target)
        elif names_folder(target):
            raise OutputError(f"{os.fspath(target)} cannot be written: it is a folder. Name a file in it.")
        elif is_stream(target):
            yield self._spool(target)
        else:
            temporary = self._stage(checked_path(target))
            with writing(target):
                file = BufferedWriter(_File(temporary, Path(target)), _BUFFER)
            with file:
                yield file

    @contextmanager
    def folder(self, path: Path) -> Iterator[Path]:
        """An empty folder to fill. One with content is never replaced, since that may be someone's work."""
        with writing(path):
            if path.exists() and (not path.is_dir() or any(path.iterdir())):
                raise OutputError(f"{path} cannot be written: it exists, and is not an empty folder.")
            temporary = self._stage(path.absolute())
            temporary.mkdir()
            yield temporary

    def _stage(self, path: Path) -> Path:
        if self._overwrite:
            self._require_replaceable(path)
        if self._overwrite and os.path.islink(path):
            path = Path(os.path.realpath(path))
        temporary = path.with_name(temporary_name(f"{self._tag}-{len(self._staged)}"))
        self._staged.append((temporary, path))
        return temporary

    def _require_replaceable(self, path: Path) -> None:
        if not os.path.isfile(path):
            return
        if any(os.path.exists(each) and path.samefile(each) for each in self._protected):
            raise UsageError(f"{path} is an input, which this would destroy. Give the output another name.")
        if _READ_ONLY_IS_FINAL and not path.stat().st_mode & stat.S_IWUSR:
            raise OutputError(f"{path} cannot be written: it is read-only.")

    def _spool(self, target: Target) -> BinaryIO:
        from tempfile import SpooledTemporaryFile

        file: BinaryIO = self._cleanup.enter_context(SpooledTemporaryFile(_IN_MEMORY))  # type: ignore[assignment]  # noqa: SIM115
        self._spooled.append((file, target))
        return file

    def _commit(self) -> None:
        for file, target in self._spooled:
            file.seek(0)
            is_path = isinstance(target, str | os.PathLike)
            with writing(target if is_path else "The output"), ExitStack() as stack:
                out = (
                    stack.enter_context(open_stream(target))
                    if isinstance(target, str | os.PathLike)
                    else target
                )
                while piece := file.read(_BUFFER):
                    while 0 < (taken := out.write(piece) or 0) < len(piece):  # as an unbuffered file may
                        piece = piece[taken:]
                if hasattr(out, "flush"):
                    out.flush()
        for temporary, path in self._staged:
            with writing(path):
                _sync(temporary)
        for temporary, path in self._staged:
            with writing(path):
                self.files.append(self._rename(temporary, path))
        self._staged.clear()

    def _rename(self, temporary: Path, path: Path) -> Path:
        if temporary.is_dir():
            with suppress(FileNotFoundError):
                path.rmdir()
        elif not self._overwrite:
            path = _claim(path)
        else:
            _inherit_permissions(temporary, path)
        return temporary.replace(path)

    def _discard(self) -> None:
        for temporary, _ in self._staged:
            if os.path.isdir(temporary):
                from shutil import rmtree

                rmtree(temporary, ignore_errors=True)
            with suppress(OSError):
                temporary.chmod(stat.S_IRUSR | stat.S_IWUSR)  # Windows cannot delete a read-only file
            with suppress(OSError):
                temporary.unlink()
        for folder in reversed(self._folders):
            with suppress(OSError):
                folder.rmdir()


class _File(FileIO):
    """Tells a full disk from an input that cannot be read."""

    def __init__(self, temporary: Path, path: Path) -> None:
        # What replaces a private file is not for others to read meanwhile.
        mode = _PRIVATE if os.path.isfile(path) and not path.stat().st_mode & stat.S_IROTH else _PUBLIC
        super().__init__(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode))
        self._path = path

    def write(self, data: ReadableBuffer, /) -> int:
        with writing(self._path):
            return super().write(data)


@contextmanager
def writing(what: object) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        why = "its folder does not exist" if isinstance(error, FileNotFoundError) else reason(error)
        raise OutputError(f"{what} cannot be written: {why}.") from None


def move_into_place(finished: Path, path: Path) -> None:
    """Give a complete file its name, keeping the permissions of the file or the link that is there."""
    if not os.path.islink(path):
        _inherit_permissions(finished, path)
        finished.replace(path)
        return
    from shutil import copyfileobj

    with Outputs() as outputs, outputs.open(path) as out, finished.open("rb") as file:
        copyfileobj(file, out)  # the link may lead to another disk


def _inherit_permissions(new: Path, old: Path) -> None:
    with suppress(OSError):
        status = old.stat()
        new.chmod(status.st_mode)
        if sys.platform != "win32":
            os.chown(new, -1, status.st_gid)
            os.chown(new, status.st_uid, -1)


def _sync(path: Path) -> None:
    """Without this, a power cut can leave an empty file under the final name."""
    if path.is_dir():
        for inner in path.iterdir():
            _sync(inner)
        return
    descriptor = os.open(path, os.O_RDWR)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # some file systems cannot
            raise
    finally:
        os.close(descriptor)


def open_stream(path: str | os.PathLike[str]) -> BinaryIO:
    """A descriptor is written as it is. Opening its name again would truncate a file that it appends to."""
    descriptor = _descriptor_named(os.fspath(path))
    return open(path if descriptor is None else descriptor, "wb", closefd=descriptor is None)


def _claim(path: Path) -> Path:
    """Create the first of `name.ext`, `name (2).ext` and so on that does not exist."""
    candidate = path
    for number in count(2):
        with suppress(FileExistsError), candidate.open("xb"):
            break
        candidate = path.with_name(f"{path.stem} ({number}){path.suffix}")
    return candidate
