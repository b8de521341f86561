cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector


cdef struct Text:
    const char* data
    Py_ssize_t size


cdef struct Slot:
    uint64_t key
    int32_t size
    int32_t id


cdef extern from *:
    const uint64_t GOLDEN "0x9E3779B97F4A7C15ULL"

cdef extern from "platform.hpp" namespace "fasttag" nogil:
    void prefetch(const void* address) noexcept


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

    cdef int32_t find(self, Text text) noexcept nogil
    cdef int32_t add(self, Text text) except -1 nogil
    cdef int rehash(self, int bits) except -1 nogil


cdef Text utf8_of(str word, vector[char]& scratch) except *
