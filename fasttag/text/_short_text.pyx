"""One short text, from a str to tokens and entities, without arrays."""

cimport cython
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Vocabulary
from fasttag.text._sentences cimport find_sentences
from fasttag.text._tokenize cimport SIGN, SPACE, Scanner

cdef extern from "Python.h":
    int PyObject_GenericSetDict(object owner, object attributes, void* context) except -1

cdef enum:
    OUTSIDE, BEGIN, INSIDE, END  # as in corpus/spans.py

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
        return words, <list>scanner.starts, <list>offsets


def starts_of(str text not None, list words not None):
    cdef list starts = []
    cdef Py_ssize_t at = 0
    for word in words:
        at = text.find(word, at)
        starts.append(at)
        at += len(word)
    return starts


def make_tokens(type kind, list words, list starts, dict labels, document):
    cdef list found = []
    cdef dict shared = {"_document": document}
    cdef Py_ssize_t t, start
    for t in range(len(words)):
        start = starts[t]
        tags = {name: (<list>column)[t] for name, column in labels.items()}
        token = tuple.__new__(kind, (words[t], start, start + len(words[t]), tags))
        if document is not None:
            PyObject_GenericSetDict(token, shared, NULL)
        found.append(token)
    return found


def make_entities(type kind, str text, list words, list starts, list offsets, list labels, dict meanings):
    cdef list found = []
    cdef Py_ssize_t sentence, t, first, end, start
    cdef int role, next_role
    for sentence in range(len(offsets) - 1):
        t = offsets[sentence]
        end = offsets[sentence + 1]
        while t < end:
            role, entity_type = meanings[labels[t]]
            first = t
            t += 1
            if role == OUTSIDE:
                continue
            while t < end and role <= INSIDE:
                next_role, next_type = meanings[labels[t]]
                if next_type != entity_type or not (next_role == INSIDE or next_role == END):
                    break
                role = next_role
                t += 1
            start = starts[first]
            last_end = starts[t - 1] + len(words[t - 1])
            found.append(tuple.__new__(kind, (entity_type, start, last_end, text[start:last_end], None)))
    return found
