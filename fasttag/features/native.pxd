cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int16_t, int32_t, int64_t, int8_t, uint64_t
from libcpp cimport bool
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from fasttag._constants cimport CELL_SEPARATOR
from fasttag.strings.native cimport GOLDEN, Strings, Text, Vocabulary

cdef extern from "platform.hpp" namespace "fasttag" nogil:
    int position_in_four(const uint64_t* keys, uint64_t key) noexcept

cdef enum:
    BUCKET_SIZE = 4


# key(ab) = key(a) * power(b) + key(b), so a feature's key comes from those of its parts.
cdef struct Piece:
    uint64_t key
    uint64_t power


# One cache line.
cdef struct Bucket:
    uint64_t[BUCKET_SIZE] keys
    # Ids plus 1. The one for "no key matches" is 0, or -1 if some went on to the next bucket.
    int32_t[BUCKET_SIZE + 1] ids
    int32_t count
    uint64_t unused


cdef struct Table:
    Bucket* buckets
    int shift


cdef inline size_t home(Table table, uint64_t key) noexcept nogil:
    return (key ^ key >> 32) * GOLDEN >> table.shift


cdef inline size_t after(Table table, size_t b) noexcept nogil:
    return (b + 1) & (<uint64_t>-1 >> table.shift)


cdef inline int32_t find(Table table, uint64_t key) noexcept nogil:
    cdef size_t b = home(table, key)
    cdef int32_t found
    while True:
        found = table.buckets[b].ids[position_in_four(table.buckets[b].keys, key)]
        if found >= 0:
            return found - 1
        b = after(table, b)


cdef inline Piece piece_of(Text text) noexcept nogil:
    cdef Piece piece = Piece(0, 1)
    cdef Py_ssize_t k
    for k in range(text.size):
        piece.key = piece.key * GOLDEN + <unsigned char>text.data[k] + 1
        piece.power *= GOLDEN
    return piece


@cython.final
cdef class FeatureIndex(Strings):
    cdef vector[char] storage
    cdef Table table

    cdef int rehash(self, int bits) except -1 nogil
    cdef int register(self, uint64_t key) except -1 nogil


cdef struct Attribute:
    int form
    Py_ssize_t size  # of an affix
    PyObject* keys  # with `values`, a table in which the form is looked up; or NULL
    PyObject* values


@cython.final
cdef class Describer:
    cdef vector[Attribute] attributes
    cdef vector[Text] texts  # the last word's attributes, valid until the next
    cdef Text lower  # the last word's, if any attribute needs it
    cdef int32_t entry  # where the last look-up found the word in its table, or -1
    cdef vector[char] normalised, spelled
    cdef int needed  # a bit for each form
    cdef list tables
    cdef vector[PyObject*] searched  # their keys, each once

    cdef void expect(self, Text word) noexcept nogil
    cdef int spell(self, Text word, Text* forms) except -1 nogil
    cdef bint spell_ascii(self, Text word, Text* forms) noexcept nogil
    cdef int make_pieces(self, Text word, Piece* out, Py_ssize_t count, Py_ssize_t step) except -1 nogil
    cdef int describe(self, Text word) except -1 nogil


cdef enum:
    TOKENS_AT_ONCE = 256  # positions whose keys are made before any is looked up

cdef Strings OUTSIDE

cdef struct Part:
    # A cell (none for a line's first part), and the literal after it.
    int32_t table, window
    Piece literal

cdef struct Span:
    int32_t first, last  # parts

cdef struct Window:
    const int32_t* ids  # [places, positions]
    Py_ssize_t stride


@cython.final
cdef class Found:
    cdef vector[uint64_t] keys
    cdef vector[int32_t] features


@cython.final
cdef class Lines:
    cdef vector[Part] parts
    cdef vector[Span] spans
    cdef vector[Part] sources  # one part for each table that is read
    cdef Strings literals
    cdef vector[Py_ssize_t] group_ends

    cdef void ask_for_pieces(self, const Piece** tables, Window window, Py_ssize_t count) noexcept nogil
    cdef void make_keys(self, const Piece** tables, Window window, Py_ssize_t count, uint64_t* keys) noexcept nogil
    cdef int find(self, const Piece** tables, Window window, Py_ssize_t count, FeatureIndex index, Found found) except -1 nogil
    cdef void list_known(self, Found found, Py_ssize_t count, int64_t* starts, int32_t* ids) noexcept nogil
    cdef int32_t add(self, FeatureIndex index, uint64_t key, Span span, PyObject** cells, Window window) except -1 nogil


