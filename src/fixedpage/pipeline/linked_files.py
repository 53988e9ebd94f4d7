"""Files that an output links to, such as the pictures of Markdown."""

import os
from pathlib import Path

from fixedpage.pipeline.atomic_output import Outputs, Target, is_stream, path_of
from fixedpage.pipeline.page_ranges import Verbatim


class StagedName(Verbatim):
    """The name of an output that will be moved to `destination`, from where its links must lead."""

    destination: Path


class LinkedFiles:
    """They are named by their content, so one that is there already is left alone."""

    def __init__(self, folder: Path, outputs: Outputs) -> None:
        self._folder, self._outputs = folder, outputs
        self._saved: set[str] = set()

    def save(self, linking: Target, name: str, data: bytes) -> str:
        """Gives the file's address from the output `linking`, or from the working folder for a stream."""
        path = self._folder / name
        if name not in self._saved and not os.path.lexists(path):
            self._saved.add(name)
            self._outputs.make_folder(self._folder)
            with self._outputs.open(path) as out:
                out.write(data)
        origin = linking.destination if isinstance(linking, StagedName) else path_of(linking)
        start = origin.absolute().parent if origin and not is_stream(origin) else Path.cwd()
        if path.drive != start.drive:
            return path.as_uri()
        from urllib.parse import quote

        return quote(os.fsencode(Path(os.path.relpath(path, start)).as_posix()))
