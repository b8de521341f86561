# The grammar of URLs and email addresses, which every splitter keeps whole.

cdef enum:
    LONGEST_NAME = 64  # before the @ of an address, or the :// of a URL
    FIRST_UNSPACED = 0xE00  # from Thai on, a script without capitals may touch an address


cdef inline bint is_one_of(int32_t code, const char* choices) noexcept nogil:
    while choices[0] and choices[0] != code:
        choices += 1
    return choices[0] != 0


cdef inline bint spells_address(Characters text, Py_ssize_t at, bint has_spaces) noexcept nogil:
    if text.kinds[at] == LETTER:
        return has_spaces or text.codes[at] < FIRST_UNSPACED
    return SPACE < text.kinds[at] < SIGN


cdef Py_ssize_t address_end(Characters text, Py_ssize_t start, bint has_spaces) noexcept nogil:
    """Of an address that starts here; else 0. Unless the text `has_spaces`, Chinese, say, ends it."""
    cdef const int32_t* codes = text.codes
    cdef Py_ssize_t at = start, first
    while at - start < LONGEST_NAME and codes[at] < 128 and spells_address(text, at, has_spaces):
        at += 1
    cdef bint is_site = at - start == 3 and codes[at] == c'.'
    for first in range(start, at):
        is_site &= codes[first] | 32 == c'w'
    cdef bint is_url = is_site or (at > start and codes[at] == c':' and codes[at + 1] == c'/' and codes[at + 2] == c'/')
    if not is_url:
        while at - start < LONGEST_NAME and (spells_address(text, at, has_spaces) or is_one_of(codes[at], "._+-")):
            at += 1
        if codes[at] != c'@' or not spells_address(text, at + 1, has_spaces):
            return 0
    first = at + 1
    while spells_address(text, at, has_spaces) or is_one_of(codes[at], "._-@") or (is_url and is_one_of(codes[at], ":/?=&%#~+,;!*$|")):
        at += 1
    while is_one_of(codes[at - 1], ".,;:!?"):
        at -= 1
    return at if at > first else 0


cdef int find_addresses(Characters text, Py_ssize_t size, vector[int64_t]& edges) except -1 nogil:
    """Each one's start and end, in any script."""
    cdef Py_ssize_t at = 0, start, end
    while at < size:
        start = at
        while spells_address(text, at, False):
            at += 1
        end = address_end(text, start, False) if at > start and text.kinds[at] == SIGN else 0
        if end:
            edges.push_back(start)
            edges.push_back(end)
            at = end
        at += at == start
    return 0
