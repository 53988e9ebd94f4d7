"""The kernel of `xml_scan`. It takes only markup that is plainly well-formed, and leaves the rest to lxml."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from cpython.unicode cimport PyUnicode_DecodeLatin1, PyUnicode_DecodeUTF8
from libc.string cimport memcmp, memset

from fixedpage.geometry._decimals cimport Cursor, peek

import re
from sys import intern

from fixedpage.containers.xml import XML_NAMESPACE, charge_for_parsing

twins = {}

cdef enum:  # kinds of byte
    NAME_START = 1
    NAME = 2
    SPACE = 4
    ESCAPED = 8  # "&", and white space that a value turns into a space
    NOT_ASCII = 16
    ENDS_VALUE = 32  # quotes, "<", and what XML forbids

cdef enum:
    MAX_NAMES = 200
    NAME_SLOTS = 512
    MAX_DEPTH = 256
    MAX_BYTES = 1 << 30

cdef unsigned char KINDS[256]
for byte in range(256):
    character = chr(byte)
    KINDS[byte] = (
        NOT_ASCII * (byte > 127)
        | (NAME_START | NAME) * (byte < 128 and (character.isalpha() or character == "_"))
        | NAME * (character in "0123456789.-:")
        | SPACE * (character in " \t\r\n")
        | ESCAPED * (character in "&\t\r\n")
        | ENDS_VALUE * (character in "\"'<" or (byte < 32 and character not in "\t\r\n"))
    )

_DECLARATION = re.compile(
    rb"""<\?xml version=(["'])1\.0\1(?: encoding=(["'])(?i:(utf-8|utf-16))\2)?"""
    rb"""(?: standalone=(["'])(?:yes|no)\4)? ?\?>"""
)
_PREFIX_OR_LOCAL_NAME = re.compile(r"[A-Za-z_][\w.-]{0,100}", re.ASCII)
_NAMESPACE_NAME = re.compile(r"http://schemas\.[a-z.]+/[\w./-]+", re.ASCII)
_REFERENCE = re.compile(r"&(?:(amp|lt|gt|quot|apos)|#([0-9]{1,7})|#x([0-9a-fA-F]{1,6}));|\r\n|[\t\r\n&]")
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}


class _Unusual(Exception):
    """The markup is wrong, or has something that only lxml knows."""


def scan(bytes data, name, limits):
    if len(data) <= min(limits.xml_bytes, 4 * limits.nodes, MAX_BYTES):
        try:
            table = _Scanner(_as_utf8(data), min(limits.depth, MAX_DEPTH)).scan()
        except (_Unusual, UnicodeError):
            pass
        else:
            charge_for_parsing(data, name)
            return (<Table>table).element(0)
    return twins["scan"](data, name, limits)


cdef bytes _as_utf8(bytes data):
    """Without its byte order mark and declaration, which holds no line break."""
    encoding = b"utf-8"
    if data.startswith((b"\xff\xfe<\0", b"\xfe\xff\0<")):
        data, encoding = data.decode("utf-16").encode(), b"utf-16"
    elif data.startswith(b"\xef\xbb\xbf"):
        data = data[3:]
    if declaration := _DECLARATION.match(data):
        if (declaration[3] or encoding).lower() != encoding:
            raise _Unusual
        data = data[declaration.end():]
    return data


def _replacement(match):
    entity, decimal, hexadecimal = match.groups()
    if entity:
        return _ENTITIES[entity]
    if not (decimal or hexadecimal):
        if match[0] == "&":
            raise _Unusual
        return " "
    code = int(decimal) if decimal else int(hexadecimal, 16)
    if not (code in (9, 10, 13) or 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE or 0x10000 <= code < 0x110000):
        raise _Unusual
    return chr(code)


