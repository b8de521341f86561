"""Feature strings and their ids, found by a 64-bit key without building the string."""

cimport cython

import numpy as np


cdef void place(FeatureIndex self, uint64_t key, int32_t stored_id) noexcept nogil:
    cdef size_t b = self.home(key)
    while self.buckets[b].count >= BUCKET_SIZE:
        self.buckets[b].count = BUCKET_SIZE + 1
        b = (b + 1) & ((<size_t>1 << self.bits) - 1)
    cdef Bucket* bucket = self.buckets + b
    bucket.keys[bucket.count], bucket.ids[bucket.count] = key, stored_id
    bucket.count += 1


@cython.final
cdef class FeatureIndex(Strings):
    def __cinit__(self):
        self.rehash(2)

    cdef int rehash(self, int bits) except -1 nogil:
        cdef vector[char] old
        old.resize(((<size_t>1 << bits) + 1) * sizeof(Bucket))
        old.swap(self.storage)
        cdef Bucket* previous = self.buckets
        cdef size_t count = <size_t>1 << self.bits if previous else 0, b
        cdef int k
        self.buckets = <Bucket*>(self.storage.data() + (-<size_t>self.storage.data()) % sizeof(Bucket))
        self.bits = bits
        for b in range(count):
            for k in range(min(previous[b].count, <int>BUCKET_SIZE)):
                place(self, previous[b].keys[k], previous[b].ids[k])
        return 0

    cdef int register(self, uint64_t key) except -1 nogil:
        """Give the newest string its key."""
        if 2 * self.count > <Py_ssize_t>BUCKET_SIZE << self.bits:
            self.rehash(self.bits + 1)
        place(self, key, <int32_t>self.count)
        return 0

    cdef int append(self, Text text) except -1 nogil:
        cdef uint64_t key = piece_of(text).key
        if self.find(key) >= 0:
            raise ValueError("a feature is listed twice")
        Strings.append(self, text)
        return self.register(key)

    def find_all(self, Strings names not None):
        result = np.empty(names.count, np.int32)
        cdef int32_t[::1] ids = result
        cdef Py_ssize_t k
        with nogil:
            for k in range(names.count):
                ids[k] = self.find(piece_of(names.at(k)).key)
        return result

    def subset(self, const int32_t[::1] ids):
        return FeatureIndex.from_arrays(*self.take(ids).to_arrays())
