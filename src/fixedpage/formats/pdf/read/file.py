"""The file, opened by qpdf, with its objects as the model's plain values.

Streams come decrypted and still encoded. qpdf is never asked to decode one, so it runs no outside
program, and `filters` can hold every stream to the limits.
"""

from __future__ import annotations

import logging
import os
import re
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from decimal import Decimal
from itertools import islice, pairwise
from typing import Any, BinaryIO

import pikepdf

from fixedpage.errors import InputError, PasswordError
from fixedpage.formats.pdf.read.allowance import allowance
from fixedpage.formats.pdf.read.cache import Cache
from fixedpage.formats.pdf.read.filters import measure_flate
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.pdf.read.page_tree import PageObject, stray_pages, tree_pages
from fixedpage.formats.pdf.read.salvage import Salvage
from fixedpage.formats.pdf.read.syntax import ObjectParser
from fixedpage.limits import MAX_DAMAGED_CONTAINER_ITEMS, MAX_OBJECT_STREAMS_PROBED, MAX_PDF_SYNTAX_FAULTS
from fixedpage.model import ReadContext
from fixedpage.model.typed_values import as_integer
from fixedpage.model.values import Ref, Stream, Value, as_dictionary

_QPDF_ERRORS = (pikepdf.PikepdfError, RuntimeError, ValueError, TypeError, IndexError, OverflowError)
_CONTAINERS = (pikepdf.Dictionary, pikepdf.Stream, pikepdf.Array)
_LARGEST_SMALL_STREAM = 1 << 14

# What qpdf says when something is gone. Its other warnings are about faults that it has made good.
_LOSSES = re.compile(
    r"treating (object )?as null|treating stream as empty|giving up|error decoding stream|unexpected EOF"
    r"|unknown token while reading|EOF while reading|loop detected|not a (page|dictionary); ignoring"
    r"|non-dictionary|error reading object|not found in file after regenerating"
)
_GIVEN_UP = "giving up on reading object"
_REBUILT = "reconstruct cross-reference table"

# What qpdf logs would otherwise be printed by a program that has not set up logging.
logging.getLogger("pikepdf").addHandler(logging.NullHandler())


class Indirect(Ref):
    """A reference that does not hold on to its object."""

    __slots__ = ("_file", "number")

    def __init__(self, file: PdfFile, number: tuple[int, int]) -> None:
        self.key = f"{number[0]}_{number[1]}" if number[1] else str(number[0])
        self.number = number
        self._file = file

    @property
    def value(self) -> Value:
        return self._file.load(self.number)


