"""The kernel of `Rules.cover`, for the usual case of at most one rule in the way."""

twins = {}


def _cover(rules, double low, double high, double start, double end):
    cdef list rulings = rules._rulings
    cdef Py_ssize_t first = 0, last = len(rulings), at
    cdef double covered = 0, left, right
    cdef bint is_met = False
    while first < last:
        at = (first + last) // 2
        if <double>rulings[at][0] < low:
            first = at + 1
        else:
            last = at
    for at in range(first, len(rulings)):
        ruling = rulings[at]
        if high < <double>ruling[0]:
            break
        left, right = ruling[1], min(<double>ruling[2], end)
        if right > start and left < end:
            if is_met:
                return twins["_cover"](rules, low, high, start, end)
            covered, is_met = right - max(left, start), True
    return covered / (end - start) if end > start else 0.0
