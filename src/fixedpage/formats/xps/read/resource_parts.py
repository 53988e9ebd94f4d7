"""The fonts, images and colour profiles of a package, and the colours that use them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from fixedpage.color import Color, Profile, context_color, scrgb
from fixedpage.color.srgb import clamp
from fixedpage.containers.opc import is_external, resolve
from fixedpage.errors import InputError, Log
from fixedpage.formats.xps.package import XpsPackage
from fixedpage.formats.xps.read.font_parts import FontPart, load_font
from fixedpage.formats.xps.read.values import numbers, quoted
from fixedpage.memo import Memo

if TYPE_CHECKING:
    from fixedpage.images import Bitmap

T = TypeVar("T")

_CACHED_BYTES = 48 << 20


class ResourceParts:
    """Loads each part once while pages keep asking for it, and forgets the least recent beyond a budget."""

    def __init__(self, package: XpsPackage, log: Log) -> None:
        self._package = package
        self._log = log
        self._loaded: dict[tuple[str, ...], tuple[object, int]] = {}
        self._size = 0
        self.hexadecimal_colors = Memo(_srgb, most=4096)

    def font(self, base: str, uri: str) -> FontPart:
        name, _, face = self.locate(base, uri).partition("#")
        index = int(face) if face.isdecimal() and len(face) < 6 else 0
        return self._load(("font", name, face), lambda data: load_font(self._package, name, data, index))

    def bitmap(self, base: str, source: str) -> Bitmap:
        """`source` is a URI, or a ColorConvertedBitmap that pairs one with a profile (XPS §15.3.7)."""
        words = source.strip().removeprefix("{").removesuffix("}").split()
        if words[:1] != ["ColorConvertedBitmap"]:
            return self._bitmap(self.locate(base, source), None)
        if len(words) != 3:
            raise InputError(f"{quoted(source)} should name an image and a profile.")
        name = self.locate(base, words[1])
        try:
            return self._bitmap(name, self._profile(base, words[2]))
        except InputError as error:
            bitmap = self._bitmap(name, None)
            self._log.warn(f"{error} The image is shown without the profile {words[2]}.", base)
            return bitmap

    def _bitmap(self, name: str, profile: Profile | None) -> Bitmap:
        from fixedpage.images import Bitmap

        return self._load(
            ("image", name, profile.key if profile else ""),
            lambda data: Bitmap.load(data, self._package.limits, profile=profile, name=f"The image {name}"),
        )

    def color(self, base: str, text: str) -> Color:
        """Any of the syntaxes of XPS §15.2."""
        if text[:1] == "#":
            return self.hexadecimal_colors[text]
        text = text.strip()
        if text.startswith("sc#"):
            *alpha, red, green, blue = numbers(text[3:], 4 if text.count(",") == 3 else 3)
            return scrgb(red, green, blue, clamp(alpha[0]) if alpha else 1.0)
        words = text.split(None, 2)
        if words[:1] != ["ContextColor"] or len(words) < 3:
            return self.hexadecimal_colors[text]
        channels = [clamp(value) for value in numbers(words[2])]
        if len(channels) < 2:
            raise InputError(f"The colour {quoted(text)} has no channels.")
        alpha_value = channels.pop(0)
        try:
            return context_color(self._profile(base, words[1]), channels, alpha_value)
        except InputError as error:
            self._log.warn(f"{error} Colours that use {words[1]} are only approximate.", base, rule="M8.45")
        return context_color(None, channels, alpha_value)

    def _profile(self, base: str, uri: str) -> Profile:
        return self._load(("profile", self.locate(base, uri)), Profile.load)

    def locate(self, base: str, uri: str) -> str:
        """The name of the part that a reference in `base` means."""
        if is_external(uri.strip()):
            raise InputError(f"{quoted(uri)} is outside the package, and is never fetched.")
        return resolve(base, uri)

    def _load(self, key: tuple[str, ...], load: Callable[[bytes], T]) -> T:
        entry = self._loaded.pop(key, None)
        if entry is None:
            data = b""
            try:
                data = self._package.read(key[1])
                entry = load(data), len(data)
            except InputError as error:
                entry = str(error), 0
            self._size += entry[1]
            while self._size > _CACHED_BYTES and self._loaded:
                self._size -= self._loaded.pop(next(iter(self._loaded)))[1]
        self._loaded[key] = entry
        if isinstance(entry[0], str):
            raise InputError(entry[0])
        return entry[0]  # type: ignore[return-value]


def _srgb(text: str) -> Color:
    try:
        values = bytes.fromhex(text[1:]) if text[:1] == "#" else b""
    except ValueError:
        values = b""
    if len(values) not in (3, 4):
        raise InputError(f"{quoted(text)} is not a colour.")
    red, green, blue = values[-3:]
    return Color((red / 255, green / 255, blue / 255), values[0] / 255 if len(values) == 4 else 1.0)
