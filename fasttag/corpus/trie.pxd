cimport cython
from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector


# The node of a one-symbol prefix is the symbol itself, so the first step needs no look-up.
cdef struct Edge:
    uint64_t key  # 0 is free
    int32_t node  # -1 if nothing goes on from here
    int32_t entry


cdef struct Match:
    Py_ssize_t length
    int32_t entry


@cython.final
cdef class Trie:
    cdef vector[Edge] edges
    cdef vector[int32_t] singles  # the entry that is just this symbol, or -1
    cdef int shift

    cdef size_t home(self, int32_t node, int32_t symbol) noexcept nogil
    cdef Edge* edge(self, int32_t node, int32_t symbol) noexcept nogil
    cdef int32_t first_node(self, const int32_t* symbols, Py_ssize_t at, Py_ssize_t size) noexcept nogil
    cdef int find_prefixes(self, const int32_t* symbols, Py_ssize_t size, vector[Match]& found) except -1 nogil