class PdfFile(Objects):
    def __init__(self, file: BinaryIO, context: ReadContext) -> None:
        super().__init__(context.log, allowance(context.limits, file.seek(0, os.SEEK_END)))
        self._is_guarded = False
        self._file = file
        self._parse = ObjectParser(self._reference).parse
        self._salvage: Salvage | None = None
        self._objects: Cache[Value] = Cache(least=2000)
        self._large_streams: Cache[Value] = Cache(least=3)
        self.is_rebuilt = False
        """Its cross-reference table was broken, so objects may be gone without a trace."""
        with self.guarded():
            try:
                self.pdf = _open(file, context.password)
            except InputError:
                self._blame_object_streams(file)
                raise
            self._report()
            try:
                self.trailer = as_dictionary(self._plain(self.pdf.trailer))
                self.catalog = as_dictionary(self.trailer.get("Root"))
                self.page_objects = self._find_pages()
            except _QPDF_ERRORS as error:
                raise InputError(f"The pages of the PDF cannot be found: {_cause(error)}.") from None
        self.pages = [leaf.ref for leaf in self.page_objects]
        self.page_indices = {page.key: index for index, page in reversed(list(enumerate(self.pages)))}

    def _blame_object_streams(self, file: BinaryIO) -> None:
        """Where qpdf has given up on a stream that is too large, it only says which object it lacks."""
        file.seek(0)
        data, size = memoryview(file.read(self.limits.xml_bytes)), 0
        for start in islice(
            re.finditer(rb"(?s)/ObjStm.{0,300}?stream\r?\n", data), MAX_OBJECT_STREAMS_PROBED
        ):
            size += measure_flate(data[start.end() :], self.limits.xml_bytes)[1]
            self.limits.require("xml_bytes", size, "A stream of PDF objects")

    def _find_pages(self) -> list[PageObject]:
        if leaves := list(tree_pages(self.catalog.get("Pages"), self.damage)):
            # A wrong count is common in sound files, but in a broken one it is the only trace of a loss.
            stated = as_integer(as_dictionary(self.catalog.get("Pages")).get("Count"))
            if self.is_rebuilt and stated > len(leaves):
                self.damage(f"Only {len(leaves):,} of the PDF's {stated:,} pages were found.")
            return leaves
        found = (each for each in self.pdf.objects if isinstance(each, pikepdf.Dictionary))
        if leaves := list(stray_pages(Indirect(self, each.objgen) for each in found)):
            self.warn("The PDF's list of pages is broken. They were taken in the order of their objects.")
        return leaves

    def load(self, number: tuple[int, int]) -> Value:
        value = self._objects.find(number)
        if value is None and (value := self._large_streams.find(number)) is None:
            with self.guarded():
                try:
                    value = self._plain(self.pdf.get_object(number))
                except _QPDF_ERRORS as error:
                    self.damage(f"Object {number[0]} cannot be read: {_cause(error)}.")
            self._report()
            if self._salvage and (found := self._salvage.dictionary(number)):
                entries, is_stream = found
                if not is_stream:
                    value = entries
                elif isinstance(value, Stream):
                    value = Stream(entries, value.data)
            is_large = isinstance(value, Stream) and len(value.data) > _LARGEST_SMALL_STREAM
            cache = self._large_streams if is_large else self._objects
            cache.age()
            cache.put(number, value)
        return value

    def is_container(self, ref: Ref) -> bool:
        """Whether an object is a dictionary, stream or array. If so, it is not loaded for this."""
        if not isinstance(ref, Indirect):
            return False
        with self.guarded(), suppress(*_QPDF_ERRORS):
            if isinstance(self.pdf.get_object(ref.number), _CONTAINERS):
                return True
        return isinstance(ref.value, dict)  # it may have been salvaged

    def _plain(self, item: Any) -> Value:
        """Parsing qpdf's text of an object is several times faster than visiting each of its members."""
        if isinstance(item, pikepdf.Object):
            text = item.unparse(resolved=True)
            if text.endswith(b" R"):  # a stream is not spelled out
                return Stream(as_dictionary(self._plain(item.stream_dict)), item.read_raw_bytes())
            return self._parse(text)
        if isinstance(item, Decimal | int) and not isinstance(item, bool):
            return self._parse(format(item, "f" if isinstance(item, Decimal) else "d").encode())
        return item if isinstance(item, bool) else None

    def _reference(self, number: int, generation: int) -> Ref:
        return Indirect(self, (number, generation))

    def guarded(self) -> AbstractContextManager[None]:
        """Bound the object and cross-reference streams, which qpdf inflates by itself.

        That takes longer than loading an object, so it pays to put this around many loads.
        """
        return nullcontext() if self._is_guarded else self._guard()

    @contextmanager
    def _guard(self) -> Iterator[None]:
        most = min(self.limits.xml_bytes, 0xFFFFFFFF)
        before: dict[str, Any] = pikepdf.settings.set_qpdf_limits(
            flate_max_memory=most,
            png_max_memory=most,
            tiff_max_memory=most,
            run_length_max_memory=most,
            parser_max_errors=MAX_PDF_SYNTAX_FAULTS,
            parser_max_container_size_damaged=MAX_DAMAGED_CONTAINER_ITEMS,
        )
        self._is_guarded = True
        try:
            yield
        except InputError as error:
            self._require_within_limit(str(error))
            raise
        finally:
            self._is_guarded = False
            pikepdf.settings.set_qpdf_limits(**before)

    def _require_within_limit(self, message: str) -> None:
        if "memory limit exceeded" in message:
            raise self.limits.exceeded("xml_bytes", "A stream of PDF objects")

    def _report(self) -> None:
        try:
            reports = self.pdf.get_warnings()
        except UnicodeDecodeError:
            reports = ["unknown token while reading object"]
        for before, warning in pairwise(map(str, ["", *reports])):
            self._require_within_limit(warning)
            if _GIVEN_UP in warning and self._can_salvage(warning) and "duplicated key" in before:
                continue
            if _REBUILT in warning:
                self.is_rebuilt = True
                self.log.warn("The cross-reference table of the PDF is broken, and was rebuilt.")
            elif _LOSSES.search(warning):
                self.log.damage(f"Part of the PDF is broken: {_cause(warning)}.")

    def _can_salvage(self, warning: str) -> bool:
        if self.pdf.is_encrypted or "object stream" in warning:
            return False
        if self._salvage is None:
            table = self.pdf.get_xref_table().items()
            offsets = {number: entry.offset for number, entry in table if entry.offset is not None}
            self._salvage = Salvage(self._file, offsets, self._reference)
        return True


def _open(file: BinaryIO, password: str | None) -> pikepdf.Pdf:
    for spelling in _spellings(password or ""):
        file.seek(0)
        try:
            with warnings.catch_warnings(action="ignore"):  # of a password that was not needed
                return pikepdf.open(
                    file,
                    password=spelling,
                    access_mode=pikepdf.AccessMode.stream,
                    inherit_page_attributes=False,
                )
        except pikepdf.PasswordError:
            continue
        except _QPDF_ERRORS as error:
            if "unsupported encryption filter" in str(error):
                raise InputError("The PDF is encrypted for a certificate or a rights server.") from None
            raise InputError(f"The PDF cannot be read: {_cause(error)}.") from None
    cause = "the password is wrong" if password else "needs a password"
    raise PasswordError(f"The PDF is encrypted, and {cause}.")


def _spellings(password: str) -> list[bytes]:
    """A password is normalised UTF-8 with AES-256, and before that PDFDocEncoding or a code page (§7.6.3).

    The empty one comes last, so that one password can serve for a batch in which not all files need it.
    """
    found = []
    for encoding in ("utf-8", "pdfdoc", "cp1252"):
        for text in (password, unicodedata.normalize("NFKC", password)):
            with suppress(ValueError):
                found.append(text.encode(encoding, "surrogateescape" if encoding == "utf-8" else "strict"))
    return list(dict.fromkeys([*found, b""]))


def _cause(error: object) -> str:
    """qpdf's message, without its description of the Python file object."""
    return re.sub(r"^.*?<.*?>[:,]? *", "", str(error), count=1).strip().rstrip(".")
