# Replaces stretches of a text, and leads the places in the result back to it.

cdef struct Changes:  # in order, and without overlaps
    vector[int64_t] starts, ends
    vector[int32_t] codes  # the character that takes each one's place, or DELETED or UNDECIDED


cdef int change(Changes* changes, Py_ssize_t start, Py_ssize_t end, int32_t code) except -1 nogil:
    changes.starts.push_back(start)
    changes.ends.push_back(end)
    changes.codes.push_back(code)
    return 0


cdef object as_arrays(Changes* changes):
    return as_offsets(changes.starts), as_offsets(changes.ends), as_ids(changes.codes)


cdef int copy_characters(Reader* reader, Characters text, Py_ssize_t start, Py_ssize_t end, PyObject* facts_of) except -1 nogil:
    """The first is read again, since it has a new neighbour."""
    if start == end:
        return 0
    read_character(reader, text.codes[start], facts_of)
    cdef Py_ssize_t count = end - start - 1
    memcpy(reader.codes + reader.at, text.codes + start + 1, count * sizeof(int32_t))
    memcpy(reader.kinds + reader.at, text.kinds + start + 1, count)
    memcpy(reader.glued + reader.at, text.glued + start + 1, count)
    reader.at += count
    reader.before = FACTS[text.codes[end - 1]] - 1
    reader.is_in_flag = False
    return 0


def changed_characters(raw, const int64_t[::1] starts, const int64_t[::1] ends, const int32_t[::1] new_codes, facts_of):
    cdef Characters text = characters_of(raw)
    cdef Py_ssize_t size = len(raw.codes), done = 0, k
    arrays = np.empty(size, np.int32), np.empty(size + AT_ONCE, np.uint8), np.zeros(size + AT_ONCE + 1, bool)
    cdef int32_t[::1] codes = arrays[0]
    cdef uint8_t[::1] kinds = arrays[1], glued = arrays[2]
    cdef Reader reader = Reader(&codes[0], &kinds[0], &glued[0], 0, SPACE, False)
    cdef PyObject* learner = <PyObject*>facts_of
    with nogil:
        for k in range(starts.shape[0]):
            copy_characters(&reader, text, done, starts[k], learner)
            if new_codes[k] >= 0:
                read_character(&reader, new_codes[k], learner)
            done = ends[k]
        copy_characters(&reader, text, done, size, learner)
    return arrays[0][: reader.at], arrays[1][: reader.at], arrays[2][: reader.at + 1]


def shifted(const int64_t[::1] places, const int64_t[::1] limits, const int64_t[::1] shifts):
    result = np.empty(places.shape[0], np.int64)
    cdef int64_t[::1] out = result
    cdef Py_ssize_t k, passed = 0, count = limits.shape[0]
    with nogil:
        for k in range(places.shape[0]):
            while passed < count and limits[passed] <= places[k]:
                passed += 1
            while passed and limits[passed - 1] > places[k]:
                passed -= 1
            out[k] = places[k] + shifts[passed]
    return result


def letters_around(raw, const int64_t[::1] starts, const int64_t[::1] ends):
    cdef Characters text = characters_of(raw)
    cdef vector[int64_t] firsts, lasts
    cdef Py_ssize_t k, at
    for k in range(starts.shape[0]):
        at = starts[k]
        while is_letter_at(text, at - 1):
            at -= 1
        firsts.push_back(at)
        at = ends[k]
        while is_letter_at(text, at):
            at += 1
        lasts.push_back(at)
    return as_offsets(firsts), as_offsets(lasts)
