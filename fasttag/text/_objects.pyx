"""Makes the tokens and entities of one document from the columns of many."""

cimport cython
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport lower_bound

cdef extern from "Python.h":
    int PyObject_GenericSetDict(object owner, object attributes, void* context) except -1


@cython.final
cdef class TokenMaker:
    """A document is the tokens [first, last), and its text starts at the character `shift`."""

    cdef type token
    cdef const int64_t[::1] starts, ends
    cdef tuple names, labels  # for each tagger
    cdef const int32_t[:, ::1] label_ids
    cdef tuple forms  # or None, if every token is the text between its offsets
    cdef const int32_t[::1] form_ids

    def __init__(self, token, starts, ends, names, labels, label_ids, forms, form_ids):
        self.token = token
        self.starts, self.ends = starts, ends
        self.names, self.labels, self.label_ids = names, labels, label_ids
        self.forms, self.form_ids = forms, form_ids

    def __call__(self, str text not None, Py_ssize_t shift, Py_ssize_t first, Py_ssize_t last, document):
        cdef list found = []
        cdef dict shared = {"_document": document}
        cdef Py_ssize_t t, k, start, end, later = 0
        for t in range(first, last):
            start, end = self.starts[t] - shift, self.ends[t] - shift
            tags = {}
            for k in range(len(self.names)):
                tags[self.names[k]] = (<tuple>self.labels[k])[self.label_ids[k, t]]
            word = PyUnicode_Substring(text, start, end) if self.forms is None else self.forms[self.form_ids[t]]
            token = tuple.__new__(self.token, (word, start, end, tags))
            if document is not None:
                later = later + 1 if t > first and self.starts[t] == self.starts[t - 1] else 0
                PyObject_GenericSetDict(token, dict(shared, _later=later) if later else shared, NULL)
            found.append(token)
        return found


@cython.final
cdef class EntityMaker:
    """A document is the characters of its text, which starts at the character `shift`."""

    cdef type entity
    cdef const int64_t[::1] starts, ends
    cdef tuple types
    cdef const int32_t[::1] type_ids
    cdef const double[::1] probabilities  # or None

    def __init__(self, entity, starts, ends, types, type_ids, probabilities):
        self.entity = entity
        self.starts, self.ends = starts, ends
        self.types, self.type_ids = types, type_ids
        self.probabilities = probabilities

    def __call__(self, str text not None, int64_t shift):
        cdef list found = []
        cdef Py_ssize_t count = self.starts.shape[0], k, start, end
        if not count:
            return found
        cdef int64_t* starts = <int64_t*>&self.starts[0]
        for k in range(lower_bound(starts, starts + count, shift) - starts, count):
            start, end = self.starts[k] - shift, self.ends[k] - shift
            if start >= len(text):
                break
            probability = None if self.probabilities is None else self.probabilities[k]
            fields = self.types[self.type_ids[k]], start, end, PyUnicode_Substring(text, start, end), probability
            found.append(tuple.__new__(self.entity, fields))
        return found
