"""Between a str, its code points, and the tokens that lie in it."""

from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Text, Vocabulary
from fasttag.corpus._utf8 cimport put_character

import numpy as np

cdef extern from "Python.h":
    int PyGC_Disable()
    int PyGC_Enable()


def intern_spans(const int32_t[::1] codes, const int64_t[::1] starts, const int64_t[::1] ends):
    result = np.empty(starts.shape[0], np.int32)
    cdef int32_t[::1] ids = result
    cdef Vocabulary vocabulary = Vocabulary()
    cdef vector[char] word = vector[char](256)
    cdef char* out
    cdef Py_ssize_t t, k
    with nogil:
        for t in range(starts.shape[0]):
            if <size_t>(4 * (ends[t] - starts[t])) > word.size():
                word.resize(4 * (ends[t] - starts[t]))
            out = word.data()
            for k in range(starts[t], ends[t]):
                out = put_character(out, codes[k])
            ids[t] = vocabulary.add(Text(word.data(), out - word.data()))
    return result, vocabulary


def substrings(str text, const int64_t[::1] starts, const int64_t[::1] ends, const int64_t[::1] offsets):
    cdef list groups = []
    cdef Py_ssize_t s, t
    cdef bint collecting = PyGC_Disable()  # as in to_lists
    try:
        for s in range(offsets.shape[0] - 1):
            group = PyList_New(offsets[s + 1] - offsets[s])
            for t in range(offsets[s], offsets[s + 1]):
                word = PyUnicode_Substring(text, starts[t], ends[t])
                Py_INCREF(word)
                PyList_SET_ITEM(group, t - offsets[s], word)
            groups.append(group)
    finally:
        if collecting:
            PyGC_Enable()
    return groups
