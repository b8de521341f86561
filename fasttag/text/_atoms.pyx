"""Cuts text wherever a token could end."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

from fasttag.corpus.vectors cimport as_offsets


cdef int find_atoms(
    const unsigned char* classes, const unsigned char* glued, Py_ssize_t size, const unsigned char[:, ::1] joins,
    vector[int64_t]& starts, vector[int64_t]& ends,
) except -1 nogil:
    cdef Py_ssize_t at = 0, last = size - 1
    while at < last:
        if classes[at]:
            starts.push_back(at)
            while at < last and classes[at + 1] and (joins[classes[at], classes[at + 1]] | glued[at + 1]):
                at += 1
            ends.push_back(at + 1)
        at += 1
    return 0


cdef int find_gaps(
    const int32_t* codes, const int64_t* starts, const int64_t* ends, Py_ssize_t count, int breaking_newlines,
    vector[int64_t]& kinds,
) except -1 nogil:
    cdef Py_ssize_t token, at, newlines
    kinds.assign(count, 3)
    for token in range(count - 1):
        newlines = 0
        for at in range(ends[token], starts[token + 1]):
            newlines += (codes[at] == c'\n') + (codes[at] == c'\r' and codes[at + 1] != c'\n') + 2 * (codes[at] == 0x2029)
        if newlines < breaking_newlines:
            kinds[token] = min(starts[token + 1] - ends[token], 2)
    return 0


def cut_atoms(const unsigned char[::1] classes, const unsigned char[::1] glued, const unsigned char[:, ::1] joins):
    cdef vector[int64_t] starts, ends
    with nogil:
        find_atoms(&classes[0], &glued[0], classes.shape[0], joins, starts, ends)
    return as_offsets(starts), as_offsets(ends)


def gap_kinds(const int32_t[::1] codes, const int64_t[::1] starts, const int64_t[::1] ends, int breaking_newlines):
    cdef vector[int64_t] kinds
    with nogil:
        find_gaps(&codes[0], &starts[0], &ends[0], starts.shape[0], breaking_newlines, kinds)
    return as_offsets(kinds)


def short_atoms(
    str text not None, const unsigned char[:, ::1] joins, int breaking_newlines, unsigned char[::1] known, class_of
):
    cdef vector[int32_t] codes
    cdef vector[uint8_t] classes, glued = vector[uint8_t](len(text) + 1)
    cdef Py_UCS4 character
    for character in text:
        if not known[<size_t>character]:
            known[<size_t>character] = 1 + class_of(character)
        if known[<size_t>character] > joins.shape[0]:
            return None
        codes.push_back(<int32_t>character)
        classes.push_back(known[<size_t>character] - 1)
    classes.push_back(0)
    cdef vector[int64_t] starts, ends, gaps
    find_atoms(classes.data(), glued.data(), classes.size(), joins, starts, ends)
    find_gaps(codes.data(), starts.data(), ends.data(), starts.size(), breaking_newlines, gaps)
    cdef Py_ssize_t k, count = starts.size(), size = joins.shape[0]
    pairs = [
        ((gaps[k] != 0) * size + classes[ends[k] - 1]) * size + classes[starts[(k + 1) % count]] for k in range(count)
    ]
    return <list>starts, <list>ends, <list>gaps, pairs