cdef class Table:
    """The elements of a document in their order, and their attributes, as places in its bytes."""

    def __dealloc__(self):
        PyMem_Free(self.rows)
        PyMem_Free(self.attributes)

    cdef Row* row(self, int index) except NULL:
        if not 0 <= index < self.row_count:
            raise IndexError(index)
        return &self.rows[index]

    cdef Attribute* attribute(self, Row* row, int number) except NULL:
        if not (0 <= number < row.attribute_count and row.first_attribute + number < self.attribute_count):
            raise IndexError(number)
        return &self.attributes[row.first_attribute + number]

    cdef Cursor cursor(self, Attribute* attribute) noexcept:
        """Over the value as it is written, with its references and line breaks."""
        return Cursor(self.data, attribute.end, attribute.start)

    cdef str value(self, Attribute* attribute):
        cdef const char* start = <const char*>self.data + attribute.start
        cdef str text
        if attribute.kinds & NOT_ASCII:
            text = PyUnicode_DecodeUTF8(start, attribute.end - attribute.start, NULL)
        else:
            text = PyUnicode_DecodeLatin1(start, attribute.end - attribute.start, NULL)
        return _REFERENCE.sub(_replacement, text) if attribute.kinds & ESCAPED else text

    cdef ScannedElement element(self, int index):
        cdef ScannedElement element = ScannedElement.__new__(ScannedElement)
        element.table = self
        element.index = index
        return element


@cython.freelist(16)
cdef class ScannedElement:
    """As much of lxml's element as a reader needs."""

    @property
    def tag(self):
        return self.table.names[self.table.row(self.index).name]

    @property
    def sourceline(self):
        """Counted from the last line that was asked for, so that many warnings stay cheap."""
        table = self.table
        place = table.row(self.index).tag_end
        table.lines_counted += table.data.count(b"\n", table.counted_to, place)
        table.lines_counted -= table.data.count(b"\n", place, table.counted_to)
        table.counted_to = place
        return table.lines_counted + 1

    def items(self):
        cdef Table table = self.table
        cdef Row* row = table.row(self.index)
        cdef Attribute* attribute
        pairs = []
        for number in range(row.attribute_count):
            attribute = table.attribute(row, number)
            pairs.append((table.names[attribute.name], table.value(attribute)))
        return pairs

    def values(self):
        return [value for _, value in self.items()]

    def get(self, name, default=None):
        cdef Table table = self.table
        cdef Row* row = table.row(self.index)
        for number in range(row.attribute_count):
            if table.names[table.attribute(row, number).name] == name:
                return table.value(table.attribute(row, number))
        return default

    def iter(self, str tag=None):
        """Itself and its descendants. A `tag` has the form "{*}Name"."""
        found = [self.table.element(index) for index in range(self.index, self.table.row(self.index).after)]
        if tag is not None:
            found = [each for each in found if each.tag.rpartition("}")[2] == tag.removeprefix("{*}")]
        return iter(found)

    def __len__(self):
        return self.table.row(self.index).child_count

    def __iter__(self):
        cdef int child = self.index + 1
        children = []
        while child < self.table.row(self.index).after:
            children.append(self.table.element(child))
            child = self.table.row(child).after
        return iter(children)

    def __getitem__(self, int number):
        if number == 0 and len(self):
            return self.table.element(self.index + 1)
        return list(self)[number]

    def __eq__(self, other):
        if not isinstance(other, ScannedElement):
            return False
        return self.table is (<ScannedElement>other).table and self.index == (<ScannedElement>other).index

    def __hash__(self):
        return self.index


ctypedef struct Spelling:
    # A name as it is written. `size` is 0 in a free slot.
    int start
    int size
    int as_tag  # an index of `Table.names`, or UNRESOLVED
    int as_attribute

cdef enum:
    UNRESOLVED = -1


cdef inline int kind_at(const Cursor* cursor) noexcept:
    return KINDS[cursor.data[cursor.at]] if 0 <= cursor.at < cursor.size else ENDS_VALUE


cdef void* with_room(void* items, int count, size_t item_size) except NULL:
    """An array that has room for one more. It doubles whenever its count reaches a power of two."""
    if count & (count - 1) == 0:
        items = PyMem_Realloc(items, 2 * max(count, 1) * item_size)
        if items == NULL:
            raise MemoryError
    return items


