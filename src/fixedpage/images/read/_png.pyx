"""The kernel of `png`."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer

twins = {}


def split_rows(rows, layout):
    cdef Py_ssize_t width = layout.width, channels = layout.samples - 1
    cdef Py_ssize_t height = len(rows) // layout.stride(width)
    if layout.bits != 8 or channels != 3 or height * (1 + 4 * width) != rows.nbytes:
        return twins["split_rows"](rows, layout)

    # The sizes agree, so that every byte is read once and written once.
    colors, alphas = bytearray(height * (1 + 3 * width)), bytearray(height * (1 + width))
    cdef char* color = colors
    cdef char* alpha = alphas
    cdef Py_buffer view
    PyObject_GetBuffer(rows, &view, PyBUF_SIMPLE)
    cdef const char* source = <const char*>view.buf
    cdef Py_ssize_t row, column
    for row in range(height):
        color[0] = alpha[0] = source[0]
        source, color, alpha = source + 1, color + 1, alpha + 1
        for column in range(width):
            color[0], color[1], color[2], alpha[0] = source[0], source[1], source[2], source[3]
            source, color, alpha = source + 4, color + 3, alpha + 1
    PyBuffer_Release(&view)
    return colors, alphas
