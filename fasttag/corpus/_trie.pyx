"""A trie over sequences of ids."""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Text, Vocabulary

import numpy as np


cdef object copied(vector[int64_t]& values):
    return np.frombuffer((<char*>values.data())[: 8 * values.size()], np.int64)


cdef class Trie:
    # An edge is the eight bytes (parent, symbol); its id is the node that it leads to.
    cdef Vocabulary edges
    cdef vector[int32_t] entries  # of each node, or -1

    def __init__(self, const int32_t[::1] symbols, const int64_t[::1] offsets):
        cdef int32_t[2] edge
        cdef Py_ssize_t entry, k
        self.edges = Vocabulary()
        with nogil:
            for entry in range(offsets.shape[0] - 1):
                edge[0] = -1
                for k in range(offsets[entry], offsets[entry + 1]):
                    edge[1] = symbols[k]
                    edge[0] = self.edges.add(Text(<char*>edge, 8))
                self.entries.resize(self.edges.count, -1)
                if edge[0] >= 0 and self.entries[edge[0]] < 0:
                    self.entries[edge[0]] = entry

    def matches(self, const int32_t[::1] symbols, const int64_t[::1] offsets, bint longest):
        cdef vector[int64_t] starts, ends, entries
        cdef int32_t[2] edge
        cdef Py_ssize_t s, start, k
        cdef size_t before
        with nogil:
            for s in range(offsets.shape[0] - 1):
                start = offsets[s]
                while start < offsets[s + 1]:
                    edge[0], before = -1, starts.size()
                    for k in range(start, offsets[s + 1]):
                        edge[1] = symbols[k]
                        edge[0] = self.edges.find(Text(<char*>edge, 8)) if edge[1] >= 0 else -1
                        if edge[0] < 0:
                            break
                        if self.entries[edge[0]] < 0:
                            continue
                        if longest and starts.size() > before:
                            starts.pop_back()
                            ends.pop_back()
                            entries.pop_back()
                        starts.push_back(start)
                        ends.push_back(k + 1)
                        entries.push_back(self.entries[edge[0]])
                    start = ends.back() if longest and starts.size() > before else start + 1
        return copied(starts), copied(ends), copied(entries)
