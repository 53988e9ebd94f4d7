from fixedpage.geometry._decimals cimport Cursor

ctypedef struct Attribute:
    int name  # an index of `Table.names`
    int start
    int end
    int kinds  # those of the bytes in its value


ctypedef struct Row:
    int name
    int first_attribute
    int attribute_count
    int child_count
    int after  # the row after its last descendant
    int tag_end  # the place of the ">" of its start tag


cdef class Table:
    cdef bytes data
    cdef list names
    cdef Row* rows
    cdef Attribute* attributes
    cdef int row_count, attribute_count
    cdef Py_ssize_t counted_to, lines_counted

    cdef Row* row(self, int index) except NULL
    cdef Attribute* attribute(self, Row* row, int number) except NULL
    cdef Cursor cursor(self, Attribute* attribute) noexcept
    cdef str value(self, Attribute* attribute)
    cdef ScannedElement element(self, int index)


cdef class ScannedElement:
    cdef Table table
    cdef int index
