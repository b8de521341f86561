# Between Python's lists of strings and columns of ids.

cdef extern from "Python.h":
    int PyGC_Disable()
    int PyGC_Enable()
    Py_ssize_t Py_REFCNT(PyObject*)
    bint PyUnicode_CheckExact(PyObject*)

cdef enum:
    MUCH_USED = 64  # references to a str


cdef class CollectorPaused:
    """Lists of words hold no cycle, but making many would set off one collection after another."""

    cdef bint was_collecting

    def __enter__(self):
        self.was_collecting = PyGC_Disable()

    def __exit__(self, kind, error, traceback):
        if self.was_collecting:
            PyGC_Enable()


cdef object as_sequence(object sentence, Py_ssize_t number):
    if type(sentence) is list or type(sentence) is tuple:
        return sentence
    if isinstance(sentence, (str, bytes, Mapping, Set)) or not isinstance(sentence, Iterable):
        raise TypeError(
            f"sentence {number} is a {type(sentence).__name__}, but must be a list of tokens: "
            'pass [["go", "home"], ...]'
        )
    return list(sentence)


cdef object cells_of(object token, Py_ssize_t columns, Py_ssize_t sentence, Py_ssize_t position):
    if isinstance(token, str):
        cells = (token,)
    elif isinstance(token, (tuple, list, np.ndarray)):
        cells = tuple(token)
    else:
        cells = None
    place = f"sentence {sentence}, token {position}"
    if cells is None or not all([isinstance(cell, str) for cell in cells]):
        raise TypeError(f"{place} is {token!r:.60}, but must be a str or a tuple of str")
    if len(cells) != columns:
        error = TypeError if columns == 1 else FasttagError
        expected = "a str" if columns == 1 else f"a tuple of {columns}"
        raise error(f"{place} has {len(cells)} columns, but must be {expected}")
    return cells


cdef bint is_row(object token, Py_ssize_t columns) except -1:
    if (type(token) is not tuple and type(token) is not list) or len(token) != columns:
        return False
    for cell in token:
        if type(cell) is not str:
            return False
    return True


cdef list copy_of(sentence):
    if not sentence or isinstance(sentence[0], str):
        return list(sentence)
    return [token.copy() if type(token) in (list, dict) else token for token in sentence]


def gather(sentences, Py_ssize_t most_tokens, Py_ssize_t first_number):
    cdef list batch = []
    cdef Py_ssize_t tokens = 0
    # A generator may fill the same list again for its next sentence.
    cdef bint may_reuse = type(sentences) not in (type(iter([])), type(iter(())))
    for sentence in sentences:
        sentence = as_sequence(sentence, first_number + len(batch))
        if may_reuse:
            sentence = copy_of(sentence)
        batch.append(sentence)
        tokens += PySequence_Fast_GET_SIZE(sentence) + 1
        if tokens >= most_tokens:
            break
    return batch


def intern(list sentences, Py_ssize_t columns, Py_ssize_t first_number):
    cdef Py_ssize_t count = len(sentences), s, t, c, k, size
    offset_array = np.empty(count + 1, np.int64)
    cdef int64_t[::1] offsets = offset_array
    offsets[0] = 0
    for s in range(count):
        offsets[s + 1] = offsets[s] + PySequence_Fast_GET_SIZE(sentences[s])
    id_array = np.empty((columns, offsets[count]), np.int32)
    cdef int32_t[:, ::1] ids = id_array
    cdef list vocabularies = [Vocabulary() for c in range(columns)]
    cdef Vocabulary words = vocabularies[0]
    cdef vector[char] scratch
    cdef PyObject** following
    cdef PyObject* word
    # Labels are mostly the same few objects, which their addresses tell apart.
    cdef list recent = [None] * 256
    cdef int32_t[256] recent_ids
    for s in range(count):
        # The string objects lie all over memory: ask for the next sentence's now.
        if s + 1 < count:
            following = PySequence_Fast_ITEMS(sentences[s + 1])
            for t in range(min(64, PySequence_Fast_GET_SIZE(sentences[s + 1]))):
                prefetch(following[t])
                prefetch(<char*>following[t] + 48)
        sentence = sentences[s]
        size = offsets[s + 1] - offsets[s]
        for t in range(size):
            if PySequence_Fast_GET_SIZE(sentence) != size:
                raise RuntimeError(f"sentence {first_number + s} changed while it was being read")
            # Borrowed, since no Python code runs for a str, and counting a reference writes to it.
            word = PySequence_Fast_ITEMS(sentence)[t]
            if columns == 1 and PyUnicode_CheckExact(word):
                if Py_REFCNT(word) < MUCH_USED:
                    ids[0, offsets[s] + t] = words.add(utf8_of(<str>word, scratch))
                    continue
                k = <uint64_t><size_t>word * GOLDEN >> 56
                if PySequence_Fast_ITEMS(recent)[k] != word:
                    recent[k], recent_ids[k] = <object>word, words.add(utf8_of(<str>word, scratch))
                ids[0, offsets[s] + t] = recent_ids[k]
                continue
            token = <object>word
            if not is_row(token, columns):
                token = cells_of(token, columns, first_number + s, t + 1)
            for c in range(columns):
                cell = token[c]
                ids[c, offsets[s] + t] = (<Vocabulary>vocabularies[c]).add(utf8_of(<str>cell, scratch))
    return id_array, vocabularies, offset_array


def to_lists(const int32_t[::1] ids, const int64_t[::1] offsets, tuple values):
    cdef list sentences = []
    cdef Py_ssize_t s, t
    with CollectorPaused():
        for s in range(offsets.shape[0] - 1):
            sentence = PyList_New(offsets[s + 1] - offsets[s])
            for t in range(offsets[s], offsets[s + 1]):
                value = values[ids[t]]
                Py_INCREF(value)
                PyList_SET_ITEM(sentence, t - offsets[s], value)
            sentences.append(sentence)
    return sentences


def to_list(const int32_t[:] ids, Vocabulary vocabulary not None):
    cdef list made = [None] * vocabulary.count, found = [None] * ids.shape[0]
    cdef Py_ssize_t t
    for t in range(ids.shape[0]):
        if made[ids[t]] is None:
            made[ids[t]] = vocabulary[ids[t]]
        found[t] = made[ids[t]]
    return found
