from libc.stdint cimport int8_t, int16_t, int32_t, int64_t
from libcpp cimport bool
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Text, Vocabulary
from fasttag.features._expand cimport Lines
from fasttag.features.index cimport FeatureIndex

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
        int64_t code, hidden, direct, labels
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
        unique_ptr[Decoder] new_decoder(int, const double*, const double*, const double*) except +
        IntegerKernels integers

cdef enum:
    SEPARATOR = 0x1F  # taggers/cells.py has the same
    SPARE_SCORES = 16  # a decoder reads whole vectors
    WORDS_AHEAD = 6  # how early a new word's look-ups are announced
    MOST_BYTES = 1 << 23  # of the words that are kept


cdef class WordScorer:
    cdef const Kernels* kernels
    cdef readonly Py_ssize_t width, most_words

    cdef Vocabulary known_words(self)
    cdef bint is_overfull(self) except -1
    cdef int forget_words(self) except -1
    cdef int learn_words(self, Py_ssize_t count) except -1 nogil
    cdef int score_words(self, const int32_t* ids, const int64_t* offsets, Py_ssize_t sentences, float* out) except -1 nogil
    cdef int find_features(self, Lines lines, FeatureIndex index, Py_ssize_t tokens, vector[int64_t]& starts, vector[int32_t]& ids) except -1


cdef inline Text cell_of(Text row, Py_ssize_t column) noexcept nogil:
    """A token of several columns is its cells, with SEPARATOR between them. Column -1 is the last."""
    cdef Py_ssize_t start = 0, at
    for at in range(row.size):
        if row.data[at] == SEPARATOR:
            if column == 0:
                return Text(row.data + start, at - start)
            column -= 1
            start = at + 1
    return Text(row.data + start, row.size - start)
