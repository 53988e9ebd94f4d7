# Making and inspecting the model's objects for the kernels, without a call into Python for each.

from cpython.dict cimport PyDict_GetItemWithError
from cpython.object cimport Py_TYPE, PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_SET_ITEM

cdef extern from "structmember.h":
    ctypedef struct PyMemberDef:
        Py_ssize_t offset
    ctypedef struct PyMemberDescrObject:
        PyMemberDef* d_member
    PyTypeObject PyMemberDescr_Type
    object PyType_GenericAlloc(PyTypeObject* cls, Py_ssize_t size)

cdef enum:
    MAX_FIELDS = 32


ctypedef struct Fields:
    # A dataclass with slots, and a choice of its fields. The chosen ones come first.
    PyTypeObject* cls
    int count
    int chosen
    Py_ssize_t offsets[MAX_FIELDS]
    PyObject* defaults[MAX_FIELDS]  # which the class keeps alive


cdef inline int choose(Fields* fields, cls, str names) except -1:
    """`names` are separated by spaces. All other fields must have a default."""
    from dataclasses import MISSING

    declared = cls.__dataclass_fields__
    chosen = names.split()
    fields.cls = <PyTypeObject*>cls
    fields.chosen = len(chosen)
    fields.count = 0
    for name in chosen + [name for name in declared if name not in chosen]:
        member = getattr(cls, name)
        default = declared[name].default
        is_slot = Py_TYPE(member) == &PyMemberDescr_Type
        if not is_slot or fields.count == MAX_FIELDS or (default is MISSING and name not in chosen):
            raise TypeError(f"A kernel cannot handle {cls.__name__}.{name}.")
        fields.offsets[fields.count] = (<PyMemberDescrObject*>member).d_member.offset
        fields.defaults[fields.count] = <PyObject*>default
        fields.count += 1
    return 0


cdef inline PyObject** slot(Fields* fields, instance, int number) noexcept:
    return <PyObject**>(<char*><PyObject*>instance + fields.offsets[number])


cdef inline made(Fields* fields, tuple values):
    """An instance with these values for the chosen fields."""
    instance = PyType_GenericAlloc(fields.cls, 0)
    cdef int number
    for number in range(fields.count):
        value = values[number] if number < fields.chosen else <object>fields.defaults[number]
        Py_INCREF(value)
        slot(fields, instance, number)[0] = <PyObject*>value
    return instance


cdef inline copied(Fields* fields, original):
    """A shallow copy."""
    instance = PyType_GenericAlloc(fields.cls, 0)
    cdef int number
    for number in range(fields.count):
        value = field(fields, original, number)
        Py_INCREF(value)
        slot(fields, instance, number)[0] = <PyObject*>value
    return instance


cdef inline bint has_only(Fields* fields, instance) noexcept:
    """Whether it is of this very class, and all fields but the chosen ones hold their very default."""
    cdef int number
    if Py_TYPE(instance) != fields.cls:
        return False
    for number in range(fields.chosen, fields.count):
        if slot(fields, instance, number)[0] != fields.defaults[number]:
            return False
    return True


cdef inline field(Fields* fields, instance, int number):
    """The field at this place."""
    if Py_TYPE(instance) != fields.cls or slot(fields, instance, number)[0] == NULL:
        raise TypeError(instance)
    return <object>slot(fields, instance, number)[0]


cdef inline named_tuple(cls, tuple values):
    """An instance of a NamedTuple, from the values of all its fields."""
    instance = PyType_GenericAlloc(<PyTypeObject*>cls, len(values))
    cdef Py_ssize_t number
    for number in range(len(values)):
        value = values[number]
        Py_INCREF(value)
        PyTuple_SET_ITEM(instance, number, value)
    return instance


cdef inline recalled(memo, key):
    """`memo[key]`, which is slow on a subclass of dict."""
    cdef PyObject* found = PyDict_GetItemWithError(memo, key)
    return <object>found if found else memo[key]
