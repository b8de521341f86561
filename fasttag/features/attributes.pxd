cimport cython
from cpython.object cimport PyObject
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Text

cdef struct Attribute:
    int form
    Py_ssize_t size  # of an affix
    PyObject* keys  # with `values`, a table in which the form is looked up; or NULL
    PyObject* values


@cython.final
cdef class Describer:
    cdef vector[Attribute] attributes
    cdef vector[Text] texts  # the last word's attributes, valid until the next
    cdef vector[char] normalised, spelled
    cdef int needed  # a bit for each form
    cdef list tables

    cdef int describe(self, Text word) except -1 nogil
