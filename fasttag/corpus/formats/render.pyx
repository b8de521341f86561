"""Writes columns of ids as text."""

from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Strings, Text
from fasttag.corpus.formats._lines cimport find_or_end, trim_end

from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize


cdef enum:
    SPARE = 16


cdef struct Field:
    Text prefix
    const int32_t* ids
    const char* data
    const int64_t* offsets


cdef Text text_of(bytes literal):
    return Text(literal, len(literal))


cdef Py_ssize_t read_fields(list source, Py_ssize_t tokens, vector[Field]& fields) except -1:
    """Returns the size of all fields of all tokens. The pointers live as long as `source`."""
    cdef const int32_t[::1] ids
    cdef Strings strings
    cdef Py_ssize_t size = 0, t
    for prefix, ids, strings in source:
        if ids.shape[0] != tokens:
            raise ValueError(f"found a field of {ids.shape[0]} tokens, expected {tokens}")
        fields.push_back(Field(text_of(prefix), &ids[0], strings.data, strings.offsets))
        size += len(prefix) * tokens
        with nogil:
            for t in range(tokens):
                size += strings.at(ids[t]).size
    return size


cdef inline char* put(char* out, const char* data, Py_ssize_t size) noexcept nogil:
    if size == 1:
        out[0] = data[0]
    else:
        memcpy(out, data, size)
    return out + size


cdef inline char* put_field(char* out, const Field* field, Py_ssize_t token) noexcept nogil:
    cdef const int64_t* span = field.offsets + field.ids[token]
    out = put(out, field.prefix.data, field.prefix.size)
    return put(out, field.data + span[0], span[1] - span[0])


def render(
    list source, const int64_t[::1] offsets, bytes between_tokens, bytes after_sentence,
    Strings heads=None,
):
    cdef Py_ssize_t sentences = offsets.shape[0] - 1, tokens = offsets[sentences], s, t
    cdef vector[Field] fields
    cdef Text gap = text_of(between_tokens), ending = text_of(after_sentence)
    cdef Py_ssize_t size = read_fields(source, tokens, fields) + sentences * ending.size
    cdef size_t k
    for s in range(sentences):
        size += max(0, offsets[s + 1] - offsets[s] - 1) * gap.size
    if heads is not None:
        if heads.count != sentences:
            raise ValueError("expected one head a sentence")
        size += heads.offsets[sentences]
    result = PyBytes_FromStringAndSize(NULL, size)
    cdef char* out = PyBytes_AS_STRING(result)
    with nogil:
        for s in range(sentences):
            if heads is not None:
                out = put(out, heads.at(s).data, heads.at(s).size)
            for t in range(offsets[s], offsets[s + 1]):
                if t > offsets[s]:
                    out = put(out, gap.data, gap.size)
                for k in range(fields.size()):
                    out = put_field(out, &fields[k], t)
            out = put(out, ending.data, ending.size)
    return result


cdef inline char* put_short(char* out, const char* data, Py_ssize_t size) noexcept nogil:
    """It may read and write SPARE bytes, since a copy of fixed size takes no call."""
    if size <= SPARE:
        memcpy(out, data, SPARE)
    else:
        memcpy(out, data, size)
    return out + size


def with_endings(
    bytes text, const int32_t[:, :] spans, const int64_t[::1] offsets, const int32_t[::1] ids, list endings
):
    cdef Py_ssize_t sentences = offsets.shape[0] - 1, size = 0, s, t, length
    cdef list padded = [ending + b" " + bytes(SPARE) for ending in endings]
    cdef vector[Text] after
    for ending in padded:
        after.push_back(Text(ending, len(ending) - SPARE))
    with nogil:
        for t in range(offsets[sentences]):
            size += spans[t, 1] - spans[t, 0] + after[ids[t]].size
        # A newline takes the place of its sentence's last space.
        for s in range(sentences):
            size += offsets[s + 1] == offsets[s]
    result = PyBytes_FromStringAndSize(NULL, size)
    cdef char* out = PyBytes_AS_STRING(result)
    cdef const char* end = out + size
    cdef const char* data = text
    cdef Py_ssize_t safe = len(text) - SPARE
    with nogil:
        for s in range(sentences):
            for t in range(offsets[s], offsets[s + 1]):
                length = spans[t, 1] - spans[t, 0]
                if spans[t, 0] < safe and end - out >= length + SPARE:
                    out = put_short(out, data + spans[t, 0], length)
                    out = put_short(out, after[ids[t]].data, after[ids[t]].size)
                else:
                    out = put(out, data + spans[t, 0], length)
                    out = put(out, after[ids[t]].data, after[ids[t]].size)
            out = put(out - (offsets[s + 1] > offsets[s]), b"\n", 1)
    return result


def splice(bytes text, const int32_t[:, :, :] spans, list source):
    cdef Py_ssize_t tokens = spans.shape[0], t = 0
    cdef vector[Field] fields
    cdef Py_ssize_t size = read_fields(source, tokens, fields) + len(text) + 2
    if <size_t>spans.shape[1] != fields.size():
        raise ValueError("expected one span a field")
    result = PyBytes_FromStringAndSize(NULL, size)
    cdef char* first = PyBytes_AS_STRING(result)
    cdef char* out = first
    cdef const char* data = text
    cdef const char* end = data + len(text)
    cdef const char* p = data
    cdef const char* newline
    cdef const char* stop
    cdef bint in_sentence = False
    cdef size_t k
    with nogil:
        while p < end:
            newline = find_or_end(p, end, c'\n')
            stop = trim_end(p, newline)
            if stop > p or in_sentence:
                in_sentence = stop > p
                if t < tokens and data + spans[t, 0, 0] <= stop:
                    for k in range(fields.size()):
                        out = put(out, p, data + spans[t, k, 0] - p)
                        out = put_field(out, &fields[k], t)
                        p = data + spans[t, k, 1]
                    t += 1
                elif p[0] == c'#':
                    stop = newline
                out = put(put(out, p, stop - p), b"\n", 1)
            p = newline + 1
        if in_sentence:
            out = put(out, b"\n", 1)
    return first[: out - first]
