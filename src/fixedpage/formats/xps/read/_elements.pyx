"""The kernel of `elements.add_element`, for what most pages are made of.

It reads canvases, filled paths and upright glyph runs straight from a scanned page's bytes. It looks an element
over before it changes anything, so that it can still leave that element to its twin.
"""

cimport cython
from libc.string cimport memcmp

from fixedpage.containers._xml_scan cimport Attribute, Row, ScannedElement, Table
from fixedpage.geometry._decimals cimport Cursor, is_digit, peek, read_number

from fixedpage.errors import InputError
from fixedpage.fonts.true_text import true_texts
from fixedpage.formats.xps.read import abbreviated_geometry, costs, vocabulary
from fixedpage.model import Glyphs, Group, Path, Semantics

twins = {}

cdef enum:  # the attributes that are read here. Those from NAME on need a group.
    OTHER, IGNORED, DATA, FILL, FONT_URI, SIZE, ORIGIN_X, ORIGIN_Y, TEXT, INDICES, SIMULATIONS, BIDI_LEVEL, SIDEWAYS
    NAME, CLIP, LANGUAGE, TRANSFORM, ROLE_COUNT

cdef enum:
    LONGEST_PATH = 100_000  # a longer one is paid for before it is parsed
    GLYPH_ID_DIGITS = 9

cdef dict GROUP_ROLES = {"Name": NAME, "Clip": CLIP, vocabulary.LANGUAGE: LANGUAGE, "RenderTransform": TRANSFORM}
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


ctypedef struct Given:
    # The attributes of one element, by their roles. One that is absent is NULL.
    Attribute* by_role[ROLE_COUNT]
    int group_attributes


def add_element(reader, element, str kind, scope, clip, list siblings):
    if type(element) is ScannedElement:
        add(reader, (<ScannedElement>element).table, (<ScannedElement>element).index, kind, scope, clip, siblings)
    else:
        twins["add_element"](reader, element, kind, scope, clip, siblings)


cdef int add(reader, Table table, int index, str kind, scope, clip, list siblings) except -1:
    cdef Given given
    cdef bint is_done = False
    if sort_attributes(table, table.row(index), ROLES[kind], &given):
        try:
            if kind == "Canvas":
                is_done = add_canvas(reader, table, index, &given, scope, clip, siblings)
            else:
                is_done = add_leaf(reader, table, index, kind, &given, scope, siblings)
        except InputError as error:
            reader.leave_out(error, table.element(index), kind, scope)
            return 0
    if not is_done:
        twins["add_element"](reader, table.element(index), kind, scope, clip, siblings)
    return 0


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


cdef int add_canvas(reader, Table table, int index, Given* given, scope, clip, list siblings) except -1:
    """As `ElementReader.add_canvas` and `children`, for a canvas that has no property elements."""
    cdef int end = table.row(index).after
    cdef int child = index + 1
    while child < end:
        if table.names[table.row(child).name] not in KIND_BY_TAG:
            return False
        child = table.row(child).after

    cdef dict properties = group_properties(table, given)
    own_clip = properties.get("Clip")
    cdef bint has_plain_clip = bool(own_clip) and "{" not in <str>own_clip
    if given.by_role[TRANSFORM]:
        inner_clip = None
    else:
        inner_clip = own_clip if has_plain_clip else clip
    outer_language = reader.language
    if given.by_role[LANGUAGE]:
        reader.language = properties[vocabulary.LANGUAGE]
    cdef list nodes = []
    cdef long depth = reader.depth
    cdef double count = <double>reader.nodes + table.row(index).child_count
    if depth >= <long>reader.deepest or count > <double>reader.meter.next_check:
        reader.descend(table.row(index).child_count)
    else:
        reader.depth, reader.nodes = depth + 1, count
    child = index + 1
    while child < end:
        add(reader, table, child, KIND_BY_TAG[table.names[table.row(child).name]], scope, inner_clip, nodes)
        child = table.row(child).after
    reader.depth = depth
    reader.language = outer_language

    if not properties or (len(properties) == 1 and has_plain_clip and own_clip == clip):
        siblings += nodes
    elif nodes:
        reader.add_group(nodes, properties, scope, clip, siblings)
    return True


cdef int add_leaf(reader, Table table, int index, str kind, Given* given, scope, list siblings) except -1:
    """As `add_element`, for a Path or Glyphs that is filled with a plain colour."""
    color = plain_color(reader, table, index, given, scope)
    if color is None:
        return False
    if kind == "Path":
        node = filled_path(reader, table, given, color)
    else:
        node = upright_run(reader, table, index, given, color, scope)
    if node is None:
        return False

    if given.group_attributes == 1 and given.by_role[NAME]:
        name = table.value(given.by_role[NAME])
        node = Group([node], None, None, 1.0, None, Semantics(name) if name else None)
    elif given.group_attributes:
        node = reader.group([node], group_properties(table, given), scope)
    if node is not None:
        siblings.append(node)
    return True


cdef plain_color(reader, Table table, int index, Given* given, scope):
    """The Fill, if it is a sound colour in hexadecimal: as an attribute, or in a lone SolidColorBrush."""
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
    text = table.value(attribute)
    if not text.startswith("#") or "{" in text:
        return None
    try:
        return reader.package_reader.resource_parts.hexadecimal_colors[text]
    except InputError:
        return None


cdef filled_path(reader, Table table, Given* given, color):
    if not given.by_role[DATA]:
        return None
    cdef str data = table.value(given.by_role[DATA])
    if len(data) > LONG_ATTRIBUTE:
        if len(data) > LONGEST_PATH or "{" in data:
            return None
        reader.spend(costs.of_numbers(data), "With its path data, the page")
    elif "{" in data:
        return None
    return Path(abbreviated_geometry.parse(data), color)


cdef upright_run(reader, Table table, int index, Given* given, color, scope):
    """As `GlyphsReader.read`, for left-to-right text with one sound glyph to a character."""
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
    uri = table.value(given.by_role[FONT_URI])
    part = reader.glyphs.font_parts.get((scope.part, uri))
    if part is None:
        part = reader.glyphs.font_part(uri, table.element(index), scope)
    cdef str text = table.value(given.by_role[TEXT])
    if part is None or not text or text[0] == "{":
        return None

    font = part.font
    cdef list ids = [], advances = []
    cdef Cursor indices = table.cursor(given.by_role[INDICES]) if given.by_role[INDICES] else Cursor(NULL, 0, 0)
    cdef Py_ssize_t start = indices.at
    if not place_glyphs(font, text, &indices, ids, advances):
        return None
    texts = text if is_printable_ascii(text) and not part.is_symbol_font else true_texts(font, ids, text)
    if not part.sound_glyphs.issuperset(ids) and part.unshown(ids, texts):
        return None
    if len(text) + indices.size - start > LONG_ATTRIBUTE:
        reader.spend(len(ids) * NODES_PER_GLYPH, "With its glyphs, the page")
    return Glyphs(font, size, x + 0.0, y, ids, advances, texts, color)


cdef inline bint is_printable_ascii(str text) noexcept:
    cdef Py_UCS4 character
    for character in text:
        if not " " <= character <= "~":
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
        glyph_id = glyph if digits else glyph_of[<str>character]
        if <long>glyph_id >= glyph_count:
            return False
        ids.append(glyph_id)
        if peek(indices) == c',':
            indices.at += 1
            if not read_number(indices, &advance):
                return False
            advances.append(advance / 100)
        else:
            advances.append(advance_of[glyph_id])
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
