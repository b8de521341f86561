# The splitters as Python calls them: the English one on arrays, and all on one short text without any.

cdef struct ShortCharacters:
    vector[int32_t] codes
    vector[uint8_t] kinds, glued


cdef Characters read_short(str text, ShortCharacters* room, facts_of) except *:
    """As in a Raw, a blank line follows it."""
    cdef size_t size = len(text) + 2
    room.codes.assign(size, c'\n')
    room.kinds.assign(size + AT_ONCE, SPACE)
    room.glued.assign(size + AT_ONCE, 0)
    cdef Reader reader = Reader(room.codes.data(), room.kinds.data(), room.glued.data(), 0, SPACE, False)
    cdef Py_UCS4 character
    for character in text:
        read_character(&reader, character, <PyObject*>facts_of)
    return Characters(room.codes.data(), room.kinds.data(), room.glued.data())


def needs_changes(str text not None, bint joins_lines, facts_of):
    cdef Py_UCS4 character
    for character in text:
        if ROLES[character] & (INVISIBLE | JOINER | APOSTROPHE) or character in u"&>\n\r":
            break
    else:
        return False
    cdef ShortCharacters room
    cdef Characters characters = read_short(text, &room, facts_of)
    cdef Layout layout = layout_of(characters, room.codes.size(), joins_lines)
    find_spelling(characters, room.codes.size(), &layout.changes)
    return not layout.changes.starts.empty()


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
        mend_borders(Tokenised(text, scanner.starts.data(), scanner.ends.data(), scanner.starts.size()), every_line, offsets)
        return scanner

    def split(self, raw, bint every_line):
        cdef vector[int64_t] offsets
        cdef Scanner scanner = self.scanned(characters_of(raw), len(raw.codes), every_line, offsets)
        return as_offsets(scanner.starts), as_offsets(scanner.ends), as_offsets(offsets)

    def split_short(self, str text not None, bint every_line):
        cdef ShortCharacters room
        cdef vector[int64_t] offsets
        cdef size_t at
        cdef Scanner scanner = self.scanned(read_short(text, &room, self.character_facts), len(text) + 2, every_line, offsets)
        words = [PyUnicode_Substring(text, scanner.starts[at], scanner.ends[at]) for at in range(scanner.starts.size())]
        return words, <list>scanner.starts, <list>scanner.ends, <list>offsets


def placed_words(str text not None, list words not None, facts_of):
    cdef vector[int64_t] starts, ends, offsets
    cdef Py_ssize_t at = 0
    for word in words:
        at = text.find(word, at)
        starts.push_back(at)
        at += len(word)
        ends.push_back(at)
    cdef ShortCharacters room
    find_unspaced_sentences(Tokenised(read_short(text, &room, facts_of), starts.data(), ends.data(), starts.size()), offsets)
    return words, <list>starts, <list>ends, <list>offsets


def wholes_in_short(str text not None, facts_of):
    cdef ShortCharacters room
    cdef vector[int64_t] edges
    cdef size_t k
    find_wholes(read_short(text, &room, facts_of), len(text) + 2, edges)
    return [(edges[k], edges[k + 1]) for k in range(0, edges.size(), 2)]
