cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Text
from fasttag.features.index cimport Piece

cdef struct Attribute:
    int form
    Py_ssize_t size  # of an affix
    PyObject* keys  # with `values`, a table in which the form is looked up; or NULL
    PyObject* values


@cython.final
cdef class Describer:
    cdef vector[Attribute] attributes
    cdef vector[Text] texts  # the last word's attributes, valid until the next
    cdef Text lower  # the last word's, if any attribute needs it
    cdef int32_t entry  # where the last look-up found the word in its table, or -1
    cdef vector[char] normalised, spelled
    cdef int needed  # a bit for each form
    cdef list tables
    cdef vector[PyObject*] searched  # their keys, each once

    cdef void expect(self, Text word) noexcept nogil
    cdef int spell(self, Text word, Text* forms) except -1 nogil
    cdef bint spell_ascii(self, Text word, Text* forms) noexcept nogil
    cdef int make_pieces(self, Text word, Piece* out, Py_ssize_t count, Py_ssize_t step) except -1 nogil
    cdef int describe(self, Text word) except -1 nogil
