"""Passes over a file's bytes that let go of the GIL, so that reading holds up no other thread."""

from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy

cdef uint64_t HIGH_BITS = 0x8080808080808080ULL

cdef enum:
    LARGEST_RUN = 224  # whose count fits a byte, which lets the compiler count in vectors


def count_lines(const uint8_t[::1] data):
    cdef Py_ssize_t size = data.shape[0], lines = 0, first = 0, k
    cdef uint8_t in_run
    with nogil:
        while first < size:
            in_run = 0
            for k in range(first, min(first + LARGEST_RUN, size)):
                in_run += data[k] == c'\n'
            lines += in_run
            first += LARGEST_RUN
    return lines


cdef Py_ssize_t character_size(const uint8_t* p, Py_ssize_t left) noexcept nogil:
    """0 unless a well-formed character starts here. Table 3-7 of the Unicode standard has the ranges."""
    if p[0] < 0x80:
        return 1
    cdef Py_ssize_t size = 2 if p[0] < 0xE0 else 3 if p[0] < 0xF0 else 4, k
    if not 0xC2 <= p[0] <= 0xF4 or size > left:
        return 0
    cdef uint8_t least = 0xA0 if p[0] == 0xE0 else 0x90 if p[0] == 0xF0 else 0x80
    cdef uint8_t most = 0x9F if p[0] == 0xED else 0x8F if p[0] == 0xF4 else 0xBF
    if not least <= p[1] <= most:
        return 0
    for k in range(2, size):
        if not 0x80 <= p[k] <= 0xBF:
            return 0
    return size


def is_whole_utf8(const uint8_t[::1] data):
    cdef Py_ssize_t size = data.shape[0], at = 0, step = 1
    cdef uint64_t eight
    with nogil:
        while at < size and step:
            eight = HIGH_BITS
            if at + 8 <= size:
                memcpy(&eight, &data[at], 8)
            if eight & HIGH_BITS:
                step = character_size(&data[at], size - at)
                at += step
            else:
                at += 8
    return at == size
