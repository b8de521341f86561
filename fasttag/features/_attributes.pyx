"""Attributes of words. Each function maps a list of strings to a list of the same length."""

from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Strings, Text, utf8_of
from fasttag.corpus._utf8 cimport is_continuation, next_character, put_character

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


def normalised(Strings words not None):
    cdef Strings result = Strings()
    cdef vector[char] scratch
    cdef Py_ssize_t i
    cdef Text word
    cdef const char* p
    cdef uint32_t facts
    with nogil:
        for i in range(words.count):
            word = words.at(i)
            p, facts = word.data, 0
            while p < word.data + word.size:
                facts |= facts_of(next_character(&p, word.data + word.size))
            if facts & MAY_CHANGE:
                with gil:
                    plain = characters.normalised(words[i])
                    result.append(utf8_of(plain, scratch))
            else:
                result.append(word)
    return result


def lower(Strings words not None):
    cdef Strings result = Strings()
    cdef Py_ssize_t i
    cdef Text word
    cdef const char* p
    cdef char* out
    with nogil:
        for i in range(words.count):
            word = words.at(i)
            p, out = word.data, result.open(4 * word.size)
            while p < word.data + word.size:
                out = put_character(
                    out, facts_of(next_character(&p, word.data + word.size)) & ((1 << CLASS_SHIFT) - 1)
                )
            result.close(out)
    return result


def classes(Strings words not None, bint keep_symbols):
    cdef Strings result = Strings()
    cdef Py_ssize_t i
    cdef Text word
    cdef const char* p
    cdef char* out
    cdef uint32_t code, kind, previous
    with nogil:
        for i in range(words.count):
            word = words.at(i)
            p, out, previous = word.data, result.open(4 * word.size), 0
            while p < word.data + word.size:
                code = next_character(&p, word.data + word.size)
                kind = facts_of(code) >> CLASS_SHIFT & 0x7F
                if keep_symbols and (kind == c'p' or kind == c's'):
                    kind = code
                if kind != previous and (kind != c'm' or not previous):
                    out, previous = put_character(out, kind), kind
            result.close(out)
    return result


def prefixes(Strings words not None, Py_ssize_t length):
    cdef Strings result = Strings()
    cdef Py_ssize_t i, size, left
    cdef Text word
    with nogil:
        for i in range(words.count):
            word, size, left = words.at(i), 0, length
            while size < word.size and (left or is_continuation(word.data[size])):
                left -= not is_continuation(word.data[size])
                size += 1
            result.append(Text(word.data, size))
    return result


def suffixes(Strings words not None, Py_ssize_t length):
    cdef Strings result = Strings()
    cdef Py_ssize_t i, start, left
    cdef Text word
    with nogil:
        for i in range(words.count):
            word = words.at(i)
            start, left = word.size, length
            while start and left:
                start -= 1
                left -= not is_continuation(word.data[start])
            result.append(Text(word.data + start, word.size - start))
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
