cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

cdef enum:
    MANY = 256  # the most texts for add_many


cdef struct Text:
    const char* data
    Py_ssize_t size


# Stands for a text. If that has at most 11 bytes, equal keys mean equal texts.
cdef struct Key:
    uint64_t ends
    uint32_t middle  # three bytes, and the size


cdef struct Slot:
    uint64_t ends
    uint32_t middle
    int32_t id


cdef extern from *:
    const uint64_t GOLDEN "0x9E3779B97F4A7C15ULL"

cdef extern from "platform.hpp" namespace "fasttag" nogil:
    void prefetch(const void* address) noexcept
    void prefer_huge_pages(void* start, size_t size) noexcept


cdef class Strings:
    cdef char* data
    cdef int64_t* offsets
    cdef Py_ssize_t count, data_capacity, count_capacity

    cdef int grow(self, Py_ssize_t size) except -1 nogil
    cdef int append(self, Text text) except -1 nogil
    cdef int fill(self, const unsigned char[::1] data, const int64_t[::1] offsets) except -1

    cdef inline Text at(self, Py_ssize_t i) noexcept nogil:
        return Text(self.data + self.offsets[i], self.offsets[i + 1] - self.offsets[i])

    # To build a string in place: open() gives room for `size` bytes, close() takes their end.
    cdef inline char* open(self, Py_ssize_t size) except NULL nogil:
        if self.count == self.count_capacity or self.offsets[self.count] + size > self.data_capacity:
            self.grow(size)
        return self.data + self.offsets[self.count]

    cdef inline void close(self, const char* end) noexcept nogil:
        self.count += 1
        self.offsets[self.count] = end - self.data


@cython.final
cdef class Vocabulary(Strings):
    cdef vector[Slot] slots
    cdef int shift
    cdef Py_ssize_t rehashed  # the strings from this one on got their slots in order

    cdef int32_t find(self, Text text) noexcept nogil
    cdef int32_t add(self, Text text) except -1 nogil
    cdef int add_many(self, const Text* texts, Py_ssize_t count, int32_t* ids) except -1 nogil
    cdef int add_between(
        self, const char* data, const int32_t[:, :] spans, Py_ssize_t first, Py_ssize_t last, int32_t* ids
    ) except -1 nogil
    cdef void ask_for(self, Text text) noexcept nogil
    cdef int32_t insert(self, Text text, Key key, Slot* slot) except -1 nogil
    cdef int truncate(self, Py_ssize_t count) except -1 nogil
    cdef int rehash(self, int bits) except -1 nogil


cdef Text utf8_of(str word, vector[char]& scratch) except *


# The node of a one-symbol prefix is the symbol itself, so the first step needs no look-up.
cdef struct Edge:
    uint64_t key  # 0 is free
    int32_t node  # -1 if nothing goes on from here
    int32_t entry


cdef struct Match:
    Py_ssize_t length
    int32_t entry


cdef struct Placed:
    int32_t start, end, entry


@cython.final
cdef class Trie:
    cdef vector[Edge] edges
    cdef vector[int32_t] singles  # the entry that is just this symbol, or -1
    cdef int shift

    cdef size_t home(self, int32_t node, int32_t symbol) noexcept nogil
    cdef Edge* edge(self, int32_t node, int32_t symbol) noexcept nogil
    cdef int32_t first_node(self, const int32_t* symbols, Py_ssize_t at, Py_ssize_t size) noexcept nogil
    cdef int find_everywhere(self, const int32_t* symbols, Py_ssize_t size, vector[Placed]& found) except -1 nogil
    cdef int find_prefixes(self, const int32_t* symbols, Py_ssize_t size, vector[Match]& found) except -1 nogil


cdef object as_ids(vector[int32_t]& values)
cdef object as_offsets(vector[int64_t]& values)
cdef object as_floats(vector[float]& values)
