"""Sums the weights of each token's features. What depends on one word alone is kept for next time."""

cimport cython
from cpython.list cimport PyList_New, PyList_SET_ITEM
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF
from cpython.sequence cimport PySequence_Fast_GET_SIZE, PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Strings, Text, Vocabulary, prefetch, utf8_of
from fasttag.features._attributes cimport normalise, prefix_of, put_classes, put_lower, suffix_of
from fasttag.features._expand cimport OUTSIDE, REACH, Lines, Window, fill_window
from fasttag.features._index cimport FeatureIndex, Piece, Table, find, home, piece_of

import numpy as np

cdef extern from "kernels.hpp" namespace "fasttag" nogil:
    cdef struct Slots:
        const float** rows
        int64_t items, count, step

    cdef cppclass Decoder:
        double solve(const float* emissions, int64_t length, int32_t* path) except +

    cdef cppclass Kernels:
        void sum_slots(const Slots&, int64_t, float*, int64_t) noexcept
        unique_ptr[Decoder] new_decoder(int, const double*, const double*, const double*) except +

cdef enum:
    RAW, WORD, LOWER, SHAPE, CLASS, PREFIX, SUFFIX
    BLOCK = 64  # tokens or words whose rows are fetched before any is added
    AHEAD = 32
    MOST_BYTES = 1 << 23  # of the words that are kept
    LONGEST_SENTENCE = 1000  # for SentenceTagger

_FORMS = {"x": RAW, "word": WORD, "lower": LOWER, "shape": SHAPE, "class": CLASS, "prefix": PREFIX, "suffix": SUFFIX}

cdef struct Source:
    int table, form
    Py_ssize_t size
    PyObject* keys  # with `values`, a table in which the form is looked up; or NULL
    PyObject* values


cdef inline const float* fetched(const float* row, Py_ssize_t width) noexcept nogil:
    prefetch(row)
    prefetch(row + width - 1)
    return row


cdef inline const float* either(bint first, const float* one, const float* other) noexcept nogil:
    """Without a branch, which would be mispredicted."""
    return <const float*>(<size_t>other ^ ((<size_t>one ^ <size_t>other) & -<size_t>first))


@cython.final
cdef class Words:
    """One column's words so far. Their ids come after the cells outside the sentence."""

    cdef Vocabulary known
    cdef vector[Source] sources
    cdef Lines lines  # those that read one cell, in a group for each of `places`
    cdef vector[int32_t] places
    cdef float[::1] rows  # [ids, places, width]
    cdef Py_ssize_t done  # how many ids have their rows


