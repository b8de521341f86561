"""One short text, from a str to its tokens, without arrays."""

cimport cython
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Vocabulary
from fasttag.text._sentences cimport find_sentences
from fasttag.text._tokenize cimport SIGN, SPACE, Scanner

cdef extern from "Python.h":
    int PyObject_GenericSetDict(object owner, object attributes, void* context) except -1

cdef unsigned char[0x110000] KINDS  # plus 1; 0 until the character is met


@cython.final
cdef class ShortTokenizer:
    cdef Vocabulary words
    cdef const int32_t[::1] facts
    cdef const int32_t[:, ::1] split_outlines
    cdef object character_facts

    def __init__(self, Vocabulary words not None, facts, split_outlines, character_facts):
        self.words = words
        self.facts = facts
        self.split_outlines = split_outlines
        self.character_facts = character_facts

    def split(self, str text not None, bint every_line):
        cdef size_t size = len(text) + 2, at = 0  # it ends in a blank line, as a Raw does
        cdef vector[int32_t] codes = vector[int32_t](size, c'\n')
        cdef vector[uint8_t] kinds = vector[uint8_t](size, SPACE), glued = vector[uint8_t](size + 1, 0)
        cdef Py_UCS4 character
        for character in text:
            if not KINDS[<size_t>character]:
                KINDS[<size_t>character] = 1 + self.character_facts(character)
            codes[at] = <int32_t>character
            kinds[at] = KINDS[<size_t>character] - 1
            if kinds[at] > SIGN:
                return None
            at += 1
        cdef Scanner scanner = Scanner.__new__(Scanner)
        scanner.codes, scanner.kinds, scanner.glued = codes.data(), kinds.data(), glued.data()
        scanner.words, scanner.facts, scanner.split_outlines = self.words, &self.facts[0], &self.split_outlines[0, 0]
        scanner.scan(size)
        cdef vector[int64_t] offsets
        find_sentences(scanner, every_line, offsets)
        words = [PyUnicode_Substring(text, scanner.starts[at], scanner.ends[at]) for at in range(scanner.starts.size())]
        return words, <list>scanner.starts, <list>scanner.ends, <list>offsets


def edges_of(str text not None, list words not None):
    cdef list starts = [], ends = []
    cdef Py_ssize_t at = 0
    for word in words:
        at = text.find(word, at)
        starts.append(at)
        at += len(word)
        ends.append(at)
    return starts, ends


def make_tokens(type kind, list words, list starts, list ends, dict labels, document):
    cdef list found = []
    cdef dict shared = {"_document": document}
    cdef Py_ssize_t t, later = 0
    for t in range(len(words)):
        tags = {name: (<list>column)[t] for name, column in labels.items()}
        token = tuple.__new__(kind, (words[t], starts[t], ends[t], tags))
        later = later + 1 if t and starts[t] == starts[t - 1] else 0
        if document is not None:
            PyObject_GenericSetDict(token, {**shared, "_later": later} if later else shared, NULL)
        found.append(token)
    return found
