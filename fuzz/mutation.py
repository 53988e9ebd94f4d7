"""Mutations that keep a file's outer layers sound, so that the change reaches the code behind them."""

import copy
import random
import re
import zipfile
import zlib
from collections import defaultdict

from lxml import etree

from tests.support import mars, xps

EDGES = f"""0 -0 1 -1 2 3 .5 -.5 7 16 90 180 255 256 360 1000 32768 65535 65536 1114112 2147483648 -2147483649
    99999999999999999999 .0000001 .00000000000000000001 1e-9 1e-30 1e-160 5e-324 1e9 1e15 9e29 -9e29 1e38
    1e160 1e308 -1e308 1e999 NaN inf \u0663 \u00b2
    {"9" * 29}.0 {"9" * 200}.0 {"9" * 400} .{"0" * 200}1 {"1" * 4400}""".encode().split()
ODD_VALUES = [
    *b"null true 0 -1 1.5 () (\xfe\xff\xd8\0) (\0\xff) / /#ff /#01".split(),
    *b"[] [[]] [null] [0] [/A] <<>> <</A/B>>".split(),
    *(b"%d 0 R" % number for number in (1, 2, 3, 10, 100, 101, 102)),
]

_NUMBER = re.compile(rb"-?(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?")
_WORD = re.compile(rb"[A-Za-z][\w*-]*")
_TOKEN = re.compile(rb"[\w.#%-]+|\S")
_OBJECT = re.compile(rb"(\d+) 0 obj\s(.*?)(?:stream\r?\n(.*?)\n?endstream)?\sendobj", re.DOTALL)
_SIMPLE = rb"\d+ 0 R|/[\w#+-]*|\[[^\[\]]*\]|\([^()]*\)|<<[^<>]*>>|[-.\d]+|true|false"
_VALUE = re.compile(_SIMPLE)
_ENTRY = re.compile(rb"/\w+\s*(?:%b)" % _SIMPLE)
_OPERATION = re.compile(rb"(?:(?:%b)\s*)*+[A-Za-z'\"][\w*]*" % _SIMPLE)
_PARSER = etree.XMLParser(resolve_entities=False, recover=True)
_BAD_ARCHIVE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError, OverflowError)


