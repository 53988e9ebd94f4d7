"""The kernel of `text`."""

from libc.math cimport fabs, rint

from fixedpage.geometry._decimals cimport Text, finished, free_text, new_text, put, put_scaled, put_str

twins = {}

cdef enum:
    EM = 2048
    STEPS_PER_EM = 1000

cdef double FARTHEST = 9_999_999  # in steps, so that a number has seven digits at most


cdef inline int put_steps(Text* text, double steps, int decimals) except -1:
    return put_scaled(text, <unsigned long long>fabs(steps), decimals, steps < 0)


def uses(run, names):
    if run.sideways or run.italic:
        return twins["uses"](run, names)
    ids, advances, offsets = run.ids, run.advances, run.offsets
    cdef double pen = 0, dx = 0, dy = 0, x, y
    cdef Py_ssize_t index
    cdef str name
    cdef Text text = new_text()
    try:
        for index in range(len(ids)):
            if offsets:
                dx, dy = offsets[index]
            x, y = rint((pen + dx) * EM), rint(-dy * EM)
            if not fabs(x) + fabs(y) < FARTHEST:
                return twins["uses"](run, names)
            pen += <double>advances[index]
            name = names[ids[index]]
            if not name:
                continue
            put(&text, b'<use xlink:href="#', 18)
            put_str(&text, name)
            if x:
                put(&text, b'" x="', 5)
                put_steps(&text, x, 0)
            if y:
                put(&text, b'" y="', 5)
                put_steps(&text, y, 0)
            put(&text, b'"/>', 3)
        return finished(&text)
    finally:
        free_text(&text)


def character_places(run):
    if run.rtl:
        return twins["character_places"](run)
    texts, advances = run.texts, run.advances
    cdef bint is_plain = type(texts) is str
    cdef double left = 0, right = 0, steps
    cdef Py_ssize_t count = len(texts), at = 0, length, index
    cdef Text text = new_text()
    try:
        while at < count:
            length = 1 if is_plain else len(texts[at])
            left = right
            right += <double>advances[at]
            at += 1
            while not is_plain and at < count and not texts[at]:
                right += <double>advances[at]
                at += 1
            for index in range(length):
                steps = rint((left + (right - left) * index / length) * STEPS_PER_EM)
                if not fabs(steps) < FARTHEST:
                    return twins["character_places"](run)
                if text.size:
                    put(&text, b" ", 1)
                put_steps(&text, steps, 1)
        return finished(&text)
    finally:
        free_text(&text)
