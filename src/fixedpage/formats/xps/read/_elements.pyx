"""The kernel of `elements.add_element`, for what most pages are made of.

It reads canvases, filled paths and upright glyph runs straight from a scanned page's bytes. It looks an element
over before it changes anything, so that it can still leave that element to its twin.
"""

cimport cython
from libc.string cimport memcmp

from fixedpage._instances cimport Fields, choose, made, recalled
from fixedpage.containers._xml_scan cimport Attribute, Row, ScannedElement, Table
from fixedpage.geometry._decimals cimport Cursor, is_digit, peek, read_number

from fixedpage.errors import InputError
from fixedpage.fonts.true_text import true_texts
from fixedpage.formats.xps.read import abbreviated_geometry, costs, vocabulary
from fixedpage.model import Glyphs, Group, Path, Semantics

twins = {}

cdef enum:  # the attributes that are read here. Those from NAME on need a group.
    OTHER, IGNORED, DATA, FILL, FONT_URI, SIZE, ORIGIN_X, ORIGIN_Y, TEXT, INDICES, SIMULATIONS, BIDI_LEVEL, SIDEWAYS
    NAME, LANGUAGE, LINK, CLIP, TRANSFORM, ROLE_COUNT

cdef enum:
    GLYPH_ID_DIGITS = 9

cdef dict GROUP_ROLES = {
    "Name": NAME,
    vocabulary.LANGUAGE: LANGUAGE,
    vocabulary.NAVIGATE_URI: LINK,
    "Clip": CLIP,
    "RenderTransform": TRANSFORM,
}
cdef dict ROLES = {
    "Canvas": GROUP_ROLES,
    "Path": {**GROUP_ROLES, "Data": DATA, "Fill": FILL, "SnapsToDevicePixels": IGNORED},
    "Glyphs": {
        **GROUP_ROLES,
        "Fill": FILL,
        "FontUri": FONT_URI,
        "FontRenderingEmSize": SIZE,
        "OriginX": ORIGIN_X,
        "OriginY": ORIGIN_Y,
        "UnicodeString": TEXT,
        "Indices": INDICES,
        "StyleSimulations": SIMULATIONS,
        "BidiLevel": BIDI_LEVEL,
        "IsSideways": SIDEWAYS,
        "CaretStops": IGNORED,
        "DeviceFontName": IGNORED,
    },
}
cdef dict KIND_BY_TAG = vocabulary.KIND_BY_TAG
cdef dict PROPERTY_BY_TAG = vocabulary.PROPERTY_BY_TAG
cdef Py_ssize_t LONG_ATTRIBUTE = costs.LONG_ATTRIBUTE
cdef Py_ssize_t NODES_PER_GLYPH = costs.NODES_PER_GLYPH
cdef parse_path_data = abbreviated_geometry.parse

cdef Fields GLYPHS, PATH, CLIPPING_GROUP, NAMING_GROUP, SEMANTICS
choose(&GLYPHS, Glyphs, "font size x y ids advances texts fill")
choose(&PATH, Path, "geometry fill")
choose(&CLIPPING_GROUP, Group, "children clip")
choose(&NAMING_GROUP, Group, "children semantics")
choose(&SEMANTICS, Semantics, "name language")


ctypedef struct Given:
    # The attributes of one element, by their roles. One that is absent is NULL.
    Attribute* by_role[ROLE_COUNT]
    int group_attributes


def add_element(reader, element, str kind, scope, clip, list siblings):
    if type(element) is ScannedElement:
        _Walk(reader, (<ScannedElement>element).table, scope).add((<ScannedElement>element).index, kind, clip, siblings)
    else:
        twins["add_element"](reader, element, kind, scope, clip, siblings)


