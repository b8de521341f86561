cimport cython
from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport GOLDEN, Strings, Text

cdef extern from "platform.hpp" namespace "fasttag" nogil:
    int position_in_four(const uint64_t* keys, uint64_t key) noexcept

cdef enum:
    BUCKET_SIZE = 4


# key(ab) = key(a) * power(b) + key(b), so a feature's key comes from those of its parts.
cdef struct Piece:
    uint64_t key
    uint64_t power


# One cache line.
cdef struct Bucket:
    uint64_t[BUCKET_SIZE] keys
    # Ids plus 1. The one for "no key matches" is 0, or -1 if some went on to the next bucket.
    int32_t[BUCKET_SIZE + 1] ids
    int32_t count
    uint64_t unused


cdef struct Table:
    Bucket* buckets
    int shift


cdef inline size_t home(Table table, uint64_t key) noexcept nogil:
    return (key ^ key >> 32) * GOLDEN >> table.shift


cdef inline size_t after(Table table, size_t b) noexcept nogil:
    return (b + 1) & (<uint64_t>-1 >> table.shift)


cdef inline int32_t find(Table table, uint64_t key) noexcept nogil:
    cdef size_t b = home(table, key)
    cdef int32_t found
    while True:
        found = table.buckets[b].ids[position_in_four(table.buckets[b].keys, key)]
        if found >= 0:
            return found - 1
        b = after(table, b)


cdef inline Piece piece_of(Text text) noexcept nogil:
    cdef Piece piece = Piece(0, 1)
    cdef Py_ssize_t k
    for k in range(text.size):
        piece.key = piece.key * GOLDEN + <unsigned char>text.data[k] + 1
        piece.power *= GOLDEN
    return piece


@cython.final
cdef class FeatureIndex(Strings):
    cdef vector[char] storage
    cdef Table table

    cdef int rehash(self, int bits) except -1 nogil
    cdef int register(self, uint64_t key) except -1 nogil
