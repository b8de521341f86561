# The dates, times and telephone numbers that a segmenter keeps whole.

cdef enum:
    MOST_GROUPS = 6  # of digits


cdef inline int32_t narrow(int32_t code) noexcept nogil:
    return code - 0xFEE0 if 0xFF01 <= code <= 0xFF5E else code


cdef Py_ssize_t digits_end(Characters text, Py_ssize_t at) noexcept nogil:
    while text.kinds[at] == DIGIT:
        at += 1
    return at


cdef Py_ssize_t grouped_number_end(Characters text, Py_ssize_t start) noexcept nogil:
    """Of the groups of digits that start here, if they make one thing rather than a range; else 0."""
    cdef Py_ssize_t end = digits_end(text, start), first_size = end - start, groups = 1, last = start
    cdef int32_t sign = narrow(text.codes[end])
    while groups < MOST_GROUPS and narrow(text.codes[end]) == sign and text.kinds[end + 1] == DIGIT:
        last = end + 1
        end = digits_end(text, last)
        groups += 1
        if sign == c':' and end - last != 2:
            return 0
    if groups == 1:
        return 0
    if sign == c':':
        return end if first_size <= 2 else 0
    if groups > 2:
        return end if sign == c'/' or (sign == c'-' and end - start >= 8) else 0
    cdef bint is_month = first_size == 4 and end - last == 2 and (narrow(text.codes[last]) == c'0' or sign == c'/')
    cdef bint is_telephone = sign == c'-' and first_size <= 4 and end - last >= 7
    return end if is_telephone or (is_month and is_one_of(sign, "-/")) else 0


cdef int find_numbers(Characters text, Py_ssize_t at, Py_ssize_t limit, vector[int64_t]& edges) except -1 nogil:
    """The hyphen of a range is listed by itself, lest it be taken for a minus."""
    cdef Py_ssize_t start, end
    while at < limit:
        if text.kinds[at] != DIGIT:
            at += 1
            continue
        start, end = at, grouped_number_end(text, at)
        # Part of a model's name, say, or of a decimal.
        if (start and text.kinds[start - 1] in (SMALL, CAPITAL)) or (start > 1 and is_dot_between_digits(text, start - 1)):
            end = 0
        if end and end <= limit and not is_dot_between_digits(text, end) and text.kinds[end] not in (SMALL, CAPITAL):
            start -= start > 0 and narrow(text.codes[start - 1]) == c'+' and (edges.empty() or edges.back() < start)
        else:
            start = end = digits_end(text, at)
            end += end < limit and narrow(text.codes[end]) == c'-' and text.kinds[end + 1] == DIGIT
        if start < end:
            edges.push_back(start)
            edges.push_back(end)
        at = end
    return 0


cdef inline bint is_dot_between_digits(Characters text, Py_ssize_t at) noexcept nogil:
    return narrow(text.codes[at]) == c'.' and text.kinds[at - 1] == DIGIT and text.kinds[at + 1] == DIGIT


cdef int find_wholes(Characters text, Py_ssize_t size, vector[int64_t]& edges) except -1 nogil:
    cdef vector[int64_t] addresses
    cdef Py_ssize_t done = 0, k
    find_addresses(text, size, addresses)
    for k in range(0, <Py_ssize_t>addresses.size(), 2):
        find_numbers(text, done, addresses[k], edges)
        done = addresses[k + 1]
        edges.push_back(addresses[k])
        edges.push_back(done)
    return find_numbers(text, done, size, edges)


def wholes_in(raw):
    cdef vector[int64_t] edges
    find_wholes(characters_of(raw), len(raw.codes), edges)
    return as_offsets(edges).reshape(-1, 2)
