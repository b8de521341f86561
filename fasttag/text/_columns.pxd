cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libcpp.vector cimport vector

# character_columns.py names the same columns, and has the same sizes.
cdef enum:
    CHARACTER, PAIR, CLASSES, KNOWN, STARTING, ENDING, COVERING
    CUT, CUT_CHARACTER, CUT_KNOWN, BANDS, COLUMNS

# A character is given as one number: its id in the alphabet, its class, and four spare bits.
cdef enum:
    ID_SHIFT = 8
    CLASS_SHIFT = 4


# Of a trie. The node of one character is its id; any other is the place of the edge that leads to it.
cdef struct Edge:
    uint32_t parent  # 0 is free
    int32_t symbol
    int32_t pair  # its id in the column of pairs
    uint16_t children  # a bit for each hash of a symbol that may follow
    uint8_t cost  # in the unigram model; 0 if no list has the word
    uint8_t facts  # its sources, with its frequency band in their spare bits


cdef struct Walk:
    uint32_t start
    uint32_t node


cdef struct LongWord:
    uint64_t word
    Py_ssize_t next  # another that starts at the same place, or -1


cdef struct Scratch:
    const float* pair_rows  # what will be read for each id of a pair, so that it can be fetched early
    Py_ssize_t pair_step
    vector[int32_t] ids  # [COLUMNS, size]
    vector[Walk] walks
    # The lengths of the longest known words that start at a character, end at it, or cover it.
    vector[uint8_t] starting, ending, covering
    vector[Edge*] homes  # where each walk looks next
    vector[uint64_t] short_words, best
    vector[LongWord] long_words
    vector[int32_t] first_long_word


cdef struct Edges:  # a hash table, with one more place that stays free
    Edge* places
    size_t capacity, first_node


@cython.final
cdef class ColumnMaker:
    cdef object memory
    cdef Edges edges
    cdef vector[Edge] singles
    cdef vector[uint64_t] single_words
    cdef bint has_lists

    cdef int fill(self, const int32_t* characters, Py_ssize_t size, Scratch* scratch) except -1 nogil
    cdef Py_ssize_t find_pairs(self, Py_ssize_t size, Scratch* scratch) noexcept nogil
    cdef int find_longer_words(self, Py_ssize_t alive, Py_ssize_t size, Scratch* scratch) except -1 nogil
