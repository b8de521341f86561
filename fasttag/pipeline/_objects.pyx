"""Makes the tokens and entities of one document, and compares its mentions of names."""

cimport cython
from cpython.unicode cimport PyUnicode_Substring
from libc.math cimport isnan
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector

from fasttag.strings.native cimport GOLDEN, Strings, Text, as_offsets, utf8_of
from fasttag.strings.utf8 cimport next_character

include "mentions.pxi"

cdef extern from "Python.h":
    int PyObject_GenericSetDict(object owner, object attributes, void* context) except -1


def make_tokens(type kind, lists, Py_ssize_t first, Py_ssize_t end, fields):
    cdef list words, starts, ends, found = []
    words, starts, ends, _ = lists.split
    cdef list layers = [(layer.name, lists.labels(layer)) for layer in lists.contents.tags]
    cdef dict shared = {"_document": fields}
    cdef Py_ssize_t t, later = 0
    for t in range(first, end):
        tags = {name: (<list>labels)[t] for name, labels in layers}
        token = tuple.__new__(kind, (words[t], starts[t], ends[t], tags))
        if fields is not None:
            later = later + 1 if t > first and starts[t] == starts[t - 1] else 0
            PyObject_GenericSetDict(token, dict(shared, _later=later) if later else shared, NULL)
        found.append(token)
    return found


@cython.final
cdef class EntityMaker:
    cdef type entity
    cdef const int64_t[::1] starts, ends
    cdef list types
    cdef const double[::1] probabilities  # or None

    def __init__(self, entity, starts, ends, types, probabilities):
        self.entity = entity
        self.starts, self.ends = starts, ends
        self.types = types
        self.probabilities = probabilities

    def __call__(self, str text not None, int64_t origin):
        cdef list found = []
        cdef Py_ssize_t count = self.starts.shape[0], k, start, end
        if not count:
            return found
        cdef int64_t* starts = <int64_t*>&self.starts[0]
        for k in range(lower_bound(starts, starts + count, origin) - starts, count):
            start, end = self.starts[k] - origin, self.ends[k] - origin
            if start >= len(text):
                break
            probability = None if self.probabilities is None or isnan(self.probabilities[k]) else self.probabilities[k]
            fields = self.types[k], start, end, PyUnicode_Substring(text, start, end), probability
            found.append(tuple.__new__(self.entity, fields))
        return found
