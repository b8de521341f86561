"""Attributes of words. Each function maps a list of strings to a list of the same length."""

from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Strings, Text
from fasttag.corpus._utf8 cimport next_character, put_character

import numpy as np

from fasttag.features import characters

cdef enum:
    LAST_CODE = 0x10FFFF
    CLASS_SHIFT = 21
    MAY_CHANGE = 1 << 28

# For each character met so far: its lower case, its class above that, and MAY_CHANGE.
cdef uint32_t[LAST_CODE + 1] FACTS


cdef int learn(uint32_t code) except -1 with gil:
    character = chr(code)
    FACTS[code] = (
        ord(character.lower()[0])
        | ord(characters.character_class(character)) << CLASS_SHIFT
        | characters.may_change(character) * MAY_CHANGE
    )
    return 0


cdef inline uint32_t facts_of(uint32_t code) except 0 nogil:
    code = min(code, <uint32_t>LAST_CODE)
    if not FACTS[code]:
        learn(code)
    return FACTS[code]


cdef int normalise(Text* word, vector[char]& scratch) except -1 nogil:
    cdef const char* p = word.data
    cdef uint32_t facts = 0
    cdef Text plain
    while p < word.data + word.size:
        facts |= facts_of(next_character(&p, word.data + word.size))
    if facts & MAY_CHANGE:
        with gil:
            text = characters.normalised(word.data[: word.size].decode("utf-8", "surrogatepass"))
            encoded = text.encode("utf-8", "surrogatepass")
            plain = Text(encoded, len(encoded))
            scratch.assign(plain.data, plain.data + plain.size + 1)
        word[0] = Text(scratch.data(), plain.size)
    return 0


cdef char* put_lower(char* out, Text word) except NULL nogil:
    cdef const char* p = word.data
    while p < word.data + word.size:
        out = put_character(out, facts_of(next_character(&p, word.data + word.size)) & ((1 << CLASS_SHIFT) - 1))
    return out


cdef char* put_classes(char* out, Text word, bint keep_symbols) except NULL nogil:
    cdef const char* p = word.data
    cdef uint32_t code, kind, previous = 0
    while p < word.data + word.size:
        code = next_character(&p, word.data + word.size)
        kind = facts_of(code) >> CLASS_SHIFT & 0x7F
        if keep_symbols and (kind == c'p' or kind == c's'):
            kind = code
        if kind != previous and (kind != c'm' or not previous):
            out, previous = put_character(out, kind), kind
    return out


def normalised(Strings words not None):
    cdef Strings result = Strings()
    cdef vector[char] scratch
    cdef Py_ssize_t i
    cdef Text word
    with nogil:
        for i in range(words.count):
            word = words.at(i)
            normalise(&word, scratch)
            result.append(word)
    return result


def lower(Strings words not None):
    cdef Strings result = Strings()
    cdef Py_ssize_t i
    with nogil:
        for i in range(words.count):
            result.close(put_lower(result.open(4 * words.at(i).size), words.at(i)))
    return result


def classes(Strings words not None, bint keep_symbols):
    cdef Strings result = Strings()
    cdef Py_ssize_t i
    with nogil:
        for i in range(words.count):
            result.close(put_classes(result.open(4 * words.at(i).size), words.at(i), keep_symbols))
    return result


def affixes(Strings words not None, Py_ssize_t length, bint at_end):
    cdef Strings result = Strings()
    cdef Py_ssize_t i
    with nogil:
        for i in range(words.count):
            result.append(suffix_of(words.at(i), length) if at_end else prefix_of(words.at(i), length))
    return result


def capitalised(Strings words not None):
    result = np.zeros(words.count, np.uint8)
    cdef unsigned char[::1] flags = result
    cdef Py_ssize_t i
    cdef const char* p
    with nogil:
        for i in range(words.count):
            p = words.at(i).data
            if words.at(i).size:
                flags[i] = facts_of(next_character(&p, p + words.at(i).size)) >> CLASS_SHIFT & 0x7F == c'X'
    return result.view(bool)