class Mutator:
    """Grafts come from `corpus` and `words`. `raw` is the fuzzer's own mutation of bytes."""

    def __init__(self, corpus, words, raw):
        self.random = random.Random(0)
        self._pick = self.random.choice
        self._words = words
        self._raw = raw
        self._parts = defaultdict(list)
        self._elements = defaultdict(list)
        self._attributes = defaultdict(list)
        self._values = defaultdict(list)
        self._pieces = defaultdict(set)
        for data in corpus:
            for name, part in (_unzipped(data) or {"": data}).items():
                self._learn(name, part)
        self._pieces = {pattern: sorted(found) for pattern, found in self._pieces.items()}

    def _learn(self, name, data):
        self._parts[name.rpartition(".")[2]].append(data)
        if (root := _parsed(data)) is None:
            for pattern in (_TOKEN, _ENTRY, _OPERATION) if not name else ():
                self._pieces[pattern].update(pattern.findall(data))
            return
        for element in root.iter("{*}*"):
            self._elements[root.tag].append(element)
            self._elements[None].append(element)
            self._attributes[element.tag] += element.items()
            for key, value in element.items():
                self._values[key].append(value)

    def _chance(self, share):
        return self.random.random() < share

    def _replace(self, pattern, data, new):
        """Put `new(old)` for one match."""
        if not (matches := list(pattern.finditer(data))):
            return self._raw(data)
        match = self._pick(matches)
        return data[: match.start()] + new(match[0]) + data[match.end() :]

    def _piece(self, pattern):
        return self._pick(self._pieces.get(pattern) or self._words)

    def _numbers(self, data):
        """Put one extreme in several places, as it takes to scale both axes or to overflow a product."""
        edge, share = self._pick(EDGES)[:210], self._pick([0.2, 0.5, 1])
        return _NUMBER.sub(lambda old: edge if float(old[0]) and self._chance(share) else old[0], data)

    def text(self, data):
        if len(data) < 300 and self._chance(0.15):
            return self._numbers(data)
        pattern, new = self._pick(
            [
                *[(_NUMBER, lambda old: self._pick(EDGES))] * 4,
                (_NUMBER, lambda old: self._pick(_NUMBER.findall(data))),
                (_WORD, lambda old: self._pick(self._words)),
                (_TOKEN, lambda old: self._pick([b"", old * 2, self._piece(_TOKEN)])),
            ]
        )
        return self._raw(data) if self._chance(0.25) else self._replace(pattern, data, new)

    def markup(self, data):
        if (root := _parsed(data)) is None or self._chance(0.04):
            return self._raw(data)
        elements = list(root.iter("{*}*"))
        element = self._pick(elements)
        try:
            if self._chance(0.3):
                self._change_tree(element, self._pick(elements), root)
            else:
                self._change_attribute(element, self._pick(elements))
        except ValueError:  # XML cannot hold it
            return self.text(data)
        return etree.tostring(root, encoding="utf-8")

    def _change_tree(self, element, other, root):
        graft = copy.deepcopy(self._pick(self._elements[root.tag] or self._elements[None] or [other]))
        match self.random.randrange(7):
            case 0 if element is not root:
                element.getparent().remove(element)
            case 1:
                element.append(copy.deepcopy(other))
            case 2 if element is not root:
                element.tag = graft.tag
            case 3 if element.text:
                element.text = self._string(element.text)
            case 4:
                element.append(graft)
            case _:
                (element if self._chance(0.5) else root).extend(list(graft) or [graft])

    def _change_attribute(self, element, other):
        known = self._attributes[self._pick([element.tag, element.tag, other.tag])]
        if not element.attrib or self._chance(0.3):
            word = self._pick(self._words).decode()
            element.set(*self._pick(known) if known and self._chance(0.7) else (word, self._string("1")))
            return
        key, value = self._pick(element.items())
        match self.random.randrange(10):
            case 0:
                del element.attrib[key]
            case 1:
                element.set(key, self._pick(self._values[key] or [""]))
            case 2:
                element.set(key, self._pick(["", " ", *other.values(), f"#{other.get('id')}"]))
            case _:
                element.set(key, self._string(value))

    def _string(self, text):
        return self.text(text.encode()).decode("utf-8", "ignore")

    def damaged(self, data):
        """What disks and transfers do to a file of any format, so that it has to be salvaged."""
        at, length = self.random.randrange(len(data) + 1), self._pick([1, 4, 30, 512])
        match self.random.randrange(8):
            case 0 | 1:
                return data[:at]
            case 2:
                return data[:at] + data[at + length :]
            case 3:
                return data[:at] + bytes(length) + data[at + length :]
            case 4:
                return data[:at] + data[max(at - length, 0) :]
            case 5:
                return self._raw(data)
            case _:
                return self._binary(data)

    def archive(self, data):
        if not (parts := _unzipped(data)) or self._chance(0.05):
            return self._raw(data)
        weights = [8 if name.endswith((".fpage", ".svg")) else 1 if "/_rels" in name else 2 for name in parts]
        (name,) = self.random.choices(list(parts), weights)
        match self.random.randrange(40):
            case 3 | 4:
                parts[name] = self.damaged(parts[name])
            case 0 | 5:
                del parts[name]
            case 1:
                parts[self._string(name).replace("\0", "") or name] = parts.pop(name)
            case 2:
                parts[name] = self._pick(self._parts[name.rpartition(".")[2]] or [b""])
            case _:
                parts[name] = (
                    self.markup(parts[name]) if b"<" in parts[name][:4] else self._binary(parts[name])
                )
        return mars.zipped({name.removeprefix("/"): part for name, part in parts.items()})

    def _binary(self, data):
        """Offsets in fonts, images and profiles survive if nothing moves."""
        if not data or self._chance(0.3):
            return self._raw(data)
        at = self.random.randrange(len(data))
        new = self._pick([b"\0", b"\0\0\0\0", b"\xff\xff", b"\x7f", b"\x80", b"\1", self.random.randbytes(1)])
        return data[:at] + new + data[at + len(new) :]

    def pdf(self, data):
        objects = {
            int(match[1]): [match[2], match[3]] for match in _OBJECT.finditer(data) if len(match[1]) < 6
        }
        if not objects or self._chance(0.03):
            return self._raw(data)
        chosen = self._pick([each for number, each in objects.items() for _ in range(1 if number < 3 else 4)])
        if chosen[1] is None or self._chance(0.4 if len(chosen[0]) > 20 else 0.03):
            chosen[0] = self._dictionary(chosen[0])
        elif not chosen[1].isascii():
            chosen[1] = self._binary(chosen[1])
        elif self._chance(0.5):
            new = self._piece(_OPERATION)
            chosen[1] = self._replace(
                _OPERATION, chosen[1], lambda old: self._pick([new, new + b" " + old, b""])
            )
        else:
            chosen[1] = self.text(chosen[1])
        return _pdf_file(objects, data.rpartition(b"trailer")[2].partition(b"startxref")[0])

    def _dictionary(self, data):
        odd, name, entry = self._pick(ODD_VALUES), b"/" + self._pick(self._words), self._piece(_ENTRY)
        pattern, new = self._pick(
            [
                *[(_NUMBER, lambda old: self._pick(EDGES))] * 2,
                (_ENTRY, self._numbers),
                (_VALUE, lambda old: b" %b " % self._pick([odd, name])),
                (_ENTRY, lambda old: _WORD.sub(rb"\g<0> \0", old, count=1).partition(b"\0")[0] + odd),
                (_ENTRY, lambda old: self._pick([b"", old + entry, entry, old + name + b" " + odd])),
            ]
        )
        return self._replace(pattern, data, new)


def _parsed(data):
    try:
        return etree.fromstring(data, _PARSER) if b"<" in data[:4] else None
    except etree.XMLSyntaxError:
        return None


def _unzipped(data):
    try:
        return xps.parts_of(data)
    except _BAD_ARCHIVE:
        return None


def _pdf_file(objects, trailer):
    file, rows = b"%PDF-1.7\n", b"0 1\n0000000000 65535 f \n"
    for number, (body, stream) in sorted(objects.items()):
        if stream is not None:
            body = (
                re.sub(rb"/Length \d+", b"/Length %d" % len(stream), body) + b"stream\n%b\nendstream" % stream
            )
        rows += b"%d 1\n%010d 00000 n \n" % (number, len(file))
        file += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    return b"%bxref\n%btrailer%bstartxref\n%d\n%%%%EOF\n" % (file, rows, trailer[:400], len(file))
