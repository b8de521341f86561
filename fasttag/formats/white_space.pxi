# White space in corpus files is the space, the tab and the ideographic space, and nothing else.

cdef inline int space_at(const char* p, const char* end) noexcept nogil:
    """The size in bytes of the white space character at p, or 0."""
    if p[0] == c' ' or p[0] == c'\t':
        return 1
    if p[0] == <char>0xE3 and end - p >= 3 and p[1] == <char>0x80 and p[2] == <char>0x80:
        return 3
    return 0


cdef inline const char* skip_spaces(const char* p, const char* end) noexcept nogil:
    while p < end and space_at(p, end):
        p += space_at(p, end)
    return p


cdef inline const char* skip_word(const char* p, const char* end) noexcept nogil:
    while p < end and not space_at(p, end):
        p += 1
    return p


cdef inline const char* find_or_end(const char* p, const char* end, char byte) noexcept nogil:
    cdef const char* found = <const char*>memchr(p, byte, end - p)
    return found if found else end


cdef inline const char* trim_end(const char* start, const char* end) noexcept nogil:
    while end > start:
        if (end - 1)[0] == c' ' or (end - 1)[0] == c'\t':
            end -= 1
        elif end - start >= 3 and space_at(end - 3, end) == 3:
            end -= 3
        else:
            break
    return end
