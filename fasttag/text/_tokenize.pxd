# What the tokenizer and the sentence splitter both ask of the text and of the lists of words.

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport strchr
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Text, Vocabulary

cdef enum:
    SPACE, SMALL, CAPITAL, DIGIT, LETTER, SIGN

# The classes of a word; special_words.py has the same numbers.
cdef enum:
    ABBREVIATION = 1  # keeps its full stop
    TITLE = 2  # keeps it if it has a capital; with the stop, it seldom ends a sentence
    PREFIX = 4  # keeps its hyphen
    CLITIC = 8
    ELISION = 16  # a French or Italian word that ends in an apostrophe
    ENDING = 32  # of a site or a file
    OPENER = 64  # with a capital, it shows a new sentence
    NUMBER_SUFFIX = 128
    SHORT_FORM = 256  # keeps its full stop where the sentence goes on
    BEFORE_NUMBER = 512  # keeps it before a number
    ORDINARY = 1024  # is short, but no abbreviation
    DATE = 2048  # keeps it if it has a capital
    LINK = 4096  # seldom ends a sentence or a heading
    SPEECH = 8192  # a verb that follows a quotation
    SPLIT_SHIFT = 16
    LONGEST_LISTED = 12


@cython.final
cdef class Scanner:
    cdef const int32_t* codes
    cdef const unsigned char* kinds
    cdef const unsigned char* glued
    cdef Vocabulary words
    cdef const int32_t* facts
    cdef const int32_t* split_outlines  # [32, 32]
    cdef vector[int64_t] starts, ends
    cdef object arrays  # keeps the pointers valid

    cdef inline bint is_word(self, Py_ssize_t at) noexcept nogil:
        return SPACE < self.kinds[at] < SIGN

    cdef inline bint is_letter(self, Py_ssize_t at) noexcept nogil:
        return self.is_word(at) and self.kinds[at] != DIGIT

    cdef inline int32_t plain(self, Py_ssize_t at) noexcept nogil:
        cdef int32_t code = self.codes[at]
        return c"'" if code == 0x2019 else code + 32 if c'A' <= code <= c'Z' else code

    cdef inline bint is_among(self, Py_ssize_t at, const char* choices) noexcept nogil:
        return 0 < self.plain(at) < 128 and strchr(choices, self.plain(at)) != NULL

    cdef inline bint begins(self, Py_ssize_t at, const char* text) noexcept nogil:
        while text[0] and self.plain(at) == text[0]:
            at, text = at + 1, text + 1
        return not text[0]

    cdef inline int32_t listed(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        cdef char[LONGEST_LISTED] word
        cdef Py_ssize_t k
        if end - start > LONGEST_LISTED:
            return 0
        for k in range(start, end):
            word[k - start] = <char>min(self.plain(k), 127)
        return self.facts[self.words.find(Text(&word[0], end - start)) + 1]

    cdef int scan(self, Py_ssize_t size) except -1 nogil
    cdef bint may_split(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil
    cdef Py_ssize_t run_end(self, Py_ssize_t at, int kind) noexcept nogil
    cdef Py_ssize_t emit(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil
    cdef Py_ssize_t address_end(self, Py_ssize_t start) noexcept nogil
    cdef bint joins(self, Py_ssize_t start, Py_ssize_t part, Py_ssize_t at) noexcept nogil
    cdef Py_ssize_t word(self, Py_ssize_t start) except -1 nogil
    cdef bint is_abbreviation(self, Py_ssize_t start, Py_ssize_t part, Py_ssize_t end, int32_t facts) noexcept nogil
    cdef bint goes_on_after(self, Py_ssize_t start, Py_ssize_t end, int32_t facts) noexcept nogil
    cdef Py_ssize_t sign(self, Py_ssize_t start) except -1 nogil
