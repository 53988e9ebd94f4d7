from fixedpage.geometry._decimals cimport Cursor

cdef tuple scan_sound_object(bytes text, Py_ssize_t start, reference)
