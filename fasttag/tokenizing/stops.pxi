# Finds the ends of sentences as Chinese and Japanese mark them: by a stop, or by a line's end.

cdef enum:
    IDEOGRAPHIC_STOP = 0x3002
    STOP_REACH = 200  # characters


cdef inline bint is_dot(int32_t code) noexcept nogil:
    """It also stands in numbers and abbreviations."""
    return code == c'.' or code == 0xFF0E or code == 0x2024 or code == 0xFE52


cdef bint has_ideographic_stop_near(Characters text, Py_ssize_t place) noexcept nogil:
    cdef Py_ssize_t at, step
    for step in range(-1, 2, 2):
        at = place
        while at >= 0 and step * (at - place) < STOP_REACH and not is_line_break(text.codes[at]):
            if text.codes[at] == IDEOGRAPHIC_STOP:
                return True
            at += step
    return False


cdef bint is_full_stop(Characters text, Py_ssize_t at) noexcept nogil:
    """In text without spaces. Where the stop is 。, a dot joins the parts of a foreign name."""
    if not is_dot(text.codes[at]):
        return ROLES[text.codes[at]] & ENDS_SENTENCE
    if at == 0 or not (is_wide(text.codes[at - 1]) or ROLES[text.codes[at - 1]] & PAIRED):
        return False
    if text.kinds[at - 1] != LETTER and text.kinds[at - 1] != SIGN or is_dot(text.codes[at - 1]):
        return False
    if text.kinds[at + 1] == SPACE:
        return True
    if text.codes[at] == c'.' and text.codes[at + 1] < 128:
        return False  # a file's name, or an ellipsis
    return not has_ideographic_stop_near(text, at)


cdef int find_stops(Tokenised tokens, vector[int64_t]& offsets) except -1 nogil:
    cdef Characters text = tokens.text
    cdef Py_ssize_t token, end, start
    offsets.assign(1, 0)
    for token in range(1, tokens.count):
        end, start = tokens.ends[token - 1], tokens.starts[token]
        if end < start and has_break(text, end, start, True):
            offsets.push_back(token)
        elif ROLES[text.codes[end - 1]] & ENDS_SENTENCE and is_full_stop(text, end - 1):
            if end < start or not ROLES[text.codes[start]] & ENDS_SENTENCE:
                offsets.push_back(token)
    if tokens.count:
        offsets.push_back(tokens.count)
    return 0


cdef int find_unspaced_sentences(Tokenised tokens, vector[int64_t]& offsets) except -1:
    with nogil:
        find_stops(tokens, offsets)
    return mend_borders(tokens, True, offsets)


def sentences_at_stops(raw, starts, ends):
    cdef vector[int64_t] offsets
    find_unspaced_sentences(tokenised(raw, starts, ends), offsets)
    return as_offsets(offsets)
