"""Leaves the pages of a large SVG Print file on disk, to be parsed one at a time.

Outside comments and the like, XML has a "<" only where a tag starts. So the pages are found without parsing.
"""

import html
import io
import re
import weakref
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, NamedTuple

from fixedpage import budget
from fixedpage.containers.xml import Element, element_xml
from fixedpage.errors import InputError, Log
from fixedpage.formats.svg.names import PAGE, PAGE_SET
from fixedpage.formats.svg.read.markup import Markup, parse_markup
from fixedpage.limits import STEPS_PER_INFLATED_BYTE, Limits

_LARGE_BYTES = 1 << 20
_CHUNK_BYTES = 1 << 18
_OVERLAP_BYTES = 256
_LONGEST_TAG_BYTES = 1 << 13
_NUMBER = "unread-page"

_PREFIX = rb"(?:[\w.-]{1,64}+:)?"
_TOKEN = re.compile(rb"<(?:!--|!\[CDATA\[|\?|!ENTITY|/?%spage(?=[\s/>]))" % _PREFIX)
_ENDS = {b"<!--": re.compile(rb"-->"), b"<![CDATA[": re.compile(rb"\]\]>"), b"<?": re.compile(rb"\?>")}
_TAG = re.compile(rb"""(?>[^>"']++|"[^"]*+"|'[^']*+')*+>""")
_DECLARATION = re.compile(rb"(?:\xef\xbb\xbf)?(<\?xml\s[^>]*>)?")
_SHARED = re.compile(rb"<%s(?:style|font-face|color-profile|deviceColor)\b" % _PREFIX)
"""What is looked for in the whole file. A page that holds any of it is parsed with the rest."""
_LOCAL_LINK = re.compile(rb"""<%sa\s[^<]*?href\s*=\s*(?:"\s*#([^"]*)|'\s*#([^']*))""" % _PREFIX)


class _Place(NamedTuple):
    """Where the content of a page lies in the file."""

    start: int
    end: int
    lines_before: int = 0


class UnreadPages:
    """The pages whose elements are empty because their content is still in the file."""

    def __init__(self, file: IO[bytes], limits: Limits, declaration: bytes) -> None:
        self._file, self._limits, self._declaration = file, limits, declaration
        self.places: dict[Element, _Place] = {}
        self.link_targets: set[str] = set()
        """The fragments that their links lead to, as written."""

    def parse(self, page: Element, log: Log | None = None) -> Markup:
        """The content of a page as that of a root. Its lines are counted from the page's first."""
        start, end, lines_before = self.places[page]
        name = f"The page that starts in line {lines_before + 1}"
        self._limits.require("xml_bytes", end - start, name)
        namespaces = {
            f"xmlns:{prefix}" if prefix else "xmlns": address for prefix, address in page.nsmap.items()
        }
        opening = element_xml("svg", namespaces).removesuffix("/>").encode("ascii", "xmlcharrefreplace")
        data = b"%s%s>%s</svg>" % (self._declaration, opening, _read(self._file, start, end))
        return parse_markup(data, name, self._limits, log)


def without_pages(file: IO[bytes], limits: Limits) -> tuple[Markup, UnreadPages] | None:
    """A file with its pages left empty. None if it is small, has none, or is in any way odd."""
    with ExitStack() as temporary:
        try:
            plain = _inflated(file, limits, temporary)
            size = plain.seek(0, io.SEEK_END)
            places = list(_pages(plain)) if size >= _LARGE_BYTES else []
            found = _parse_outline(plain, places, size, limits) if places else None
        except (InputError, EOFError, zlib.error):
            found = None  # Parsing it whole will tell what is wrong.
        if found:
            weakref.finalize(found[1], temporary.pop_all().close)
    file.seek(0)
    return found