@cython.final
cdef class Scorer:
    cdef const Kernels* kernels
    cdef FeatureIndex index
    cdef const float[:, ::1] weights
    cdef Py_ssize_t width, most_words
    cdef object lexicon
    cdef list columns, channels
    cdef vector[PyObject*] words
    cdef vector[Py_ssize_t] place_columns, place_rows
    cdef Lines joint
    cdef vector[vector[Piece]] pieces
    cdef vector[const Piece*] tables
    cdef vector[uint64_t] keys
    cdef vector[const float*] slots
    cdef vector[float] zeros  # the row of an unknown feature
    cdef vector[int32_t] window
    cdef vector[char] plain, spelled

    def __init__(self, plan, lexicon, FeatureIndex index not None, weights, Py_ssize_t most_words, size_t kernels):
        self.kernels, self.index, self.lexicon = <const Kernels*>kernels, index, lexicon
        self.weights, self.width, self.most_words, self.joint = weights, weights.shape[1], most_words, plan.joint_lines
        self.channels = sorted({column for column, _ in plan.places})
        self.columns = [Words() for _ in self.channels]
        self.pieces.resize(len(plan.sources))
        self.tables.resize(len(plan.sources))
        cdef Words own
        for own in self.columns:
            own.lines = Lines([[]])
            self.words.push_back(<PyObject*>own)
        for column, row in plan.places:
            self.place_columns.push_back(self.channels.index(column))
            self.place_rows.push_back(row)
        for fold in plan.folds:
            own = self.columns[self.channels.index(fold.column)]
            own.lines, own.places = fold.lines, fold.places
        for k, source in enumerate(plan.sources):
            own, table = self.columns[self.channels.index(source.column)], lexicon.get(source)
            own.sources.push_back(Source(k, _FORMS[source.form], source.size, NULL, NULL))
            if table:
                own.sources.back().keys = <PyObject*><Vocabulary?>table.keys
                own.sources.back().values = <PyObject*><Strings?>table.values
        self.zeros.resize(self.width)
        most = self.joint.spans.size() + self.place_rows.size()
        for own in self.columns:
            most = max(most, own.lines.spans.size())
        self.keys.resize(BLOCK * most + AHEAD)
        self.slots.resize(BLOCK * most)
        for own in self.columns:
            own.rows = np.empty((2 * REACH + most_words) * own.places.size() * self.width + 1, np.float32)
            self.forget(own)

    cdef int forget(self, Words own) except -1:
        own.known, own.done = Vocabulary(), 0
        for source in own.sources:
            self.pieces[source.table].clear()
            for k in range(2 * REACH):
                self.pieces[source.table].push_back(piece_of(OUTSIDE.at(k)))
        return self.catch_up(own)

    cdef bint make_room(self, Words own, Py_ssize_t new, Py_ssize_t wanted) except -1:
        """For `new` words of the `wanted`. Returns whether it had to forget the others."""
        cdef Py_ssize_t size = (2 * REACH + wanted) * own.places.size() * self.width
        # An interrupted call can leave words without their rows.
        if (
            own.known.count + new <= self.most_words and own.known.offsets[own.known.count] <= MOST_BYTES
            and own.done == 2 * REACH + own.known.count
        ):
            return False
        self.forget(own)
        if size > own.rows.shape[0]:
            own.rows = np.empty(size, np.float32)
        return True

    cdef int describe(self, Words own, Text word) except -1 nogil:
        """Add the word's piece to each of the column's tables."""
        cdef Text[5] forms
        cdef Text text
        cdef int32_t entry
        forms[<int>RAW] = forms[<int>WORD] = word
        normalise(&forms[<int>WORD], self.plain)
        word = forms[<int>WORD]
        if self.spelled.size() < <size_t>(12 * word.size + 1):
            self.spelled.resize(12 * word.size + 1)
        cdef char* end = self.spelled.data()
        cdef char* start
        cdef int form
        for form in range(<int>LOWER, <int>PREFIX):
            start = end
            end = put_lower(start, word) if form == LOWER else put_classes(start, word, form == SHAPE)
            forms[form] = Text(start, end - start)
        for source in own.sources:
            if source.form == PREFIX:
                text = prefix_of(forms[<int>LOWER], source.size)
            elif source.form == SUFFIX:
                text = suffix_of(forms[<int>LOWER], source.size)
            else:
                text = forms[source.form]
            if source.keys:
                entry = (<Vocabulary>source.keys).find(text)
                text = (<Strings>source.values).at(entry) if entry >= 0 else Text(start, 0)
            self.pieces[source.table].push_back(piece_of(text))
        return 0

    cdef int catch_up(self, Words own) except -1 nogil:
        """Make the pieces and rows of the words that are new."""
        cdef Py_ssize_t first, count, k, total = 2 * REACH + own.known.count
        cdef Py_ssize_t start, places = own.places.size(), lines = own.lines.spans.size()
        cdef int32_t[BLOCK] cells
        while own.done < total:
            first, count = own.done, min(total - own.done, <Py_ssize_t>BLOCK)
            for k in range(count):
                cells[k] = first + k
                if first + k >= 2 * REACH:
                    self.describe(own, own.known.at(first + k - 2 * REACH))
            for source in own.sources:
                self.tables[source.table] = self.pieces[source.table].data()
            self.find_rows(own.lines, Window(&cells[0], 0), count, lines)
            start = 0
            for k in range(places):
                self.kernels.sum_slots(
                    Slots(self.slots.data() + start, count, own.lines.group_ends[k] - start, lines),
                    self.width, &own.rows[(first * places + k) * self.width], places * self.width,
                )
                start = own.lines.group_ends[k]
            own.done += count
        return 0

    cdef void find_rows(self, Lines lines, Window window, Py_ssize_t count, Py_ssize_t step) noexcept nogil:
        """Fill the first of each position's `step` slots with the weights of its lines."""
        cdef Py_ssize_t size = lines.spans.size(), width = self.width, t, k
        cdef uint64_t* keys = self.keys.data()
        cdef const float** slots = self.slots.data()
        cdef const float* weights = &self.weights[0, 0]
        cdef const float* zeros = self.zeros.data()
        cdef Table table = self.index.table
        cdef int32_t found
        lines.make_keys(self.tables.data(), window, count, keys)
        for k in range(min(count * size, <Py_ssize_t>AHEAD)):
            prefetch(table.buckets + home(table, keys[k]))
        for t in range(count):
            for k in range(size):
                prefetch(table.buckets + home(table, keys[k + AHEAD]))
                found = find(table, keys[k])
                slots[k] = fetched(either(found >= 0, weights + found * width, zeros), width)
            keys, slots = keys + size, slots + step

    cdef Py_ssize_t word_rows(self, Words own, Window window, Py_ssize_t count, Py_ssize_t slot, Py_ssize_t step) noexcept nogil:
        """Fill the slots from `slot` on with the kept rows of the words around. Returns the next."""
        cdef Py_ssize_t places = own.places.size(), width = self.width, k, t
        cdef const float** slots = self.slots.data() + slot
        cdef const int32_t* cells
        cdef const float* rows
        for k in range(places):
            cells, rows = window.ids + own.places[k] * window.stride, &own.rows[k * width]
            for t in range(count):
                slots[t * step + k] = fetched(rows + cells[t] * places * width, width)
        return slot + places

    cdef int fill(self, const int32_t** columns, const int64_t* offsets, Py_ssize_t sentences, float* out) except -1 nogil:
        cdef Py_ssize_t tokens = offsets[sentences] - offsets[0], first = 0, count
        cdef Py_ssize_t slot, step = self.joint.spans.size() + self.place_rows.size()
        cdef size_t k
        cdef Window window
        if self.window.size() < tokens * self.place_rows.size():
            self.window.resize(tokens * self.place_rows.size())
        for k in range(self.place_rows.size()):
            fill_window(columns[self.place_columns[k]], offsets, sentences, self.place_rows[k], self.window.data() + k * tokens)
        while first < tokens:
            count, window = min(tokens - first, <Py_ssize_t>BLOCK), Window(self.window.data() + first, tokens)
            slot = self.joint.spans.size()
            for k in range(self.words.size()):
                slot = self.word_rows(<Words>self.words[k], window, count, slot, step)
            self.find_rows(self.joint, window, count, step)
            self.kernels.sum_slots(Slots(self.slots.data(), count, slot, step), self.width, out + first * self.width, self.width)
            first += count
        return 0

    def meet(self, columns):
        met = []
        cdef Words own
        for own, channel in zip(self.columns, self.channels):
            ids, vocabulary = columns[channel]
            places = own.known.find_all(vocabulary)
            if self.make_room(own, np.count_nonzero(places < 0), len(places)):
                places[:] = -1
            new = np.flatnonzero(places < 0).astype(np.int32)
            places[new] = own.known.add_all(vocabulary.take(new))
            met.append(places.take(ids))
            with nogil:
                self.catch_up(own)
        return met

    def scores(self, list met, const int64_t[::1] offsets):
        cdef Py_ssize_t sentences = offsets.shape[0] - 1
        result = np.empty((offsets[sentences] - offsets[0], self.width), np.float32)
        cdef float[:, ::1] out = result
        cdef const int32_t[::1] ids
        cdef vector[const int32_t*] columns
        for ids in met:
            columns.push_back(&ids[0])
        with nogil:
            self.fill(columns.data(), &offsets[0], sentences, &out[0, 0])
        return result


