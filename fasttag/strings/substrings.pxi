# Between a str, its code points, and the tokens that lie in it.

ctypedef fused value:
    uint8_t
    int32_t


cdef enum:
    NARROWED = 16  # characters
    TOKENS_PER_NEW_WORD = 8


cdef inline bint narrow(const int32_t* codes, char* out) noexcept nogil:
    """Whether they are all ASCII. A fixed number of them takes no branch."""
    cdef int32_t bits = 0
    cdef char[NARROWED] narrowed
    cdef Py_ssize_t k
    for k in range(NARROWED):
        narrowed[k] = <char>codes[k]
        bits |= codes[k]
    memcpy(out, narrowed, NARROWED)
    return <uint32_t>bits < 128


def intern_spans(const int32_t[::1] codes, const int64_t[::1] starts, const int64_t[::1] ends, Vocabulary vocabulary=None):
    result = np.empty(starts.shape[0], np.int32)
    cdef int32_t[::1] ids = result
    if vocabulary is None:
        vocabulary = Vocabulary()
        if starts.shape[0] > MANY:
            vocabulary.rehash(min(16, int(2 * starts.shape[0] // TOKENS_PER_NEW_WORD).bit_length()))
    cdef vector[char] words
    cdef Text[MANY] texts
    cdef char* out
    cdef Py_ssize_t first = 0, count, room, t, k, start, end
    with nogil:
        while first < starts.shape[0]:
            count = min(starts.shape[0] - first, <Py_ssize_t>MANY)
            room = NARROWED
            for t in range(first, first + count):
                room += 4 * max(ends[t] - starts[t], 0)
            if <size_t>room > words.size():
                words.resize(room)
            out = words.data()
            for t in range(count):
                texts[t].data = out
                start, end = starts[first + t], ends[first + t]
                if start < end <= start + NARROWED <= codes.shape[0] and codes[start] < 128 and narrow(&codes[start], out):
                    out += end - start
                else:
                    for k in range(start, end):
                        out = put_character(out, codes[k])
                texts[t].size = out - texts[t].data
            vocabulary.add_many(texts, count, &ids[first])
            first += count
    return result, vocabulary


def spelled(Strings words not None):
    codes = np.empty(words.offsets[words.count], np.int32)  # no more of it is touched than is used
    offsets = np.zeros(words.count + 1, np.int64)
    cdef int32_t[::1] out = codes
    cdef int64_t[::1] ends = offsets
    cdef const char* p = words.data
    cdef const char* end
    cdef Py_ssize_t w, count = 0
    with nogil:
        for w in range(words.count):
            end = words.data + words.offsets[w + 1]
            while p < end:
                out[count] = next_character(&p, end)
                count += 1
            ends[w + 1] = count
    return codes[:count], offsets


def look_up(const int32_t[::1] table, const int32_t[::1] codes, value[::1] out):
    cdef Py_ssize_t k
    cdef int32_t found, lowest = 0
    cdef size_t last = table.shape[0] - 1
    with nogil:
        for k in range(codes.shape[0]):
            found = table[min(<size_t>codes[k], last)] - 1
            lowest |= found
            out[k] = <value>found
    return lowest >= 0


cdef struct Made:
    uint64_t key
    PyObject* word  # borrowed from the list that holds it


def substrings(str text not None, const int64_t[::1] starts, const int64_t[::1] ends, const int64_t[::1] offsets):
    """Most words of one or two characters come again, and share a str."""
    cdef list groups = []
    cdef vector[Made] made = vector[Made](min(starts.shape[0] + 1, 1 << 14))
    cdef Made* slot
    cdef uint64_t key
    cdef Py_ssize_t s, t
    with CollectorPaused():
        for s in range(offsets.shape[0] - 1):
            group = PyList_New(offsets[s + 1] - offsets[s])
            for t in range(offsets[s], offsets[s + 1]):
                if 1 <= ends[t] - starts[t] <= 2:
                    key = <uint64_t><Py_UCS4>text[starts[t]] << 23 | <uint64_t><Py_UCS4>text[ends[t] - 1] << 2 | ends[t] - starts[t]
                    slot = &made[(key * GOLDEN >> 32) * made.size() >> 32]
                    if slot.key != key:
                        word = PyUnicode_Substring(text, starts[t], ends[t])
                        slot.key, slot.word = key, <PyObject*>word
                    word = <object>slot.word
                else:
                    word = PyUnicode_Substring(text, starts[t], ends[t])
                Py_INCREF(word)
                PyList_SET_ITEM(group, t - offsets[s], word)
            groups.append(group)
    return groups