def _parse_outline(
    file: IO[bytes], places: list[_Place], size: int, limits: Limits
) -> tuple[Markup, UnreadPages] | None:
    declared = _DECLARATION.match(_read(file, 0, _OVERLAP_BYTES))
    unread = UnreadPages(file, limits, b" ".join(((declared and declared[1]) or b"").split()))
    outline, at, lines = bytearray(), 0, 0
    left: list[_Place] = []
    for start, end, _ in places:
        limits.require("xml_bytes", len(outline) + end - at, "The file")
        before, content = _read(file, at, start), _read(file, start, end)
        lines += before.count(b"\n")
        if _SHARED.search(content) or b"use-master-page" in content:
            outline += before + content
        else:
            outline += b'%s %s="%d">' % (before[:-1], _NUMBER.encode(), len(left)) + b"\n" * content.count(
                b"\n"
            )
            left.append(_Place(start, end, lines))
            for groups in _LOCAL_LINK.findall(content):
                unread.link_targets.add(html.unescape(b"".join(groups).decode(errors="replace")).strip())
        at, lines = end, lines + content.count(b"\n")
    limits.require("xml_bytes", len(outline) + size - at, "The file")
    outline += _read(file, at, size)
    markup = parse_markup(bytes(outline), "The file", limits)
    page_set = markup.root.find(PAGE_SET)
    pages = [] if page_set is None else page_set.findall(f"{PAGE}[@{_NUMBER}]")
    if len(pages) != len(left) or markup.faults:
        return None
    for page, place in zip(pages, left, strict=True):
        del page.attrib[_NUMBER]
        page.text = None
        unread.places[page] = place
    return markup._replace(size=size), unread


def _read(file: IO[bytes], start: int, end: int) -> bytes:
    file.seek(start)
    return file.read(end - start)


def _inflated(file: IO[bytes], limits: Limits, temporary: ExitStack) -> IO[bytes]:
    """The file itself, or if it is compressed a temporary one with its content."""
    if _read(file, 0, 2) != b"\x1f\x8b":
        return file
    import gzip
    from tempfile import SpooledTemporaryFile

    file.seek(0)
    plain = temporary.enter_context(SpooledTemporaryFile(_LARGE_BYTES))  # noqa: SIM115
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                limits.require("xml_bytes", plain.tell() + len(chunk), "The file")
                budget.spend(len(chunk) * STEPS_PER_INFLATED_BYTE, "The file")
                plain.write(chunk)
    except OSError:
        raise EOFError from None
    return plain


def _pages(file: IO[bytes]) -> Iterator[_Place]:
    """The content of each outermost page element. Raises `EOFError` where that cannot be told."""
    scanner = _Scanner(file)
    start = depth = 0
    while token := scanner.find(_TOKEN):
        if token in _ENDS:
            scanner.find(_ENDS[token])
        elif token == b"<!ENTITY":
            raise EOFError
        elif token.startswith(b"</"):
            depth -= 1
            if not depth:
                yield _Place(start, scanner.at - len(token))
        elif not scanner.finish_tag().endswith(b"/>"):
            depth += 1
            start = scanner.at if depth == 1 else start


class _Scanner:
    """Searches a file from start to end, holding a chunk at a time."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._chunk, self._start = b"", 0
        self.at = 0

    def _load(self) -> None:
        self._chunk, self._start = _read(self._file, self.at, self.at + _CHUNK_BYTES), self.at

    def find(self, pattern: re.Pattern[bytes]) -> bytes | None:
        """Move past the next match, which is short."""
        if not self._chunk:
            self._load()
        while not (match := pattern.search(self._chunk, self.at - self._start)):
            if len(self._chunk) < _CHUNK_BYTES:
                return None
            self.at = max(self.at, self._start + _CHUNK_BYTES - _OVERLAP_BYTES)
            self._load()
        self.at = self._start + match.end()
        return match[0]

    def finish_tag(self) -> bytes:
        """Move past the rest of a start tag."""
        if self.at - self._start > _CHUNK_BYTES - _LONGEST_TAG_BYTES:
            self._load()
        if not (match := _TAG.match(self._chunk, self.at - self._start)):
            raise EOFError
        self.at = self._start + match.end()
        return match[0]