@cython.final
cdef class _Scanner:
    cdef Table table
    cdef Cursor cursor
    cdef int max_depth, spelling_count
    cdef Spelling spellings[NAME_SLOTS]
    cdef int last_row_with[MAX_NAMES]  # for each name, so as to find an attribute that is given twice
    cdef dict indices  # of `table.names`
    cdef dict namespaces  # by prefix, with "" for the default

    def __init__(self, bytes data, int max_depth):
        self.table = Table.__new__(Table)
        self.table.data = data
        self.table.names = []
        self.cursor = Cursor(data, len(data), 0)
        self.max_depth = max_depth
        self.indices = {}
        self.namespaces = {"xml": XML_NAMESPACE}
        memset(self.last_row_with, -1, sizeof(self.last_row_with))

    def scan(self):
        self.skip_to_tag()
        self.element(1)
        self.skip_to_tag()
        if self.cursor.at != self.cursor.size:
            raise _Unusual
        return self.table

    cdef inline bint skip_space(self) noexcept:
        cdef Py_ssize_t start = self.cursor.at
        while kind_at(&self.cursor) & SPACE:
            self.cursor.at += 1
        return self.cursor.at > start

    cdef inline bint take(self, char byte) noexcept:
        if peek(&self.cursor) != byte:
            return False
        self.cursor.at += 1
        return True

    cdef inline int expect(self, char byte) except -1:
        if not self.take(byte):
            raise _Unusual
        return 0

    cdef inline bint is_at(self, const char* text, Py_ssize_t size) noexcept:
        return self.cursor.at + size <= self.cursor.size and not memcmp(self.cursor.data + self.cursor.at, text, size)

    cdef int skip_to_tag(self) except -1:
        """Pass white space, and comments in ASCII."""
        self.skip_space()
        while self.is_at(b"<!--", 4):
            self.cursor.at += 4
            while not self.is_at(b"--", 2):
                if not (32 <= peek(&self.cursor) < 127 or kind_at(&self.cursor) & SPACE):
                    raise _Unusual
                self.cursor.at += 1
            self.cursor.at += 2
            self.expect(c'>')
            self.skip_space()
        return 0

    cdef int element(self, int depth) except -1:
        cdef Table table = self.table
        cdef int index = table.row_count
        cdef dict outer_namespaces = self.namespaces
        if depth > self.max_depth:
            raise _Unusual
        self.expect(c'<')
        cdef int tag = self.spelling()

        # The start tag. Names are resolved at its end, since any attribute may declare a namespace.
        table.rows = <Row*>with_room(table.rows, index, sizeof(Row))
        table.rows[index] = Row(0, table.attribute_count, 0, 0, 0, 0)
        table.row_count += 1
        while self.skip_space() and kind_at(&self.cursor) & NAME_START:
            self.attribute(index)
        self.resolve_names(index, tag)
        table.row(index).tag_end = self.cursor.at

        if not self.take(c'/'):
            self.expect(c'>')
            self.skip_to_tag()
            while not self.is_at(b"</", 2):
                self.element(depth + 1)
                table.row(index).child_count += 1
                self.skip_to_tag()
            self.cursor.at += 2
            if self.spelling() != tag:
                raise _Unusual
            self.skip_space()
        self.expect(c'>')
        table.row(index).after = table.row_count
        if self.namespaces is not outer_namespaces:
            self.set_namespaces(outer_namespaces)
        return 0

    cdef int attribute(self, int index) except -1:
        cdef Table table = self.table
        cdef Attribute found
        cdef int quote
        cdef bint is_declaration = self.is_at(b"xmlns", 5)
        found.name = self.spelling()
        self.skip_space()
        self.expect(c'=')
        self.skip_space()
        quote = peek(&self.cursor)
        if quote != c'"' and quote != c"'":
            raise _Unusual

        # A local cursor stays in registers.
        cdef Cursor cursor = self.cursor
        cdef int kind, kinds = 0
        cursor.at += 1
        found.start = cursor.at
        while True:
            kind = kind_at(&cursor)
            if kind & ENDS_VALUE:
                if peek(&cursor) == quote:
                    break
                if peek(&cursor) != c'"' and peek(&cursor) != c"'":
                    raise _Unusual
            kinds |= kind
            cursor.at += 1
        found.end = cursor.at
        found.kinds = kinds
        self.cursor.at = cursor.at + 1

        if kinds & (NOT_ASCII | ESCAPED):
            value = table.value(&found)  # which raises for bad UTF-8 and bad references
            if "\ufffe" in value or "\uffff" in value:
                raise _Unusual
        if is_declaration:
            return self.declare(self.written(found.name), table.value(&found))
        table.attributes = <Attribute*>with_room(table.attributes, table.attribute_count, sizeof(Attribute))
        table.attributes[table.attribute_count] = found
        table.attribute_count += 1
        table.row(index).attribute_count += 1
        return 0

    cdef int declare(self, str attribute, str uri) except -1:
        """Only a prefix that is not bound yet is taken, which also rules out one that is declared twice."""
        keyword, colon, prefix = attribute.partition(":")
        is_sound = keyword == "xmlns" and (not colon or _PREFIX_OR_LOCAL_NAME.fullmatch(prefix))
        if not is_sound or prefix in self.namespaces or prefix == "xmlns" or not _NAMESPACE_NAME.fullmatch(uri):
            raise _Unusual
        return self.set_namespaces({**self.namespaces, prefix: uri})

    cdef int set_namespaces(self, dict namespaces) except -1:
        self.namespaces = namespaces
        for slot in range(NAME_SLOTS):
            self.spellings[slot].as_tag = self.spellings[slot].as_attribute = UNRESOLVED
        return 0

    cdef int spelling(self) except -1:
        """Read a name, and give its slot in `spellings`."""
        cdef Cursor cursor = self.cursor
        cdef int start = cursor.at
        cdef unsigned int slot = 0
        cdef Spelling* known
        while kind_at(&cursor) & NAME:
            slot = slot * 31 + peek(&cursor)
            cursor.at += 1
        self.cursor.at = cursor.at
        cdef int size = cursor.at - start
        if size == 0:
            raise _Unusual
        while True:
            slot %= NAME_SLOTS
            known = &self.spellings[slot]
            if known.size == size and not memcmp(cursor.data + known.start, cursor.data + start, size):
                return slot
            if known.size == 0:
                break
            slot += 1
        self.spelling_count += 1
        if self.spelling_count >= MAX_NAMES:
            raise _Unusual
        known[0] = Spelling(start, size, UNRESOLVED, UNRESOLVED)
        return slot

    cdef str written(self, int slot):
        cdef Spelling* spelling = &self.spellings[slot % NAME_SLOTS]
        return self.table.data[spelling.start : spelling.start + spelling.size].decode()

    cdef int resolve_names(self, int index, int tag) except -1:
        cdef Row* row = self.table.row(index)
        cdef Spelling* spelling = &self.spellings[tag % NAME_SLOTS]
        cdef Attribute* attribute
        if spelling.as_tag == UNRESOLVED:
            spelling.as_tag = self.resolved(tag, self.namespaces.get(""))
        row.name = spelling.as_tag
        for number in range(row.attribute_count):
            attribute = self.table.attribute(row, number)
            spelling = &self.spellings[attribute.name % NAME_SLOTS]
            if spelling.as_attribute == UNRESOLVED:
                spelling.as_attribute = self.resolved(attribute.name, None)
            attribute.name = spelling.as_attribute
            if self.last_row_with[attribute.name] == index:
                raise _Unusual
            self.last_row_with[attribute.name] = index
        return 0

    cdef int resolved(self, int slot, default_namespace) except -1:
        """The index of the name as lxml spells it, which is below MAX_NAMES."""
        prefix, colon, local = self.written(slot).rpartition(":")
        if not _PREFIX_OR_LOCAL_NAME.fullmatch(local) or (colon and (not prefix or prefix not in self.namespaces)):
            raise _Unusual
        namespace = self.namespaces[prefix] if colon else default_namespace
        name = intern(f"{{{namespace}}}{local}" if namespace else local)
        if name not in self.indices:
            if len(self.indices) == MAX_NAMES:
                raise _Unusual
            self.indices[name] = len(self.indices)
            self.table.names.append(name)
        return self.indices[name]
