from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Strings
from fasttag.features.scorer cimport Beam, Kernels, Sparse, Trellis

cdef enum:
    MOST_TOKENS = 500  # a longer sentence repays the general way, which also limits its memory


cdef class SentenceTagger:
    cdef const Kernels* kernels
    cdef tuple names
    cdef bint busy
    cdef Strings words
    cdef vector[int32_t] path
    cdef vector[char] scratch

    # For the taggers that search a trellis:
    cdef Trellis trellis
    cdef Beam beam
    cdef object moves  # which `trellis` points into
    cdef vector[int32_t] lists

    cdef int use_moves(self, moves) except -1
    cdef bint read(self, list tokens) except -1
    cdef bint label(self, list tokens) except -1
    cdef bint search(self, Sparse candidates) except -1
