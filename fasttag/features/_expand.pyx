"""Expands template lines into feature ids."""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Strings, Text, prefetch
from fasttag.features._index cimport FeatureIndex, Piece, Table, find, home, piece_of

import numpy as np

cdef enum:
    REACH = 8
    BLOCK = 256  # positions whose keys are made before any is looked up
    AHEAD = 24

# A window's ids start with the cells outside the sentence, so no loop tests for an edge.
cdef Strings OUTSIDE = Strings([f"_B{sign}{k + 1}" for sign in "-+" for k in range(REACH)])
OUTSIDE_CELLS = 2 * REACH


@cython.final
cdef class Cells:
    cdef Strings strings
    cdef vector[Piece] pieces

    def __init__(self, Strings strings not None):
        cdef Py_ssize_t i
        self.strings = strings
        with nogil:
            self.pieces.resize(2 * REACH + strings.count)
            for i in range(2 * REACH + strings.count):
                self.pieces[i] = piece_of(self.at(i))

    cdef inline Text at(self, Py_ssize_t i) noexcept nogil:
        return OUTSIDE.at(i) if i < 2 * REACH else self.strings.at(i - 2 * REACH)


def windows(list channels, const int64_t[::1] offsets, list places):
    cdef Py_ssize_t base = offsets[0], k, s, t, row, first, last
    result = np.empty((len(places), offsets[offsets.shape[0] - 1] - base), np.int32)
    cdef int32_t[:, ::1] window = result
    cdef const int32_t[::1] ids
    cdef int32_t* out
    for k, (channel, row) in enumerate(places):
        ids = channels[channel]
        out = &window[k, 0] - base
        with nogil:
            for t in range(max(base, base - row), base + window.shape[1] - max(0, row)):
                out[t] = ids[t + row] + 2 * REACH
            for s in range(offsets.shape[0] - 1 if row else 0):
                first, last = offsets[s], offsets[s + 1]
                for t in range(first, min(last, first - row)):
                    out[t] = first - (t + row) - 1
                for t in range(max(first, last - row), last):
                    out[t] = REACH + t + row - last
    return result


def folded_rows(const int32_t[:, ::1] window, vector[int32_t] places):
    cdef Py_ssize_t width = places.size(), t, k
    result = np.empty(window.shape[1] * width, np.int32)
    cdef int32_t[::1] rows = result
    with nogil:
        for k in range(width):
            for t in range(window.shape[1]):
                rows[t * width + k] = window[places[k], t] * width + k
    return np.arange(0, len(result) + 1, width, dtype=np.int64), result


cdef struct Part:
    # A cell (none for a line's first part), and the literal after it.
    int32_t table, window
    Piece literal


cdef struct Span:
    int32_t first, last  # parts


cdef void find_keys(Table table, const uint64_t* keys, Py_ssize_t count, int32_t* out) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(count):
        prefetch(table.buckets + home(table, keys[k + AHEAD]))
        out[k] = find(table, keys[k])


cdef inline Py_ssize_t keep_known(
    const int32_t* feature, const int32_t* end, int32_t* ids, Py_ssize_t count
) noexcept nogil:
    while feature < end:
        ids[count] = feature[0]
        count += feature[0] >= 0
        feature += 1
    return count


