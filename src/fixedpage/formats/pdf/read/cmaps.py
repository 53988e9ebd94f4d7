"""CMaps: from the bytes of a string to CIDs, and to Unicode (ISO 32000-1 §9.7.5, §9.10.3).

Adobe's predefined CMaps and character collections are taken from the tables that pdfminer.six carries.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from fixedpage.errors import InputError
from fixedpage.formats.pdf.ligature_order import VISUAL_ORDER_CMAP, is_rtl_ligature
from fixedpage.formats.pdf.read.objects import Objects
from fixedpage.formats.pdf.read.syntax import Operands, instructions
from fixedpage.limits import MAX_PDF_CMAP_ENTRIES, MAX_PDF_CMAP_RANGES
from fixedpage.model.typed_values import as_integer, as_name
from fixedpage.model.values import Name, Stream, Value, direct

_COLLECTIONS = ("CNS1", "GB1", "Japan1", "Korea1")
_LONGEST_EXPANDED = 256
_DEEPEST = 8


class _Table:
    """Codes to numbers. Long ranges are kept as ranges."""

    def __init__(self) -> None:
        self.codes: dict[int, int] = {}
        self._ranges: list[tuple[int, int, int]] = []
        self._entries = 0

    def add(self, low: int, high: int, first: int) -> None:
        if high - low < _LONGEST_EXPANDED and self._entries < MAX_PDF_CMAP_ENTRIES:
            self._entries += max(high - low, 0)
            self.codes.update({low + step: first + step for step in range(high - low + 1)})
        elif len(self._ranges) < MAX_PDF_CMAP_RANGES:
            self._ranges.append((low, high, first))
        else:
            raise InputError("A CMap has too many ranges.")

    def get(self, code: int) -> int | None:
        if code in self.codes:
            return self.codes[code]
        return next(
            (first + code - low for low, high, first in self._ranges[::-1] if low <= code <= high), None
        )


def _tagged(data: bytes) -> int:
    """Bytes as a number from which their count can still be told."""
    return int.from_bytes(b"\1" + data)


class CMap:
    def __init__(self) -> None:
        self.is_vertical = False
        self.is_identity = False
        self.name = ""
        """The predefined CMap that this is, or builds on."""
        self._has_visual_order = False
        self._spaces: list[tuple[bytes, bytes]] = []
        self._cids, self._texts = _Table(), _Table()
        self._notdefs: list[tuple[bytes, bytes, int]] = []
        self._predefined: Mapping[int, Any] = {}

    def codes(self, string: bytes) -> Iterator[bytes]:
        """Split a string into its character codes."""
        at = 0
        while at < len(string):
            yield string[at : (at := at + self._code_length(string[at : at + 4]))]

    def cid(self, code: bytes) -> int:
        found = self._cids.get(_tagged(code))
        if found is None and self.is_identity:
            return int.from_bytes(code)
        if found is None:
            found = self._walk(code)[1]
        if found is None:
            found = next((cid for low, high, cid in self._notdefs if low <= code <= high), 0)
        return found

    def text(self, code: bytes) -> str | None:
        """What a ToUnicode CMap makes of a code, whose length it often misstates."""
        found = self._texts.get(int.from_bytes(code))
        if found is None:
            number = self._cids.get(_tagged(code))
            return chr(number) if number and number < 0xD800 else None
        data = found.to_bytes((found.bit_length() + 7) // 8)[1:]
        text = data.decode("latin-1") if len(data) == 1 else data.decode("utf-16-be", "ignore")
        if self._has_visual_order and is_rtl_ligature(text):
            return text[::-1]
        return re.sub("[\0\ufffd-\uffff]", "", text) or None

    def own_text(self, code: bytes) -> str | None:
        """The code itself, if this CMap encodes Unicode."""
        form = re.match(r"Uni.*-(UCS2|UTF16|UTF32|UTF8)-", self.name)
        codec = form and {"UTF32": "utf-32-be", "UTF8": "utf-8"}.get(form[1], "utf-16-be")
        return code.decode(codec, "ignore") if codec else None

    def use(self, name: str) -> None:
        self.name, self.is_vertical = name, name.rpartition("-")[2] == "V"
        self.is_identity = name.startswith("Identity")
        if not self.is_identity:
            self._predefined = _predefined(name)

    def parse(self, data: bytes) -> None:
        for operator, operands in instructions(data):
            if operator == b"usecmap" and operands and isinstance(operands[-1], Name):
                if not operands[-1].endswith("UCS2"):
                    self.use(operands[-1])
            elif operator == b"def" and operands[-2:] == ["WMode", 1]:
                self.is_vertical = True
            elif operator == b"def" and operands[-2:] == ["CMapName", VISUAL_ORDER_CMAP]:
                self._has_visual_order = True
            elif operator == b"endcodespacerange":
                pairs = ((low, high) for low, high, _ in _ranges(operands, 2) if len(low) == len(high) <= 4)
                self._spaces = sorted([*self._spaces, *pairs][:100], key=lambda pair: len(pair[0]))
            elif operator.endswith((b"char", b"range")) and operator.startswith(b"end"):
                for low, high, target in _ranges(operands, 2 if operator.endswith(b"char") else 3):
                    self._add(operator, low, low if operator.endswith(b"char") else high, target)

    def _add(self, operator: bytes, low: bytes, high: bytes, target: object) -> None:
        first, last = int.from_bytes(low), int.from_bytes(high)
        if isinstance(target, float) and b"notdef" in operator:
            self._notdefs = [(low, high, int(target)), *self._notdefs[:MAX_PDF_CMAP_RANGES]]
        elif isinstance(target, float):
            self._cids.add(_tagged(low), _tagged(low) + last - first, max(int(target), 0))
        elif isinstance(target, bytes):
            self._texts.add(first, last, _tagged(target[:512]))
        elif isinstance(target, list):
            for code, item in zip(range(first, last + 1), target, strict=False):
                if isinstance(item, bytes):
                    self._texts.add(code, code, _tagged(item[:512]))

    def _code_length(self, start: bytes) -> int:
        for low, high in self._spaces:
            if len(low) <= len(start) and all(a <= b <= c for a, b, c in zip(low, start, high, strict=False)):
                return len(low)
        if self._predefined:
            length, cid = self._walk(start)
            return length if cid is not None or "Uni" not in self.name else len(self._unicode_unit(start))
        partial = [len(low) for low, high in self._spaces if low[0] <= start[0] <= high[0]]
        if partial:
            return partial[0]
        return len(self._spaces[0][0]) if self._spaces else 2

    def _unicode_unit(self, start: bytes) -> bytes:
        """The code of a character that the collection lacks."""
        if "UTF8" in self.name:
            return start[: 1 + (start[0] >= 0xC0) + (start[0] >= 0xE0) + (start[0] >= 0xF0)]
        return start if "UTF32" in self.name or 0xD8 <= start[0] <= 0xDB else start[:2]

    def _walk(self, start: bytes) -> tuple[int, int | None]:
        """The length of the first code according to the predefined CMap, and its CID."""
        node: Any = self._predefined
        for length, byte in enumerate(start, 1):
            node = node.get(byte)
            if not isinstance(node, dict):
                return length, node
        return len(start), None


def _ranges(operands: Operands, size: int) -> Iterator[tuple[bytes, bytes, Any]]:
    for at in range(0, len(operands) - size + 1, size):
        low, high, target = operands[at], operands[at + 1], operands[at + size - 1]
        if isinstance(low, bytes) and 0 < len(low) <= 4:
            yield low, high if isinstance(high, bytes) else low, target


def read_cmap(source: Objects, value: Value) -> CMap:
    cmap = CMap()
    chain = [direct(value)]
    while isinstance(chain[-1], Stream) and len(chain) < _DEEPEST:
        chain.append(direct(chain[-1].entries.get("UseCMap")))
    for link in reversed(chain):
        if isinstance(link, Stream):
            cmap.parse(source.data(link, "A CMap", "xml_bytes"))
            cmap.is_vertical = bool(as_integer(link.entries.get("WMode"), cmap.is_vertical))
        elif name := as_name(link):
            cmap.use(name)
    return cmap


def _predefined(name: str) -> Mapping[int, Any]:
    from pdfminer.cmapdb import CMapDB

    try:
        if re.fullmatch(r"[A-Za-z0-9-]{1,40}", name) and not name.startswith("to-"):
            return getattr(CMapDB.get_cmap(name), "code2cid", {})
    except CMapDB.CMapNotFound:
        pass
    raise InputError(f"The CMap {name} is neither embedded nor one of Adobe's.")


@cache
def collection_texts(ordering: str) -> Mapping[int, str]:
    """The character of each CID in one of Adobe's collections. Empty for any other."""
    if ordering not in _COLLECTIONS:
        return {}
    from pdfminer.cmapdb import CMapDB

    upright, vertical = (CMapDB.get_unicode_map(f"Adobe-{ordering}", mode) for mode in (False, True))
    return vertical.cid2unichr | upright.cid2unichr
