"""Pages' SVG files, drafted in other processes.

Files and fonts are named in the order of their first use, which only the writer knows. So a draft has a
placeholder for each name, and lists what the writer must store. A page that needs more of the package, as
layers and extensions do, is left to the writer.
"""

import hashlib
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple, NoReturn

from fixedpage.containers import ucf
from fixedpage.fonts import Font
from fixedpage.formats.drafts import OutOfTurnError
from fixedpage.formats.mars import names
from fixedpage.formats.mars.write.extras import Extras
from fixedpage.formats.mars.write.package import Package, Place
from fixedpage.formats.mars.write.svg import SvgWriter, frame_of
from fixedpage.formats.mars.write.svg.fonts import Faces, FileFace, is_embedded
from fixedpage.formats.svg.write.markup import escape
from fixedpage.memo import Memo
from fixedpage.model import Dictionary, Document, Page, PageRef, Ref, Value, WriteContext

_KEY_DIGITS = 32


class _File(NamedTuple):
    data: bytes
    name: str


class _FaceUse(NamedTuple):
    glyphs: set[int]
    cmap: dict[str, int]


class Draft(NamedTuple):
    page: Page | None
    """Without its drawing. None if it has values that cannot leave their process."""
    new: dict[str, _File | Font]
    """By key, what no earlier page in the same process has brought."""
    faces: dict[str, _FaceUse]
    drawing: tuple[bytes, dict[str, list[str]]] | None
    """What `SvgWriter.page` gives."""


class Drafter:
    """`mark` begins each placeholder. It is random, so that no document can hold it."""

    def __init__(
        self,
        mark: str,
        version: names.Version,
        roles: Mapping[int, Mapping[str, str]],
        document: Document,
        context: WriteContext,
    ) -> None:
        self._document, self._roles = document, roles
        self._package = _DraftPackage(context, version, mark)
        self._faces = _DraftFaces(self._package)
        self._svg_writer = SvgWriter(self._package, is_editable=False)
        self._svg_writer.faces = self._faces
        self._package.draw = _refuse

    def __call__(self, index: int) -> Draft:
        page, package = self._document.page(index), self._package
        package.recent.age()
        package.new, package.unflipped, self._faces.used = {}, [], {}
        name, roles = f"/page/{index}/pg.svg", self._roles.get(index, {})
        try:
            drawing = self._svg_writer.page(page, frame_of(page), name, roles)
        except OutOfTurnError:
            drawing = None
        if package.unflipped:
            drawing = None
        is_plain = not page.space and all(
            isinstance(value, str | int | float) for value in page.extras.values()
        )
        faces = {key: _FaceUse(face.glyphs, face.cmap) for key, face in self._faces.used.items()}
        return Draft(replace(page, children=()) if is_plain else None, package.new, faces, drawing)


class DraftFinisher:
    """The writer's side. It must be given every draft, in order."""

    def __init__(self, package: Package, faces: Faces, mark: str) -> None:
        self._package, self._all_faces = package, faces
        # A file's placeholder is at the root, two folders above a page. A face's stands for an element.
        key = f"[0-9a-f]{{{_KEY_DIGITS}}}"
        self._placeholder = re.compile(
            rf"\.\./\.\./{mark}-file-{key}|{mark}-family-{key}|{mark}-face-{key}/>".encode()
        )
        self._files: dict[str, str] = {}
        self._faces: dict[str, FileFace] = {}

    def drawing(self, draft: Draft, name: str) -> tuple[bytes, dict[str, list[str]]] | None:
        """What `SvgWriter.page` would give for the file `name`. None if the draft cannot be used."""
        for key, new in draft.new.items():
            if isinstance(new, Font):
                self._faces[key] = self._all_faces.face(new, None)
            else:
                self._files[key] = self._package.store(new.data, new.name)
        if draft.drawing is None:
            return None
        for key, (glyphs, cmap) in draft.faces.items():
            face = self._faces[key]
            face.glyphs |= glyphs
            if face.program and not all(face.finds(text, glyph) for text, glyph in cmap.items()):
                return None  # An earlier page has given one of its characters another glyph.
        return self._filled(draft.drawing[0], name), draft.drawing[1]

    def _filled(self, markup: bytes, name: str) -> bytes:
        def link(target: str) -> str:
            return ucf.relative_name(target, name)

        def spell(placeholder: bytes) -> bytes:
            kind, _, key = placeholder.decode().removesuffix("/>").rpartition("-")
            if kind.endswith("file"):
                return escape(link(self._files[key])).encode()
            face = self._faces[key]
            return (face.family if kind.endswith("family") else face.declaration(link)).encode()

        spelled = Memo(spell)
        return self._placeholder.sub(lambda match: spelled[match[0]], markup)


def _refuse(*_: object) -> NoReturn:
    raise OutOfTurnError


def _key(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:_KEY_DIGITS]


class _NoContainer(ucf.ContainerWriter):
    def __init__(self) -> None:
        pass

    def reserve(self, wanted: str) -> str:
        raise OutOfTurnError


class _NoPlaces(dict[str, Place]):
    __contains__ = __missing__ = _refuse


class _DraftPackage(Package):
    def __init__(self, context: WriteContext, version: names.Version, mark: str) -> None:
        super().__init__(_NoContainer(), context, version)
        self.mark = mark
        self.places = _NoPlaces()
        self.new: dict[str, _File | Font] = {}
        self._brought: set[str] = set()

    def bring(self, key: str, new: _File | Font) -> None:
        if key not in self._brought:
            self._brought.add(key)
            self.new[key] = new

    def store(self, data: bytes, name: str, metadata: Value = None) -> str:
        if metadata is not None:
            raise OutOfTurnError
        key = _key(f"{name!a} {_key(data)}".encode())
        self.bring(key, _File(data, name))
        return f"/{self.mark}-file-{key}"

    def place_of(self, target: Ref | PageRef) -> Place | None:
        raise OutOfTurnError


class _DraftFace(FileFace):
    def declaration(self, link: Callable[[str], str]) -> str:
        return self.family.replace("-family-", "-face-") + "/>"


class _DraftFaces(Faces):
    """Each page begins with new faces."""

    def __init__(self, package: _DraftPackage) -> None:
        super().__init__(package, Extras(package), is_editable=False)
        self.used: dict[str, FileFace] = {}
        self._draft_package = package
        self._keys: Memo[str, str] = Memo(lambda font_key: _key(font_key.encode()))

    def face(self, font: Font, extras: Dictionary | None) -> FileFace:
        if extras:
            raise OutOfTurnError
        key, package = self._keys[font.key], self._draft_package
        if key not in self.used:
            package.bring(key, font)
            program = "font" if is_embedded(font) else None
            self.used[key] = _DraftFace(font, f"{package.mark}-family-{key}", program, None)
        return self.used[key]
