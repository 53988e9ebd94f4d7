"""Figures in Markdown: their descriptions, and on request their pictures as files."""

from __future__ import annotations

from collections.abc import Callable

from fixedpage.errors import InputError, Log
from fixedpage.formats.text.markdown_inline import destination, escaped
from fixedpage.images import Bitmap
from fixedpage.textlayout.blocks import Passage

_EXTENSIONS = {"png": "png", "jpeg": "jpg"}
_NAME_DIGITS = 16


class Figures:
    def __init__(self, save: Callable[[str, bytes], str] | None, log: Log) -> None:
        self._save, self._log = save, log
        self._addresses: dict[str, str] = {}

    def shows(self, figure: Passage) -> bool:
        return bool(figure.description or (self._save and any(each.bitmap for each in figure.pictures)))

    def markdown(self, figure: Passage) -> str:
        bitmaps = dict.fromkeys(picture.bitmap for picture in figure.pictures if picture.bitmap)
        addresses = [address for bitmap in bitmaps if (address := self._address(bitmap))]
        if not addresses and not figure.description:
            return ""
        first, *others = addresses or [""]
        return " ".join(
            [f"![{escaped(figure.description)}]({first})", *(f"![]({other})" for other in others)]
        )

    def _address(self, bitmap: Bitmap) -> str:
        """A file is named by its content, so it is saved once and replaces no other picture."""
        if self._save and bitmap.key not in self._addresses:
            try:
                file = bitmap.encoded(_EXTENSIONS)
            except InputError as error:
                self._log.damage(f"{error} It was left out.")
                self._addresses[bitmap.key] = ""
            else:
                name = f"image-{bitmap.key[:_NAME_DIGITS]}.{_EXTENSIONS[file.format]}"
                self._addresses[bitmap.key] = destination(self._save(name, file.data))
        return self._addresses.get(bitmap.key, "")