cdef int sort_attributes(Table table, Row* row, dict roles, Given* given) except -1:
    """False if there is one that is not read here."""
    cdef Attribute* attribute
    cdef int role
    for role in range(ROLE_COUNT):
        given.by_role[role] = NULL
    given.group_attributes = 0
    for number in range(row.attribute_count):
        attribute = table.attribute(row, number)
        role = roles.get(table.names[attribute.name], OTHER)
        if role == OTHER:
            return False
        given.by_role[role] = attribute
        given.group_attributes += role >= NAME
    return True


cdef dict group_properties(Table table, Given* given):
    cdef dict properties = {}
    for role in range(NAME, ROLE_COUNT):
        if given.by_role[role]:
            properties[table.names[given.by_role[role].name]] = table.value(given.by_role[role])
    return properties


@cython.final
@cython.freelist(8)
cdef class _Walk:
    """Reads an element and its descendants, all in one scope."""

    cdef reader, scope, font_part, color
    cdef Table table
    cdef Attribute* font_uri  # the attributes that gave `font_part` and `color`
    cdef Attribute* fill

    def __cinit__(self, reader, Table table, scope):
        self.reader = reader
        self.table = table
        self.scope = scope

    cdef int add(self, int index, str kind, clip, list siblings) except -1:
        cdef Given given
        cdef bint is_done = False
        if sort_attributes(self.table, self.table.row(index), ROLES[kind], &given):
            try:
                if kind == "Canvas":
                    is_done = self.add_canvas(index, &given, clip, siblings)
                else:
                    is_done = self.add_leaf(index, kind, &given, siblings)
            except InputError as error:
                self.reader.leave_out(error, self.table.element(index), kind, self.scope)
                return 0
        if not is_done:
            twins["add_element"](self.reader, self.table.element(index), kind, self.scope, clip, siblings)
        return 0

    cdef inline str value(self, Given* given, int role):
        return self.table.value(given.by_role[role]) if given.by_role[role] else None

    cdef int add_canvas(self, int index, Given* given, clip, list siblings) except -1:
        """As `ElementReader.add_canvas` and `children`, for a canvas that has no property elements."""
        cdef Table table = self.table
        cdef int end = table.row(index).after
        cdef int child = index + 1
        while child < end:
            if table.names[table.row(child).name] not in KIND_BY_TAG:
                return False
            child = table.row(child).after

        reader = self.reader
        cdef str own_clip = self.value(given, CLIP)
        cdef bint has_plain_clip = bool(own_clip) and "{" not in own_clip
        if given.by_role[TRANSFORM]:
            inner_clip = None
        else:
            inner_clip = own_clip if has_plain_clip else clip
        outer_language = None
        if given.by_role[LANGUAGE]:
            outer_language, reader.language = reader.language, self.value(given, LANGUAGE)
        cdef list nodes = []
        depth = reader.depth
        if end > index + 1 or depth >= reader.deepest:
            self.descend(depth, table.row(index).child_count)
            child = index + 1
            while child < end:
                self.add(child, KIND_BY_TAG[table.names[table.row(child).name]], inner_clip, nodes)
                child = table.row(child).after
            reader.depth = depth
        if given.by_role[LANGUAGE]:
            reader.language = outer_language

        if not given.group_attributes or not nodes:
            siblings += nodes
        elif given.group_attributes == 1 and has_plain_clip:
            self.add_clipped(nodes, own_clip, clip, siblings)
        else:
            self.add_group(nodes, given, siblings)
        return True

    cdef int descend(self, long depth, int child_count) except -1:
        reader = self.reader
        cdef double count = <double>reader.nodes + child_count
        if depth >= <long>reader.deepest or count > <double>reader.meter.next_check:
            reader.descend(child_count)
        else:
            reader.depth, reader.nodes = depth + 1, count
        return 0

    cdef int add_clipped(self, list nodes, str own_clip, clip, list siblings) except -1:
        """As `ElementReader.add_group`, for a canvas that does nothing but clip."""
        if own_clip == clip:
            siblings += nodes
            return 0
        cdef dict last_clipped = self.reader.last_clipped
        cdef tuple last = last_clipped.get(own_clip)
        if last is not None and siblings and siblings[-1] is last[0]:
            (<list>last[1]).extend(nodes)
            return 0
        group = made(&CLIPPING_GROUP, (nodes, self.geometry(own_clip)))
        siblings.append(group)
        last_clipped[own_clip] = group, nodes
        return 0

    cdef int add_group(self, list nodes, Given* given, list siblings) except -1:
        """As `ElementReader.group`."""
        if given.by_role[CLIP] or given.by_role[TRANSFORM]:
            group = self.reader.group(nodes, group_properties(self.table, given), self.scope)
            if group is not None:
                siblings.append(group)
            return 0
        name, language = self.value(given, NAME), self.value(given, LANGUAGE)
        if language == "und":
            language = None
        semantics = None
        if name or (language is not None and language != self.reader.language):
            semantics = made(&SEMANTICS, (name, language))
        group = made(&NAMING_GROUP, (nodes, semantics))
        if given.by_role[LINK]:
            self.reader.add_link(group, self.value(given, LINK))
        siblings.append(group)
        return 0

    cdef int add_leaf(self, int index, str kind, Given* given, list siblings) except -1:
        """As `add_element`, for a Path or Glyphs that is filled with a plain colour, or not at all."""
        color = None
        if kind != "Path" or given.by_role[FILL] or self.table.row(index).child_count:
            color = self.plain_color(index, given)
            if color is None:
                return False
        node = self.path(given, color) if kind == "Path" else self.upright_run(index, given, color)
        if node is None:
            return False
        if given.group_attributes:
            self.add_group([node], given, siblings)
        else:
            siblings.append(node)
        return True

    cdef plain_color(self, int index, Given* given):
        """The Fill, if it is a sound colour in hexadecimal: as an attribute, or in a lone SolidColorBrush."""
        cdef Table table = self.table
        cdef Row* row = table.row(index)
        cdef Attribute* attribute = given.by_role[FILL]
        if row.child_count:
            if attribute or row.after != index + 3 or row.child_count != 1:
                return None
            if PROPERTY_BY_TAG.get(table.names[table.row(index + 1).name]) != "Fill":
                return None
            row = table.row(index + 2)
            if table.names[row.name] not in vocabulary.SOLID_BRUSH_TAGS or row.attribute_count != 1:
                return None
            attribute = table.attribute(row, 0)
            if table.names[attribute.name] != "Color":
                return None
        if not attribute:
            return None
        if not is_same(table, attribute, self.fill):
            text = table.value(attribute)
            if not text.startswith("#") or "{" in text:
                return None
            try:
                self.color = recalled(self.reader.package_reader.resource_parts.hexadecimal_colors, text)
            except InputError:
                return None
            self.fill = attribute
        return self.color

    cdef path(self, Given* given, color):
        cdef str data = self.value(given, DATA)
        if data is None or "{" in data:
            return None
        return made(&PATH, (self.geometry(data), color))

    cdef geometry(self, str data):
        """As `PropertyReader.shape`, for path data that is no reference."""
        if len(data) > LONG_ATTRIBUTE:
            self.reader.spend(costs.of_numbers(data), "With its path data, the page")
        return parse_path_data(data)

    cdef upright_run(self, int index, Given* given, color):
        """As `GlyphsReader.read`, for left-to-right text with one sound glyph to a character."""
        cdef Table table = self.table
        cdef double size, x, y
        if not (
            given.by_role[FONT_URI] != NULL
            and given.by_role[TEXT] != NULL
            and is_absent_or(table, given.by_role[SIMULATIONS], b"None")
            and is_absent_or(table, given.by_role[BIDI_LEVEL], b"0")
            and is_absent_or(table, given.by_role[SIDEWAYS], b"false")
            and read_attribute(table, given.by_role[SIZE], &size)
            and read_attribute(table, given.by_role[ORIGIN_X], &x)
            and read_attribute(table, given.by_role[ORIGIN_Y], &y)
            and size > 0
        ):
            return None
        part = self.font(index, given)
        cdef str text = self.value(given, TEXT)
        if part is None or not text or text[0] == "{":
            return None

        font = part.font
        cdef list ids = [], advances = []
        cdef Cursor indices = table.cursor(given.by_role[INDICES]) if given.by_role[INDICES] else Cursor(NULL, 0, 0)
        cdef Py_ssize_t start = indices.at
        if not place_glyphs(font, text, &indices, ids, advances):
            return None
        texts = text if is_plain_latin(text) and not part.is_symbol_font else true_texts(font, ids, text)
        if not are_all_in(ids, part.sound_glyphs) and part.unshown(ids, texts):
            return None
        if len(text) + indices.size - start > LONG_ATTRIBUTE:
            self.reader.spend(len(ids) * NODES_PER_GLYPH, "With its glyphs, the page")
        return made(&GLYPHS, (font, size, x + 0.0, y, ids, advances, texts, color))

    cdef font(self, int index, Given* given):
        if not is_same(self.table, given.by_role[FONT_URI], self.font_uri):
            uri = self.value(given, FONT_URI)
            part = (<dict>self.reader.glyphs.font_parts).get((self.scope.part, uri))
            if part is None:
                part = self.reader.glyphs.font_part(uri, self.table.element(index), self.scope)
            self.font_uri, self.font_part = given.by_role[FONT_URI], part
        return self.font_part


