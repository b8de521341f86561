cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector


cdef struct Node:
    uint64_t key
    int32_t first, last  # its entries; equal in an empty slot
    float rest


cdef struct Entry:
    int32_t label
    float share


cdef struct Shortlists:
    vector[int64_t] starts
    vector[int32_t] labels
    vector[float] shares
    vector[int32_t] known  # for each list, the first level that has the word


@cython.final
cdef class NodeTable:
    cdef vector[Node] slots
    cdef int shift
    cdef vector[Entry] entries
    cdef Py_ssize_t label_count, most
    cdef vector[float] branches  # for each level
    cdef float least

    cdef Node* find(self, uint64_t key) noexcept nogil
    cdef int fill(self, const uint64_t* keys, Py_ssize_t rows, Shortlists* lists) except -1 nogil
