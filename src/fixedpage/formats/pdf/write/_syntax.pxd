from fixedpage.geometry._decimals cimport Text

cdef int put_number(Text* text, double value) except -1
