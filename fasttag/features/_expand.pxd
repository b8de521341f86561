cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Strings
from fasttag.features.index cimport FeatureIndex, Piece

cdef enum:
    REACH = 8
    BLOCK = 256  # positions whose keys are made before any is looked up

cdef Strings OUTSIDE

cdef struct Part:
    # A cell (none for a line's first part), and the literal after it.
    int32_t table, window
    Piece literal

cdef struct Span:
    int32_t first, last  # parts

cdef struct Window:
    const int32_t* ids  # [places, positions]
    Py_ssize_t stride


@cython.final
cdef class Found:
    cdef vector[uint64_t] keys
    cdef vector[int32_t] features


@cython.final
cdef class Lines:
    cdef vector[Part] parts
    cdef vector[Span] spans
    cdef vector[Part] sources  # one part for each table that is read
    cdef Strings literals
    cdef vector[Py_ssize_t] group_ends

    cdef void ask_for_pieces(self, const Piece** tables, Window window, Py_ssize_t count) noexcept nogil
    cdef void make_keys(self, const Piece** tables, Window window, Py_ssize_t count, uint64_t* keys) noexcept nogil
    cdef int find(self, const Piece** tables, Window window, Py_ssize_t count, FeatureIndex index, Found found) except -1 nogil
    cdef void list_known(self, Found found, Py_ssize_t count, int64_t* starts, int32_t* ids) noexcept nogil
    cdef int32_t add(self, FeatureIndex index, uint64_t key, Span span, PyObject** cells, Window window) except -1 nogil


cdef void fill_window(
    const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, Py_ssize_t row, int32_t* out
) noexcept nogil
