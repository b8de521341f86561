"""Between a str, its code points, and the tokens that lie in it."""

from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.ref cimport Py_INCREF, PyObject
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport GOLDEN, Text, Vocabulary
from fasttag.corpus.utf8 cimport put_character

import numpy as np

from fasttag.corpus._lists import CollectorPaused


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


cdef struct Made:
    uint64_t key
    PyObject* word  # borrowed from the list that holds it


def substrings(str text not None, const int64_t[::1] starts, const int64_t[::1] ends, const int64_t[::1] offsets):
    """Most words of one or two characters come again, and share a str."""
    cdef list groups = []
    cdef vector[Made] made = vector[Made](min(starts.shape[0] + 1, 1 << 14))
    cdef Made* slot
    cdef uint64_t key
    cdef Py_ssize_t s, t
    with CollectorPaused():
        for s in range(offsets.shape[0] - 1):
            group = PyList_New(offsets[s + 1] - offsets[s])
            for t in range(offsets[s], offsets[s + 1]):
                if 1 <= ends[t] - starts[t] <= 2:
                    key = <uint64_t><Py_UCS4>text[starts[t]] << 23 | <uint64_t><Py_UCS4>text[ends[t] - 1] << 2 | ends[t] - starts[t]
                    slot = &made[(key * GOLDEN >> 32) * made.size() >> 32]
                    if slot.key != key:
                        word = PyUnicode_Substring(text, starts[t], ends[t])
                        slot.key, slot.word = key, <PyObject*>word
                    word = <object>slot.word
                else:
                    word = PyUnicode_Substring(text, starts[t], ends[t])
                Py_INCREF(word)
                PyList_SET_ITEM(group, t - offsets[s], word)
            groups.append(group)
    return groups
