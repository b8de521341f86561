# Reads texts into arrays: each character's code and kind, and where a grapheme goes on.

cdef uint8_t[0x110000] FACTS  # plus 1; 0 until the character is met


cdef enum:
    AT_ONCE = 8  # kinds are read this many at a time, so their arrays have as much room to spare

cdef uint64_t EACH_BYTE = 0x0101010101010101


cdef struct Characters:  # they end in a blank line, which stops every look ahead
    const int32_t* codes
    const uint8_t* kinds
    const uint8_t* glued


cdef Characters characters_of(raw) except *:
    """The pointers live as long as `raw`."""
    cdef const int32_t[::1] codes = raw.codes
    cdef const uint8_t[::1] kinds = raw.kinds, glued = raw.glued
    return Characters(&codes[0], &kinds[0], &glued[0])


cdef struct Reader:  # it writes each character's code, kind and glue, and moves on
    int32_t* codes
    uint8_t* kinds
    uint8_t* glued
    Py_ssize_t at
    int before
    bint is_in_flag


cdef int learn_character(uint32_t code, PyObject* facts_of) except -1 with gil:
    FACTS[code] = 1 + (<object>facts_of)(chr(code))
    return 0


cdef inline int read_character(Reader* reader, uint32_t code, PyObject* facts_of) except -1 nogil:
    if not FACTS[code]:
        learn_character(code, facts_of)
    cdef int facts = FACTS[code] - 1, before = reader.before
    cdef Py_ssize_t at = reader.at
    reader.before, reader.at = facts, at + 1
    reader.codes[at], reader.kinds[at] = code, facts & KIND
    if (facts | before) > KIND:
        reader.is_in_flag = facts & before & FLAG_HALF and not reader.is_in_flag
        reader.glued[at] = (facts & EXTENDS or before & JOINS_NEXT or reader.is_in_flag) and facts != SPACE and before != SPACE
    return 0


cdef inline uint64_t eight_bytes(const uint8_t* p) noexcept nogil:
    """The first is the lowest. A compiler makes one load of this."""
    cdef uint64_t low = p[0] | p[1] << 8 | p[2] << 16 | <uint64_t>p[3] << 24
    return low | <uint64_t>p[4] << 32 | <uint64_t>p[5] << 40 | <uint64_t>p[6] << 48 | <uint64_t>p[7] << 56


cdef inline const char* read_ascii(Reader* reader, const char* start, const char* end) noexcept nogil:
    """While whole runs of AT_ONCE are ASCII, which has no graphemes. Returns where it stopped."""
    cdef int32_t* codes = reader.codes + reader.at
    cdef uint8_t* kinds = reader.kinds + reader.at
    cdef const uint8_t* data = <const uint8_t*>start
    cdef Py_ssize_t count = 0, k
    if reader.before > KIND or start == end or data[0] >= 0x80:
        return start
    while count + AT_ONCE <= end - start and not eight_bytes(data + count) & 0x80 * EACH_BYTE:
        count += AT_ONCE
    for k in range(count):
        codes[k] = data[k]
    for k in range(count):
        kinds[k] = FACTS[data[k]] - 1
    if count:
        reader.at += count
        reader.before = kinds[count - 1]
    return start + count


def read_characters(Strings texts not None, facts_of):
    cdef Py_ssize_t room = texts.offsets[texts.count] + 2 * texts.count + AT_ONCE, k
    arrays = np.empty(room, np.int32), np.empty(room, np.uint8), np.zeros(room + 1, bool)
    cdef int32_t[::1] codes = arrays[0]
    cdef uint8_t[::1] kinds = arrays[1], glued = arrays[2]
    cdef Reader reader = Reader(&codes[0], &kinds[0], &glued[0], 0, SPACE, False)
    cdef PyObject* learner = <PyObject*>facts_of
    cdef vector[int64_t] offsets = vector[int64_t](1)
    cdef const char* p = texts.data
    cdef const char* end
    for k in range(128):
        if not FACTS[k]:
            learn_character(k, learner)
    with nogil:
        for k in range(texts.count):
            end = texts.data + texts.offsets[k + 1]
            while True:
                p = read_ascii(&reader, p, end)
                if p == end:
                    break
                read_character(&reader, min(next_character(&p, end), <uint32_t>0x10FFFF), learner)
            read_character(&reader, c'\n', learner)
            read_character(&reader, c'\n', learner)
            offsets.push_back(reader.at)
    return as_offsets(offsets), arrays[0][: reader.at], arrays[1][: reader.at], arrays[2][: reader.at + 1]


def slices_of(raw, const int64_t[::1] starts, const int64_t[::1] ends):
    cdef Characters text = characters_of(raw)
    cdef Strings result = Strings()
    cdef char* out
    cdef Py_ssize_t k, at, end
    with nogil:
        for k in range(starts.shape[0]):
            end = ends[k]
            out = result.open(4 * (end - starts[k]))
            for at in range(starts[k], end):
                out = put_character(out, text.codes[at])
            result.close(out)
    return result
