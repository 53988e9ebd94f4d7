"""`Bitmap`: an image that is known by its content and decoded only on demand."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

from fixedpage.color import Profile, profile_space
from fixedpage.errors import InputError
from fixedpage.images.file import DEFAULT_DPI, Header, ImageFile, ImageFormat, detect
from fixedpage.images.samples import Planes
from fixedpage.limits import DEFAULT_LIMITS, Limits

if TYPE_CHECKING:
    from PIL.Image import Image


class _Reader(Protocol):
    """A module of `fixedpage.images.read`."""

    def header(self, data: bytes) -> Header: ...
    def planes(self, data: bytes, profile: Profile | None) -> Planes: ...


def _reader(format: ImageFormat) -> _Reader:
    module = "pillow_formats" if format in ("gif", "bmp", "webp") else format
    return cast(_Reader, import_module(f"fixedpage.images.read.{module}"))


@dataclass(frozen=True, slots=True)
class Bitmap:
    """An image. Make one with `load`, `from_planes` or `from_pillow`. Equal keys mean equal bitmaps."""

    key: str
    """A hash of the content, with the profile that overrides its own."""
    width: int = field(compare=False)
    height: int = field(compare=False)
    dpi: tuple[float, float] = field(compare=False)
    has_alpha: bool = field(compare=False)
    _source: ImageFile | Planes = field(compare=False, repr=False)
    _profile: Profile | None = field(default=None, compare=False, repr=False)
    _name: str = field(default="The image", compare=False, repr=False)

    @classmethod
    def load(
        cls,
        data: bytes,
        limits: Limits = DEFAULT_LIMITS,
        *,
        profile: Profile | None = None,
        name: str = "The image",
    ) -> Bitmap:
        """Read the header of an image file. `profile` overrides the file's own, and must fit its channels."""
        data = bytes(data)
        format = detect(data)
        if format is None:
            raise InputError(f"{name} is in no known image format." if data else f"{name} is empty.")
        with _naming_errors(name):
            header = _reader(format).header(data)
            if profile:
                profile_space(profile, header.channels)
        _require_size(header.width, header.height, limits, name)
        digest = hashlib.sha256(data)
        if profile:
            digest.update(profile.key.encode())
        return cls(digest.hexdigest()[:32], *header[:4], ImageFile(data, format), profile, name)

    @classmethod
    def from_planes(
        cls, planes: Planes, limits: Limits = DEFAULT_LIMITS, *, dpi: tuple[float, float] = DEFAULT_DPI
    ) -> Bitmap:
        digest = hashlib.sha256(repr((planes.color_key, planes.matte, dpi)).encode())
        for plane in filter(None, (planes.color, planes.alpha)):
            _require_size(plane.width, plane.height, limits, "The image")
            digest.update(repr((plane, len(plane.data))).encode())
            digest.update(plane.data)
        has_alpha = planes.alpha is not None or planes.color_key is not None
        return cls(digest.hexdigest()[:32], planes.color.width, planes.color.height, dpi, has_alpha, planes)

    @classmethod
    def from_pillow(cls, image: Image) -> Bitmap:
        from fixedpage.images.read.pillow_formats import pillow_dpi, pillow_planes

        return cls.from_planes(pillow_planes(image, None), dpi=pillow_dpi(image))

    @property
    def file(self) -> ImageFile | None:
        """The file that this was loaded from."""
        return self._source if isinstance(self._source, ImageFile) else None

    def planes(self) -> Planes:
        """The image in spaces and encodings that PDF can hold. Raises `InputError` if it is broken.

        The result is not kept, so that a bitmap stays as small as its file.
        """
        from fixedpage.images.pdf_compatibility import portable

        with _naming_errors(self._name):
            return portable(self._stored())

    def pillow(self, *, smooth: bool = True) -> Image:
        """The pixels in sRGB, in mode L, RGB or RGBA. Alpha finer than the colour gives its size to both."""
        from fixedpage.images.pixels import to_pillow

        with _naming_errors(self._name):
            return to_pillow(self._stored(), smooth=smooth)

    def encoded(self, formats: Collection[str]) -> ImageFile:
        """The image as a file: its own data if one of `formats` shows that faithfully, else PNG.

        The file states `dpi` as exactly as its format can: PNG counts whole pixels per metre, JPEG per inch.
        """
        from fixedpage.images.export import export

        with _naming_errors(self._name):
            return export(None if self._profile else self.file, self._stored, self.dpi, formats)

    def _stored(self) -> Planes:
        if isinstance(self._source, Planes):
            return self._source
        return _reader(self._source.format).planes(self._source.data, self._profile)


@contextmanager
def _naming_errors(name: str) -> Iterator[None]:
    """Put the image's name into the sentence of an error."""
    try:
        yield
    except InputError as error:
        sentence = str(error)
        if sentence.startswith("The image "):
            raise InputError(name + sentence.removeprefix("The image")) from None
        raise InputError(f"{name} cannot be shown. {sentence}") from None


def _require_size(width: int, height: int, limits: Limits, name: str) -> None:
    if width < 1 or height < 1:
        raise InputError(f"{name} has no pixels.")
    limits.require("pixels", width * height, name)