cdef inline bint is_same(Table table, Attribute* attribute, Attribute* other) noexcept:
    """Whether two values are written alike."""
    if not other or attribute.end - attribute.start != other.end - other.start:
        return False
    cdef const unsigned char* data = table.cursor(attribute).data
    return not memcmp(data + attribute.start, data + other.start, other.end - other.start)


cdef inline int are_all_in(list ids, set known) except -1:
    for glyph in ids:
        if glyph not in known:
            return False
    return True


cdef inline bint is_plain_latin(str text) noexcept:
    """Whether `true_texts` has nothing to change, unless the font is a symbol font."""
    cdef Py_UCS4 character
    for character in text:
        if not (0x20 <= character < 0x7F or (0xAE <= character < 0x600)):
            return False
    return True


@cython.cdivision(True)
cdef int place_glyphs(font, str text, Cursor* indices, list ids, list advances) except -1:
    """As `Typesetter.layout`. False if Indices has more than ids and advances, or more entries than the text."""
    cdef long glyph_count = font.glyph_count
    cdef long glyph
    cdef int digits
    cdef double advance
    cdef Py_UCS4 character
    glyph_of, advance_of = font.glyphs, font.advances
    for character in text:
        if character > 0xFFFF:
            return False
        glyph = digits = 0
        while is_digit(peek(indices)) and digits < GLYPH_ID_DIGITS:
            glyph = glyph * 10 + peek(indices) - c'0'
            digits += 1
            indices.at += 1
        glyph_id = glyph if digits else recalled(glyph_of, <str>character)
        if <long>glyph_id >= glyph_count:
            return False
        ids.append(glyph_id)
        if peek(indices) == c',':
            indices.at += 1
            if not read_number(indices, &advance):
                return False
            advances.append(advance / 100)
        else:
            advances.append(recalled(advance_of, glyph_id))
        if peek(indices) == c';':
            indices.at += 1
        elif peek(indices) != -1:
            return False
    return peek(indices) == -1


cdef inline bint is_absent_or(Table table, Attribute* attribute, bytes default) noexcept:
    if not attribute:
        return True
    cdef Cursor cursor = table.cursor(attribute)
    return cursor.size - cursor.at == len(default) and not memcmp(cursor.data + cursor.at, <char*>default, len(default))


cdef inline int read_attribute(Table table, Attribute* attribute, double* number) except -1:
    """False unless it is there, and is a plain number."""
    if not attribute:
        return False
    cdef Cursor cursor = table.cursor(attribute)
    return read_number(&cursor, number) and peek(&cursor) == -1
