from fixedpage.geometry._decimals cimport Text

cdef int put_shown(Text* text, font, ids, advances, double step, bint one_byte) except -1
