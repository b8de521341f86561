"""Cuts text wherever a token could end."""

from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from fasttag.corpus.vectors cimport as_offsets


def cut_atoms(const unsigned char[::1] classes, const unsigned char[::1] glued, const unsigned char[:, ::1] joins):
    cdef vector[int64_t] starts, ends
    cdef Py_ssize_t at = 0, last = classes.shape[0] - 1
    with nogil:
        while at < last:
            if classes[at]:
                starts.push_back(at)
                while at < last and classes[at + 1] and (joins[classes[at], classes[at + 1]] | glued[at + 1]):
                    at += 1
                ends.push_back(at + 1)
            at += 1
    return as_offsets(starts), as_offsets(ends)


def gap_kinds(const int32_t[::1] codes, const int64_t[::1] starts, const int64_t[::1] ends, int breaking_newlines):
    cdef vector[int64_t] kinds = vector[int64_t](starts.shape[0], 3)
    cdef Py_ssize_t token, at, newlines
    with nogil:
        for token in range(starts.shape[0] - 1):
            newlines = 0
            for at in range(ends[token], starts[token + 1]):
                newlines += (codes[at] == c'\n') + (codes[at] == c'\r' and codes[at + 1] != c'\n') + 2 * (codes[at] == 0x2029)
            if newlines < breaking_newlines:
                kinds[token] = min(starts[token + 1] - ends[token], 2)
    return as_offsets(kinds)
