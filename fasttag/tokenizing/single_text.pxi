# The English tokenizer as Python calls it: on arrays, or on one short text without any.

@cython.final
cdef class EnglishTokenizer:
    cdef Vocabulary words
    cdef const int32_t[::1] facts
    cdef const int32_t[:, ::1] split_outlines
    cdef object character_facts

    def __init__(self, Vocabulary words not None, facts, split_outlines, character_facts):
        self.words = words
        self.facts = facts
        self.split_outlines = split_outlines
        self.character_facts = character_facts

    cdef Scanner scanned(self, Characters text, Py_ssize_t size, bint every_line, vector[int64_t]& offsets):
        cdef Scanner scanner = Scanner.__new__(Scanner)
        scanner.codes, scanner.kinds, scanner.glued = text.codes, text.kinds, text.glued
        scanner.words, scanner.facts, scanner.split_outlines = self.words, &self.facts[0], &self.split_outlines[0, 0]
        with nogil:
            scanner.scan(size)
        find_sentences(scanner, every_line, offsets)
        return scanner

    def split(self, raw, bint every_line):
        cdef vector[int64_t] offsets
        cdef Scanner scanner = self.scanned(characters_of(raw), len(raw.codes), every_line, offsets)
        return as_offsets(scanner.starts), as_offsets(scanner.ends), as_offsets(offsets)

    def split_short(self, str text not None, bint every_line):
        cdef size_t size = len(text) + 2, at
        cdef vector[int32_t] codes = vector[int32_t](size, c'\n')
        cdef vector[uint8_t] kinds = vector[uint8_t](size + AT_ONCE, SPACE), glued = vector[uint8_t](size + AT_ONCE, 0)
        cdef vector[int64_t] offsets
        cdef Reader reader = Reader(codes.data(), kinds.data(), glued.data(), 0, SPACE, False)
        cdef Py_UCS4 character
        for character in text:
            read_character(&reader, character, <PyObject*>self.character_facts)
        cdef Scanner scanner = self.scanned(Characters(codes.data(), kinds.data(), glued.data()), size, every_line, offsets)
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
