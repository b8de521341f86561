from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Strings

cdef enum:
    MOST_TOKENS = 500  # a longer sentence repays the general way, which also limits its memory


cdef class SentenceTagger:
    cdef tuple names
    cdef bint busy
    cdef Strings words
    cdef vector[int32_t] path
    cdef vector[char] scratch

    cdef bint read(self, list tokens) except -1
    cdef bint label(self, list tokens) except -1
