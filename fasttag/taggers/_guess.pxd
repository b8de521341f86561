cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Text, Vocabulary
from fasttag.features.attributes cimport Describer


@cython.final
cdef class WordGuesser:
    cdef Vocabulary suffixes, words
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] labels
    cdef const float[::1] counts, prior
    cdef float strength, rarest
    cdef Describer describer
    cdef vector[Py_ssize_t] rows
    cdef vector[float] shares, more

    cdef int smooth(self, Text word, bint capital, int32_t last_row, float* shares) except -1 nogil
    cdef int guess(self, Text word, vector[int32_t]& ids, vector[float]& values) except -1 nogil