cdef void fill_window(
    const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, Py_ssize_t row, int32_t* out
) noexcept nogil


cdef extern from "kernels.hpp" namespace "fasttag" nogil:
    cdef struct Slots:
        const float** rows
        int64_t items, count, step

    cdef struct Sparse:
        int64_t count
        const int64_t* starts
        const int32_t* ids
        const float* values

    cdef cppclass IntegerNetwork:
        int64_t code, hidden, direct, labels, units
        const int8_t* embeddings
        const int16_t* window
        const int16_t* bias
        const int16_t* outputs
        const int16_t* last_outputs
        const float* output_steps
        const float* direct_steps
        int64_t record_size() noexcept

    cdef cppclass IntegerKernels:
        void word_records(const IntegerNetwork&, const Sparse&, int8_t*) noexcept
        void token_scores(const IntegerNetwork&, const int8_t*, const int32_t*, const int64_t*, int64_t, float*) noexcept

    cdef cppclass Decoder:
        bint solve(const float* emissions, const int64_t* offsets, int64_t sentences, int32_t* path) except +

    cdef cppclass HistoryWeights:
        Sparse features, histories
        const float* weights

    cdef cppclass Trellis:
        int labels, order
        int64_t sentences
        const int64_t* offsets
        Sparse candidates
        const int32_t* lists
        const int32_t* contexts
        const float* rows
        const float* penalties
        const float* local_scores
        HistoryWeights history

    cdef cppclass Beam:
        int64_t width

    cdef cppclass SparseScorer:
        int labels, units
        Sparse rows, parts

    cdef struct Pruning:
        int most
        float gap

    cdef cppclass Matrix:
        const float* data
        int64_t rows, columns, row_step

    cdef cppclass Lattice:
        int labels
        int64_t sentences
        const int64_t* offsets
        const float* emissions
        const double* transitions
        const double* start
        const double* end

    cdef cppclass Kernels:
        void sum_rows(const Sparse&, const float*, int64_t, bint, float*, int) except +
        void best_paths(const Trellis&, const Beam&, int64_t, int32_t*, double*, int) except +
        void viterbi2(const Trellis&, int32_t*, double*, int) except +
        void forward_backward(const Lattice&, float*, double*, int) except +
        void candidates(const SparseScorer&, const Sparse&, const bool*, const Pruning&, int64_t*, int32_t*, float*) except +
        void matrix_product(const Matrix&, const float*, int64_t, bint, float*) except +
        void sum_slots(const Slots&, int64_t, float*, int64_t) noexcept
        void sum_hashed(const int8_t*, int, const uint64_t*, int64_t, int64_t, int16_t*, int64_t) noexcept
        unique_ptr[Decoder] new_decoder(int, const double*, const double*, const double*) except +
        IntegerKernels integers

cdef enum:
    SPARE_SCORES = 16  # a decoder reads whole vectors
    WORDS_AHEAD = 6  # how early a new word's look-ups are announced
    MOST_BYTES = 1 << 23  # of the words that are kept


cdef class WordScorer:
    cdef const Kernels* kernels
    cdef readonly Py_ssize_t width
    cdef public Py_ssize_t most_words  # no more than at first

    cdef Vocabulary known_words(self)
    cdef bint evict_if_full(self, Vocabulary known) except -1
    cdef int forget_words(self, Py_ssize_t kept) except -1
    cdef int learn_words(self, Py_ssize_t count) except -1 nogil
    cdef int score_words(self, const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, float* out) except -1 nogil
    cdef int find_features(self, Lines lines, FeatureIndex index, Py_ssize_t tokens, vector[int64_t]& starts, vector[int32_t]& ids) except -1


cdef inline Text cell_of(Text row, Py_ssize_t column) noexcept nogil:
    """A token of several columns is its cells, with CELL_SEPARATOR between them. Column -1 is the last."""
    cdef Py_ssize_t start = 0, at
    for at in range(row.size):
        if row.data[at] == CELL_SEPARATOR:
            if column == 0:
                return Text(row.data + start, at - start)
            column -= 1
            start = at + 1
    return Text(row.data + start, row.size - start)
