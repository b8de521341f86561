"""Ranks the tokens of one short text, with the kernels of the bulk path but no arrays."""

cimport cython
from libc.math cimport logf
from libc.stdint cimport int8_t, int16_t, int32_t, int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Strings, prefetch
from fasttag.features.attributes cimport Describer
from fasttag.ranking._chain cimport find_path
from fasttag.ranking._hashing cimport REACH, describe_words, key_of
from fasttag.ranking._lanes cimport LANES, Lists, lane_sum, lists_of
from fasttag.ranking._shortlists cimport NodeTable, Shortlists

cdef enum:
    MOST_LINES = 100  # as in lines.py
    HEAD_BITS = 30  # as in ranker.py


cdef struct Place:  # a token, and the tokens [first, end) that its lines can see
    Py_ssize_t token, first, end


@cython.final
cdef class Rows:
    cdef vector[uint32_t] table  # the last row stands for the outside of a sentence
    cdef Py_ssize_t count, width

    def __init__(self, Describer describer not None, Strings words not None, Py_ssize_t width):
        self.count = words.count
        self.width = width
        self.table.resize((self.count + 1) * width)
        describe_words(describer, words, self.table.data(), width)

    def write(self, Py_ssize_t column, list values not None):
        cdef Py_ssize_t t
        for t in range(self.count):
            self.table[t * self.width + column] = <int32_t>values[t] + 1


@cython.final
cdef class RowLines:
    cdef const int32_t[:, ::1] cells
    cdef const uint64_t[::1] seeds

    def __init__(self, lines):
        self.cells = lines.cells
        self.seeds = lines.seeds

    cdef Py_ssize_t make_keys(self, Rows rows, Place place, uint64_t* keys) noexcept:
        """Returns their number. With no tokens to see, every cell reads the token itself."""
        cdef const uint32_t* window[2 * REACH + 1]
        cdef Py_ssize_t k, row
        for k in range(2 * REACH + 1):
            row = place.token + k - REACH
            if place.first == place.end:
                row = place.token
            elif not place.first <= row < place.end:
                row = rows.count
            window[k] = &rows.table[row * rows.width]
        for k in range(self.seeds.shape[0]):
            keys[k] = key_of(window, &self.cells[k, 0], self.seeds[k])
        return self.seeds.shape[0]


@cython.final
cdef class RowQuestion:
    cdef RowLines lines
    cdef const int8_t[::1] weights
    cdef int shift
    cdef double step

    def __init__(self, question):
        self.lines = RowLines(question.lines)
        self.weights = question.weights.values
        self.shift = 64 - question.weights.bits
        self.step = question.weights.step

    def answer(self, Rows rows not None, Py_ssize_t token, Py_ssize_t first, Py_ssize_t end, double prior):
        cdef uint64_t[MOST_LINES] keys
        cdef int32_t total = 0
        cdef Py_ssize_t k
        for k in range(self.lines.make_keys(rows, Place(token, first, end), keys)):
            total += self.weights[keys[k] >> self.shift]
        return prior + self.step * total > 0


@cython.final
cdef class RowBackoff:
    cdef RowLines lines
    cdef NodeTable table

    def __init__(self, backoff):
        self.lines = RowLines(backoff.lines)
        self.table = backoff.table

    cdef int fill(self, Rows rows, Shortlists* lists) except -1:
        cdef Py_ssize_t levels = self.lines.seeds.shape[0], t
        cdef vector[uint64_t] keys = vector[uint64_t](rows.count * levels)
        for t in range(rows.count):
            self.lines.make_keys(rows, Place(t, 0, 0), keys.data() + t * levels)
        return self.table.fill(keys.data(), rows.count, lists)

    def shortlists(self, Rows rows not None):
        cdef Shortlists lists
        cdef Py_ssize_t t, k
        self.fill(rows, &lists)
        cdef list found = []
        for t in range(rows.count):
            entries = [(lists.labels[k], lists.shares[k]) for k in range(lists.starts[t], lists.starts[t + 1])]
            found.append((entries, lists.known[t]))
        return found


