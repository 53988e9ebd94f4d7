"""Gives the parts of a new package their names, and spells references to them."""

import re
import uuid
from collections import Counter
from urllib.parse import quote

from fixedpage.containers import opc

_NOT_IN_REFERENCE = re.compile(r"[\s{}]")


class PartNames:
    """Hands out part names, none of which equals or continues another (OPC M1.11, M1.12)."""

    def __init__(self) -> None:
        self._parts = {opc.part_key(opc.CONTENT_TYPES)}
        self._folders: set[str] = set()
        self._tries: Counter[str] = Counter()

    def claim(self, wanted: str, *, keep_file_name: bool = False) -> str:
        """`wanted`, or a name like it if that is taken. An obfuscated font's file name is its key."""
        if (
            wanted[:1] != "/"
            or wanted[-1] == "/"
            or opc.relationships_source(wanted)
            or opc.PIECE.fullmatch(wanted)
        ):
            wanted = "/Part"  # It comes from a reference to something that cannot be a part.
        name = wanted
        while True:
            key = opc.part_key(name)
            folders = _folders(key)
            below_part = not self._parts.isdisjoint(folders)
            if not below_part and key not in self._parts and key not in self._folders:
                self._parts.add(key)
                self._folders.update(folders)
                return name
            self._tries[wanted] += 1
            number = self._tries[wanted] + 1
            folder, _, file = wanted.rpartition("/")
            if below_part:
                name = f"/{number}/{file}"
            elif keep_file_name:
                name = f"{folder}/{number}/{file}"
            else:
                stem, dot, ending = file.partition(".")
                name = f"{folder}/{stem}-{number}{dot}{ending}"

    def document_folder(self) -> str:
        """The next /Documents/n that is free (XPS §9.2)."""
        while True:
            self._tries[""] += 1
            folder = f"/Documents/{self._tries['']}"
            if folder.lower() not in self._folders:
                return folder


def _folders(key: str) -> list[str]:
    # A name may have thousands of segments, whose prefixes together would be vast.
    segments = key.split("/", 32)
    return ["/".join(segments[:end]) for end in range(2, len(segments))]


def reference_to(base: str, target: str, *, relative: bool, like: str = "/") -> str:
    """A reference in `base` to `target`. It is `like` itself if that will do, and else of the same form."""
    path, _, fragment = opc.resolve(base, like).partition("#")
    part, _, wanted_fragment = target.partition("#")
    absolute = like.lstrip().startswith(("/", "\\"))
    leads_there = opc.part_key(path) == opc.part_key(part) and fragment == wanted_fragment
    if leads_there and not (relative and absolute):
        return like
    reference = target if absolute and not relative else opc.relative(base, target)
    return _NOT_IN_REFERENCE.sub(lambda match: quote(match[0]), reference)


def spot_id(seed: str) -> str:
    """An id for a signature definition: a GUID, as Windows expects, that is also a valid XML name."""
    return "a" + str(uuid.uuid5(uuid.NAMESPACE_URL, seed))[1:]
