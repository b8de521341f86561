from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Text
from fasttag.corpus._utf8 cimport is_continuation

# `normalise` may point the word at `scratch`. The others need 4 bytes of room for each of the word's.
cdef int normalise(Text* word, vector[char]& scratch) except -1 nogil
cdef char* put_lower(char* out, Text word) except NULL nogil
cdef char* put_classes(char* out, Text word, bint keep_symbols) except NULL nogil


cdef inline Text prefix_of(Text word, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t size = 0
    while size < word.size and (length or is_continuation(word.data[size])):
        length -= not is_continuation(word.data[size])
        size += 1
    return Text(word.data, size)


cdef inline Text suffix_of(Text word, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t start = word.size
    while start and length:
        start -= 1
        length -= not is_continuation(word.data[start])
    return Text(word.data + start, word.size - start)
