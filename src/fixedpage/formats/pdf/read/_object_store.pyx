"""The kernels of `object_store`. They load the small, sound dictionaries and arrays that most objects are."""

from fixedpage.formats.pdf.read._object_syntax cimport scan_sound_object

from fixedpage import budget, limits
from fixedpage.formats.pdf.read import body, cross_references, indirect

twins = {}

cdef enum:
    LONGEST = 1 << 14
    HEAD_BYTES = 64

cdef object Compressed = cross_references.Compressed
cdef object Indirect = indirect.Indirect
cdef object new = object.__new__
cdef object match_header = body.OBJECT_HEADER.match


def refer_to(store, number, generation):
    entry = (<dict?>store._entries).get(number)
    if entry is None or generation or entry.generation:
        return twins["refer_to"](store, number, generation)
    ref = new(Indirect)
    ref.key, ref.number, ref._fetch = str(number), number, store.load
    return ref


def load_object(store, number):
    cache = store._objects
    cdef dict young = cache._young
    value = young.get(number)
    if value:
        return value
    if value is None and number not in <dict?>cache._old and not store._loading:
        value = read_small_object(store, number)
        if type(value) is dict or type(value) is list:
            if len(young) > cache._least:
                cache.age()
            cache._young[number] = value
            return value
    return twins["load_object"](store, number)


cdef object read_small_object(store, number):
    entry = (<dict?>store._entries).get(number)
    if type(entry) is Compressed:
        return read_compressed(store, number, entry)
    if entry is None or store.security is not None or store._table is None:
        return None
    start, end, _ = store._table.span(entry)
    if end - start > LONGEST:
        return None
    text = store._body.read(start, end)
    header = match_header(text, 0, HEAD_BYTES)
    if header is None or int(header[1]) != number:
        return None
    scanned = scan_sound_object(text, header.end(), store._reference)
    return scanned[0] if scanned and scanned[1] == b"endobj" else None


cdef object read_compressed(store, number, entry):
    holder = (<dict?>store._object_streams).get(entry.stream)
    text = None if holder is None else holder.text(number)
    if text is None or len(text) > LONGEST:
        return None
    scanned = scan_sound_object(text, 0, store._reference)
    if scanned is None or not (type(scanned[0]) is dict or type(scanned[0]) is list):
        return None
    budget.spend(len(text) * limits.STEPS_PER_CONTENT_BYTE, "The objects of the PDF")
    return scanned[0]
