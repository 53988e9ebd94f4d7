"""The files that a document holds, under names that are safe to write."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from fixedpage.errors import InputError, Log
from fixedpage.images import Bitmap
from fixedpage.images.file import detect
from fixedpage.model import Attachment, Document, Image, Node, Tile
from fixedpage.model.traversal import paints, placed_nodes

_EXTENSIONS = {"jpeg": "jpg", "tiff": "tif"}
_FONT_STARTS = (b"\0\1\0\0", b"OTTO", b"true", b"ttcf", b"wOFF", b"wOF2")
_FONT_NAME = re.compile(r"(?i)\.(odttf|ttf|otf|ttc|_sfnt)$")
_UNSAFE = re.compile(r'[<>:"|?*]')
_WINDOWS_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$)\s*(\.|$)")
_LONGEST_NAME = 160


def embedded_files(document: Document, indices: Iterable[int], log: Log) -> Iterator[tuple[str, bytes]]:
    """The name and content of each image on these pages, and then of each attachment."""
    seen: set[str] = set()
    for index in indices:
        new = {each.key: each for each in _bitmaps(document.page(index).children) if each.key not in seen}
        seen.update(new)
        for number, bitmap in enumerate(new.values(), 1):
            try:
                file = bitmap.file or bitmap.encoded(("png", "jpeg"))
            except InputError as error:
                log.damage(f"{error} It was left out.")
            else:
                yield (
                    f"page-{index + 1}-image-{number}.{_EXTENSIONS.get(file.format, file.format)}",
                    file.data,
                )
    for attachment in document.attachments():
        if _is_font(attachment):
            log.warn(f"The {attachment.kind} {attachment.name} is or may be a font, and was not saved.")
        elif attachment.kind != "foreign":
            yield safe_name(attachment.name) or attachment.kind, attachment.data


def _bitmaps(nodes: Iterable[Node]) -> Iterator[Bitmap]:
    masks = {}
    for node, _, groups in placed_nodes(nodes):
        masks.update({id(group): group.mask for group in groups if group.mask})
        if isinstance(node, Image):
            yield node.bitmap
        for paint in paints(node):
            if isinstance(paint, Tile):
                yield from _bitmaps(paint.children)
    for mask in masks.values():
        yield from _bitmaps(mask.children)


def _is_font(attachment: Attachment) -> bool:
    """A package can call any of its parts a thumbnail or a model. What an author attached is theirs."""
    if attachment.kind == "thumbnail":
        return detect(attachment.data) is None
    is_like_font = attachment.data.startswith(_FONT_STARTS) or bool(_FONT_NAME.search(attachment.name))
    return attachment.kind == "model" and is_like_font


def safe_name(name: str) -> str:
    """A name that is one plain, visible file on every system. It may be empty."""
    name = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    name = _UNSAFE.sub("_", "".join(c if c.isprintable() else "_" for c in name))
    name = name.encode()[-_LONGEST_NAME:].decode(errors="ignore").lstrip(".-~ ").rstrip(". ")
    return "_" + name if _WINDOWS_DEVICE.match(name) else name
