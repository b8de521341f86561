cimport cython
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from fasttag.strings.native cimport Strings

@cython.final
cdef class Reader:
    cdef Strings names  # a Vocabulary, or else a list that gets each name as often as it comes
    cdef bint has_vocabulary
    cdef vector[int32_t] ids
    cdef vector[float] values
    cdef vector[char] name, scratch
    cdef size_t size  # of the name so far
    cdef bint keep_zeros

    cdef int extend(self, object part, bint last) except -1
    cdef int emit(self, float value, size_t prefix) except -1
    cdef int read(self, object features, int depth) except -1
    cdef int read_pair(self, object key, object value, int depth) except -1
