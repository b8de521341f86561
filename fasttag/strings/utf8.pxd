# UTF-8, one character at a time. Both directions stay in bounds on any bytes.

from libc.stdint cimport uint32_t


cdef inline bint is_continuation(char byte) noexcept nogil:
    return (byte & 0xC0) == 0x80


cdef inline uint32_t next_character(const char** cursor, const char* end) noexcept nogil:
    cdef uint32_t code = <unsigned char>cursor[0][0]
    cursor[0] += 1
    if code < 0xC0:
        return code
    cdef int more = 1 if code < 0xE0 else 2 if code < 0xF0 else 3
    code &= 0x3F >> more
    while more and cursor[0] < end:
        code = code << 6 | (cursor[0][0] & 0x3F)
        cursor[0] += 1
        more -= 1
    return code


cdef inline char* put_character(char* out, uint32_t code) noexcept nogil:
    if code < 0x80:
        out[0] = <char>code
        return out + 1
    cdef int more = 1 if code < 0x800 else 2 if code < 0x10000 else 3
    out[0] = <char>((0xFF80 >> more) | (code >> (6 * more)))
    cdef int k
    for k in range(1, more + 1):
        out[k] = <char>(0x80 | ((code >> (6 * (more - k))) & 0x3F))
    return out + more + 1