@cython.final
cdef class RowRanker:
    cdef RowBackoff backoff
    cdef RowLines word_lines, context_lines
    cdef object kept_lanes  # which `lanes` points into
    cdef Lists lanes
    cdef const int8_t[::1] weights
    cdef int shift
    cdef float step, likely, trust
    cdef const float[:, ::1] moves
    cdef vector[int32_t] heads
    cdef Py_ssize_t first_column

    def __init__(self, ranker, heads, Py_ssize_t first_column, float likely, float trust):
        self.backoff = RowBackoff(ranker.backoff)
        self.word_lines = RowLines(ranker.word_lines)
        self.context_lines = RowLines(ranker.context_lines)
        self.kept_lanes = ranker.lanes
        self.lanes = lists_of(ranker.lanes)
        self.weights = ranker.weights.values
        self.shift = 64 - ranker.weights.bits
        self.step = ranker.weights.step
        self.moves = ranker.moves
        self.heads = heads
        self.first_column = first_column
        self.likely = likely
        self.trust = trust

    cdef int shortlist(self, Rows rows, fits, Shortlists* kept) except -1:
        """The labels that fit, or else label 0."""
        cdef Shortlists lists
        cdef Py_ssize_t t, k
        self.backoff.fill(rows, &lists)
        kept.known = lists.known
        kept.starts.assign(1, 0)
        for t in range(rows.count):
            for k in range(lists.starts[t], lists.starts[t + 1]):
                if fits is None or fits(t, lists.labels[k]):
                    kept.labels.push_back(lists.labels[k])
                    kept.shares.push_back(lists.shares[k])
            if <int64_t>kept.labels.size() == kept.starts.back():
                kept.labels.push_back(0)
                kept.shares.push_back(1)
            kept.starts.push_back(kept.labels.size())
        return 0

    cdef void describe_list(self, Rows rows, Py_ssize_t t, Shortlists* lists) noexcept:
        """Turns its shares into first scores, and writes its four attributes."""
        cdef Py_ssize_t first = lists.starts[t], k
        cdef float top = lists.shares[first], ratio
        cdef uint32_t heads = 0
        for k in range(first, lists.starts[t + 1]):
            ratio = lists.shares[k] / top
            if ratio >= self.likely:
                heads |= <uint32_t>1 << self.heads[lists.labels[k]] % HEAD_BITS
            lists.shares[k] = self.trust * logf(ratio)
        cdef uint32_t* cells = &rows.table[t * rows.width + self.first_column]
        cells[0] = lists.known[t] + 1
        cells[1] = lists.labels[first] + 1
        cells[2] = self.heads[lists.labels[first]] + 1
        cells[3] = heads + 1

    cdef void add_scores(self, RowLines lines, Rows rows, Place place, Shortlists* lists) noexcept:
        cdef uint64_t[MOST_LINES] keys
        cdef int16_t[LANES] sums
        cdef Py_ssize_t count = lines.make_keys(rows, place, keys), k, j
        cdef const int8_t* weights
        for k in range(count):
            prefetch(&self.weights[keys[k] >> self.shift])
            prefetch(&self.weights[keys[k] >> self.shift] + LANES - 1)
        for j in range(LANES):
            sums[j] = 0
        for k in range(count):
            weights = &self.weights[keys[k] >> self.shift]
            for j in range(LANES):
                sums[j] += weights[j]
        for k in range(lists.starts[place.token], lists.starts[place.token + 1]):
            lists.shares[k] += self.step * lane_sum(&sums[0], self.lanes, lists.labels[k])

    def best(self, Rows rows not None, vector[int64_t] offsets, fits=None):
        cdef Shortlists lists
        cdef vector[int32_t] path = vector[int32_t](rows.count)
        cdef vector[int64_t] back
        cdef Py_ssize_t s, t, first, end
        self.shortlist(rows, fits, &lists)
        for t in range(rows.count):
            self.describe_list(rows, t, &lists)
        for s in range(<Py_ssize_t>offsets.size() - 1):
            first = offsets[s]
            end = offsets[s + 1]
            for t in range(first, end):
                if lists.starts[t + 1] - lists.starts[t] > 1:
                    self.add_scores(self.word_lines, rows, Place(t, 0, 0), &lists)
                    self.add_scores(self.context_lines, rows, Place(t, first, end), &lists)
            if first < end:
                find_path(
                    Lists(lists.starts.data(), lists.labels.data()), lists.shares.data(), first, end - 1,
                    self.lanes, self.moves, back, path.data(),
                )
        return <list>path
