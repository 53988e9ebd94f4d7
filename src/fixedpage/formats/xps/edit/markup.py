"""Changes the attributes that name namespaces, parts and places, and no other byte of the markup."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import pairwise

from fixedpage.containers import opc
from fixedpage.containers.xml import escape_attribute, wide_encoding
from fixedpage.memo import Memo

Edit = Callable[[str, str], str | None]
"""Takes an attribute's name and value. It returns the value to write, or None to remove the attribute."""

SOURCE = "Source"
"""What it names is markup, whatever the content type says."""
LINKS = ("FixedPage.NavigateUri", "OutlineTarget")
NAMES = ("Name", "NameReference", "Marker")
COLORS = ("Fill", "Stroke", "Color")
_URIS = (SOURCE, "Source3D", "FontUri", "ImageSource", "PageURI")

CONTEXT_COLOR = re.compile(r"(\s*ContextColor\s+)(\S+)(.*)", re.DOTALL)
_CONVERTED_BITMAP = re.compile(r"\s*\{\s*ColorConvertedBitmap\s+(\S+)\s+([^\s}]+)\s*\}\s*")
_ENTITY = re.compile(r"&(?:#x0*([0-9A-Fa-f]{1,5})|#0*([0-9]{1,6})|(amp|lt|gt|quot|apos));")
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_VALUE = r"""(?:"[^"<]*+"|'[^'<]*+')"""


@cache
def _patterns(names: bool) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """What finds the next tag with an attribute of interest, and the next such attribute in a tag."""
    listed = "|".join(map(re.escape, [*_URIS, *LINKS, "Page", *(NAMES if names else ())]))
    wanted = rf"""(?:{listed}|xmlns(?::[^\s=<]++)?)\s*+=|(?:{"|".join(COLORS)})\s*+=\s*+["']\s*+[C&]"""
    wanted += r"""|xml:lang\s*+=\s*+(?:""|'')"""
    others = rf"(?>\s++(?!{wanted})[^\s=<>]++\s*+=\s*+{_VALUE})*+"
    attribute = rf"{others}(?P<whole>\s++(?P<name>[^\s=<>]++)\s*+=\s*+(?P<value>{_VALUE}))"
    no_tag = r"!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z)|\?.*?(?:\?>|\Z)"
    return re.compile(rf"<(?:{no_tag}|[^\s<>/]++{attribute})", re.DOTALL), re.compile(attribute)


def _attributes(text: str, names: bool) -> Iterator[re.Match[str]]:
    first, following = _patterns(names)
    for start in first.finditer(text):
        match = start if start["name"] else None
        while match:
            yield match
            match = following.match(text, match.end())


def _codec(data: bytes) -> tuple[str, str]:
    """A codec and an error handler that give the same bytes back, byte-order mark included."""
    codec = wide_encoding(data)
    if codec in ("utf-16", "utf-32"):
        codec += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    return (codec, "replace") if codec else ("utf-8", "surrogateescape")


def _unescaped(quoted: str) -> str:
    def character(match: re.Match[str]) -> str:
        hexadecimal, decimal, entity = match.group(1, 2, 3)
        if entity:
            return _ENTITIES[entity]
        return chr(int(hexadecimal, 16) if hexadecimal else int(decimal))

    return _ENTITY.sub(character, quoted[1:-1])


def edited(data: bytes, edit: Edit, *, names: bool = False) -> bytes:
    """The markup with `edit` applied, or `data` itself if nothing changes. `names` includes `NAMES`."""

    def replacement(key: tuple[str, str]) -> str:
        name, quoted = key
        value = _unescaped(quoted)
        new = edit(name, value)
        if new is None:
            return ""
        return quoted if new == value else f'"{escape_attribute(new)}"'

    codec = _codec(data)
    text, replacements = data.decode(*codec), Memo(replacement)
    pieces, position = [], 0
    for match in _attributes(text, names):
        new = replacements[match["name"], match["value"]]
        if new != match["value"]:
            pieces += [text[position : match.start("value" if new else "whole")], new]
            position = match.end()
    return "".join([*pieces, text[position:]]).encode(*codec) if pieces else data


def with_references(attribute: str, value: str, change: Callable[[str], str]) -> str:
    """An attribute's value with `change` applied to each reference to a part in it."""
    if attribute in COLORS and (color := CONTEXT_COLOR.fullmatch(value)):
        return color[1] + change(color[2]) + color[3]
    if attribute in _URIS and (bitmap := _CONVERTED_BITMAP.fullmatch(value)):
        image, profile = change(bitmap[1]), change(bitmap[2])
        return value if (image, profile) == bitmap.groups() else f"{{ColorConvertedBitmap {image} {profile}}}"
    return change(value) if attribute in _URIS and value.strip()[:1] not in ("", "{") else value


def resources(package: opc.Package, pages: Iterable[str]) -> dict[str, dict[str, bool]]:
    """For each page, the parts that it uses, itself or through a dictionary, and which are dictionaries.

    What the package lacks is listed too, by the name or the address that the markup gives.
    """

    def used_by(part: str) -> dict[str, bool]:
        found: dict[str, bool] = {}

        def note(attribute: str, uri: str) -> str:
            name = uri.strip()
            if not opc.is_external(name):
                path = opc.resolve(part, uri).partition("#")[0]
                name = package.find(path) or path
            found[name] = found.get(name) or attribute == SOURCE
            return uri

        data = package.read(part, "xml_bytes")
        edited(data, lambda attribute, value: with_references(attribute, value, partial(note, attribute)))
        return found

    in_dictionary = Memo(used_by)
    used = {page: used_by(page) for page in dict.fromkeys(pages)}
    total = 0
    for parts in used.values():
        dictionaries = [part for part, is_dictionary in parts.items() if is_dictionary]
        for dictionary in filter(package.find, dictionaries):
            total += len(in_dictionary[dictionary])
            package.limits.require("nodes", total, "The list of the pages' resources")
            for part in in_dictionary[dictionary]:
                parts.setdefault(part, False)
    return used


def pieces(data: bytes, tag: str) -> list[bytes]:
    """The markup cut in front of each element of that name but the first."""
    codec = _codec(data)
    text = data.decode(*codec)
    starts = [match.start() for match in re.finditer(rf"<(?:[^\s<>:]++:)?{tag}[\s/>]", text)]
    return [text[start:end].encode(*codec) for start, end in pairwise([0, *starts[1:], len(text)])]
