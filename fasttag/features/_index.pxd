cimport cython
from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Strings, Text

cdef extern from *:
    const uint64_t GOLDEN "0x9E3779B97F4A7C15ULL"

cdef enum:
    BUCKET_SIZE = 5


# key(ab) = key(a) * power(b) + key(b), so a feature's key comes from those of its parts.
cdef struct Piece:
    uint64_t key
    uint64_t power


# One cache line.
cdef struct Bucket:
    uint64_t[BUCKET_SIZE] keys
    int32_t[BUCKET_SIZE] ids
    int32_t count  # BUCKET_SIZE + 1 if some went on to the next bucket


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
    cdef Bucket* buckets
    cdef int bits

    cdef int rehash(self, int bits) except -1 nogil
    cdef int register(self, uint64_t key) except -1 nogil

    cdef inline size_t home(self, uint64_t key) noexcept nogil:
        return (key ^ key >> 32) * GOLDEN >> (64 - self.bits)

    cdef inline int32_t find(self, uint64_t key) noexcept nogil:
        cdef size_t b = self.home(key)
        cdef int32_t found = 0
        cdef int k
        while True:
            # Ids are stored plus 1. No branch depends on which slot matches.
            for k in range(BUCKET_SIZE):
                found |= self.buckets[b].ids[k] & -<int32_t>(self.buckets[b].keys[k] == key)
            if self.buckets[b].count <= BUCKET_SIZE or found:
                return found - 1
            b = (b + 1) & ((<size_t>1 << self.bits) - 1)