@cython.final
cdef class Lines:
    cdef vector[Part] parts
    cdef vector[Span] spans
    cdef Strings literals
    cdef vector[Py_ssize_t] group_ends

    def __init__(self, list groups):
        self.literals = Strings([text for lines in groups for texts, _ in lines for text in texts])
        for lines in groups:
            for _, slots in lines:
                first = self.parts.size()
                for table, window in [(-1, -1), *slots]:
                    self.parts.push_back(Part(table, window, piece_of(self.literals.at(self.parts.size()))))
                self.spans.push_back(Span(first, self.parts.size()))
            self.group_ends.push_back(self.spans.size())

    cdef void make_keys(
        self, PyObject** tables, const int32_t[:, ::1] window, Py_ssize_t first, Py_ssize_t count,
        uint64_t* keys,
    ) noexcept nogil:
        cdef size_t width = self.spans.size(), line
        cdef uint64_t[BLOCK] column
        cdef const Piece* pieces
        cdef const int32_t* ids
        cdef Piece literal
        cdef Span span
        cdef uint64_t opening, key
        cdef bint is_first, is_last, is_bare
        cdef Py_ssize_t t, p
        for line in range(width):
            span = self.spans[line]
            opening = self.parts[span.first].literal.key
            if span.last == span.first + 1:
                for t in range(count):
                    keys[t * width + line] = opening
            for p in range(span.first + 1, span.last):
                pieces = (<Cells>tables[self.parts[p].table]).pieces.data()
                ids, literal = &window[self.parts[p].window, first], self.parts[p].literal
                # One pass a cell. The compiler moves these tests out of the loop.
                is_first, is_last, is_bare = p == span.first + 1, p == span.last - 1, literal.power == 1
                for t in range(count):
                    key = (opening if is_first else column[t]) * pieces[ids[t]].power + pieces[ids[t]].key
                    if not is_bare:
                        key = key * literal.power + literal.key
                    if is_last:
                        keys[t * width + line] = key
                    else:
                        column[t] = key

    cdef int32_t add(
        self, FeatureIndex index, uint64_t key, Span span, PyObject** tables, const int32_t* ids,
        Py_ssize_t stride,
    ) except -1 nogil:
        cdef Py_ssize_t p, size = 0
        cdef Text text
        cdef char* out = NULL
        cdef int32_t just_added = find(index.table, key)
        if just_added >= 0:
            return just_added
        for writing in range(2):
            for p in range(2 * span.first + 1, 2 * span.last):
                text = self.literals.at(p // 2)
                if p % 2 == 0:
                    text = (<Cells>tables[self.parts[p // 2].table]).at(ids[self.parts[p // 2].window * stride])
                if writing:
                    out = <char*>memcpy(out, text.data, text.size) + text.size
                size += text.size
            if not writing:
                out = index.open(size)
        index.close(out)
        index.register(key)
        return <int32_t>index.count - 1

    def look_up(
        self, list cells, const int32_t[:, ::1] window, FeatureIndex index not None, bint grow,
        const unsigned char[::1] skip=None,
    ):
        cdef Py_ssize_t positions = window.shape[1], width = self.spans.size()
        start_array = np.zeros(positions * self.group_ends.size() + 1, np.int64)
        id_array = np.empty(positions * width + 1, np.int32)
        cdef int64_t[::1] starts = start_array
        cdef int32_t[::1] ids = id_array
        cdef vector[PyObject*] tables
        for table in cells:
            tables.push_back(<PyObject*><Cells?>table)
        cdef vector[uint64_t] keys = vector[uint64_t](min(positions, <Py_ssize_t>BLOCK) * width + AHEAD)
        cdef vector[int32_t] features = vector[int32_t](keys.size())
        cdef Py_ssize_t first = 0, count, t, k, end, found = 0
        cdef int64_t* item = &starts[0]
        cdef int32_t* row
        with nogil:
            while first < positions:
                count = min(positions - first, <Py_ssize_t>BLOCK)
                self.make_keys(tables.data(), window, first, count, keys.data())
                find_keys(index.table, keys.data(), count * width, features.data())
                for t in range(first, first + count):
                    row = features.data() + (t - first) * width
                    if skip is not None and skip[t]:
                        memset(row, -1, width * sizeof(int32_t))
                    elif grow:
                        for k in range(width):
                            if row[k] < 0:
                                row[k] = self.add(
                                    index, keys[(t - first) * width + k], self.spans[k],
                                    tables.data(), &window[0, t], positions,
                                )
                    k = 0
                    for end in self.group_ends:
                        found = keep_known(row + k, row + end, &ids[0], found)
                        item += 1
                        item[0], k = found, end
                first += count
        return start_array, id_array[:found]