@cython.final
cdef class SentenceTagger:
    cdef Scorer scorer
    cdef unique_ptr[Decoder] decoder
    cdef tuple labels
    cdef vector[int32_t] ids
    cdef vector[float] emissions
    cdef vector[char] scratch
    cdef bint busy

    def __init__(
        self, Scorer scorer not None, const double[:, ::1] transitions, const double[::1] start,
        const double[::1] end, tuple labels,
    ):
        if not len(labels) == scorer.width == transitions.shape[0] == start.shape[0] == end.shape[0] or scorer.channels != [0]:
            raise ValueError("expected a scorer of one column, and a label for each of its scores")
        self.scorer, self.labels = scorer, labels
        self.decoder = scorer.kernels.new_decoder(scorer.width, &transitions[0, 0], &start[0], &end[0])
        self.ids.resize(LONGEST_SENTENCE)
        self.emissions.resize(LONGEST_SENTENCE * scorer.width)

    def tag(self, words):
        # Python code runs for a word that needs normalising, and so another thread can get here.
        if self.busy or (type(words) is not list and type(words) is not tuple):
            return None
        self.busy = True
        try:
            return self.labels_of(words, PySequence_Fast_GET_SIZE(words))
        finally:
            self.busy = False

    cdef list labels_of(self, words, Py_ssize_t length):
        cdef Words own = <Words>self.scorer.words[0]
        cdef int32_t* ids = self.ids.data()
        cdef int64_t[2] offsets = [0, length]
        cdef Py_ssize_t t
        cdef double score
        if length > LONGEST_SENTENCE:
            return None
        self.scorer.make_room(own, length, length)
        if PySequence_Fast_GET_SIZE(words) != length:
            return None
        for t in range(length):
            if type(<object>PySequence_Fast_ITEMS(words)[t]) is not str:
                return None
        for t in range(length):
            ids[t] = own.known.add(utf8_of(<str>PySequence_Fast_ITEMS(words)[t], self.scratch))
        self.scorer.catch_up(own)
        self.scorer.fill(<const int32_t**>&ids, offsets, 1, self.emissions.data())
        score = self.decoder.get().solve(self.emissions.data(), length, ids)
        if score - score != 0:
            return None
        found = PyList_New(length)
        for t in range(length):
            label = self.labels[ids[t]]
            Py_INCREF(label)
            PyList_SET_ITEM(found, t, label)
        return found
