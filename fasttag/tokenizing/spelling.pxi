# Finds the characters that models are not to see as they stand: invisible ones, and apostrophes.

cdef enum:
    ZERO_WIDTH_SPACE = 0x200B
    STRETCH = 32  # characters that are passed over at once if none is of interest
    LONGEST_CODE_SPAN = 200


cdef inline bint is_plain_stretch(const int32_t* codes) noexcept nogil:
    """A compiler makes vector operations of this."""
    cdef int32_t found = 0
    cdef int k
    for k in range(STRETCH):
        found |= (codes[k] > 127) | (codes[k] == c'`') | (codes[k] == c'&')
    return not found


cdef bint is_invisible(Characters text, Py_ssize_t at) noexcept nogil:
    cdef int role = ROLES[text.codes[at]]
    if not role & JOINER:
        return role & INVISIBLE
    if is_space_at(text, at - 1):
        return True
    cdef int32_t before = text.codes[at - 1], after = text.codes[at + 1]
    if is_letter_at(text, at - 1) and (0x590 <= before < 0x1D00 or 0xFB50 <= before < 0xFF00):
        return False  # from Hebrew to Mongolian, or an emoji's variation selector
    cdef bint joins_emoji = before >= 0x2190 and after >= 0x2190 and not (is_wide(before) or is_wide(after))
    return not (joins_emoji and text.codes[at] == 0x200D)


cdef int32_t in_place_of_invisibles(Characters text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Only a zero-width space may separate two words. Between letters, those must decide."""
    cdef Py_ssize_t at = start
    while at < end and text.codes[at] != ZERO_WIDTH_SPACE:
        at += 1
    if at == end or is_space_at(text, start - 1) or not is_letter_at(text, end):
        return DELETED
    cdef int32_t before = text.codes[start - 1]
    if 0xE00 <= before < 0xF00 or 0x1000 <= before < 0x10A0 or 0x1780 <= before < 0x1800:
        return c' '  # Thai, Lao, Burmese and Khmer mark their words so
    if is_letter_at(text, start - 1):
        return DELETED if is_wide(before) else UNDECIDED
    return c' ' if is_one_of(before, ".!?") and text.kinds[end] == CAPITAL else DELETED


cdef Py_ssize_t escaped_apostrophe_end(Characters text, Py_ssize_t at) noexcept nogil:
    """0 if none starts here."""
    if is_spelled(text, at, "&#39;"):
        return at + 5
    if is_spelled(text, at, "&#039;") or is_spelled(text, at, "&#x27;") or is_spelled(text, at, "&apos;"):
        return at + 6
    return at + 7 if is_spelled(text, at, "&#8217;") or is_spelled(text, at, "&rsquo;") else 0


cdef bint closes_code(Characters text, Py_ssize_t at) noexcept nogil:
    """As Markdown's second backtick does in "two `list`s"."""
    cdef Py_ssize_t earlier = at - 1
    while earlier >= 0 and at - earlier < LONGEST_CODE_SPAN and not is_line_break(text.codes[earlier]):
        if text.codes[earlier] == c'`':
            return not is_in_word(text, earlier - 1) and is_in_word(text, earlier + 1)
        earlier -= 1
    return False


cdef bint is_apostrophe(Characters text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    cdef int32_t code = text.codes[start]
    cdef bint follows_word = is_in_word(text, start - 1) and not is_wide(text.codes[start - 1])
    cdef bint precedes_word = is_letter_at(text, end) and not is_wide(text.codes[end])
    if code == c'`' or code == 0x2018 or code == 0x201B:  # these also open quotations
        return follows_word and precedes_word and not (code == c'`' and closes_code(text, start))
    if code == 0x2032:  # this also marks feet and minutes
        return is_letter_at(text, start - 1) and precedes_word
    # Two of them stand for a quotation mark.
    cdef bint is_doubled = text.codes[end] == code or (start and text.codes[start - 1] == text.codes[end - 1])
    return (follows_word or precedes_word) and not is_doubled


cdef int find_spelling(Characters text, Py_ssize_t size, Changes* changes) except -1 nogil:
    cdef Py_ssize_t at = 0, end, checked = 0
    cdef int32_t code
    while at < size:
        if at >= checked and at + STRETCH <= size:
            checked = at + STRETCH
            if is_plain_stretch(text.codes + at):
                at = checked
                continue
        code, end = text.codes[at], at + 1
        if ROLES[code] & (INVISIBLE | JOINER) and is_invisible(text, at):
            while ROLES[text.codes[end]] & (INVISIBLE | JOINER):
                end += 1
            change(changes, at, end, in_place_of_invisibles(text, at, end))
        elif ROLES[code] & APOSTROPHE or (code == c'&' and escaped_apostrophe_end(text, at)):
            end = max(end, escaped_apostrophe_end(text, at))
            if is_apostrophe(text, at, end):
                change(changes, at, end, c"'")
        at = end
    return 0


def spelling_changes(raw):
    cdef Characters text = characters_of(raw)
    cdef Py_ssize_t size = len(raw.codes)
    cdef Changes changes
    with nogil:
        find_spelling(text, size, &changes)
    return as_arrays(&changes)
