# Reads tokens that are given as their features, in python-crfsuite's notation.

cdef enum:
    DEEPEST = 64


@cython.final
cdef class Reader:
    def __init__(self, Strings names not None):
        self.names = names
        self.has_vocabulary = isinstance(names, Vocabulary)

    cdef int extend(self, object part, bint last) except -1:
        cdef Text text
        if not isinstance(part, str):
            if not isinstance(part, bytes):
                raise TypeError(f"a feature's name is {part!r:.60}, but must be a str")
            part = (<bytes>part).decode("utf-8", "surrogateescape")
        text = utf8_of(<str>part, self.scratch)
        if self.size + text.size >= self.name.size():
            self.name.resize(2 * (self.size + text.size) + 1)
        memcpy(self.name.data() + self.size, text.data, text.size)
        self.name[self.size + text.size] = c':'
        self.size += text.size + (not last)
        return 0

    cdef int emit(self, float value, size_t prefix) except -1:
        cdef int32_t id = self.names.count
        if self.has_vocabulary:
            id = (<Vocabulary>self.names).add(Text(self.name.data(), self.size))
        else:
            self.names.append(Text(self.name.data(), self.size))
        if not isfinite(value):
            raise FasttagError(f"the feature {self.names[id]!r} is {value}, but must be finite")
        self.ids.push_back(id)
        self.values.push_back(value)
        self.size = prefix
        return 0

    cdef int read(self, object features, int depth) except -1:
        cdef size_t prefix = self.size
        if depth > DEEPEST:
            raise FasttagError(f"the features are nested more than {DEEPEST} deep")
        if type(features) is dict:
            for key, value in (<dict>features).items():
                self.read_pair(key, value, depth)
        elif isinstance(features, Mapping):
            return self.read(dict(features), depth)
        elif isinstance(features, np.ndarray) and features.dtype.kind in "biuf":
            return self.read({str(k): x for k, x in enumerate(features.ravel().tolist())}, depth)
        elif isinstance(features, (list, tuple, set, frozenset, np.ndarray, KeysView)):
            # A set's order differs from run to run, and the order decides the features' ids.
            for key in sorted(features) if isinstance(features, (set, frozenset)) else features:
                self.extend(key, True)
                self.emit(1, prefix)
        else:
            raise TypeError(f"found {features!r:.60}, but expected a dict of features or a list of their names")
        return 0

    cdef int read_pair(self, object key, object value, int depth) except -1:
        cdef size_t prefix = self.size
        cdef double number
        if isinstance(value, (str, bytes)):
            self.extend(key, False)
            self.extend(value, True)
            return self.emit(1, prefix)
        if not isinstance(value, (int, float)) and isinstance(
            value, (dict, list, set, tuple, frozenset, np.ndarray, Mapping)
        ):
            self.extend(key, False)
            self.read(value, depth + 1)
            self.size = prefix
            return 0
        try:
            number = 1 if value is True else 0 if value is False else PyFloat_AsDouble(value)
        except TypeError:
            raise TypeError(
                f"the feature {key!r} is {value!r:.60}, but must be a str, number, list or dict"
            ) from None
        if number == 0 and not self.keep_zeros:
            return 0
        self.extend(key, True)
        return self.emit(<float>number, prefix)


def read_features(list sentences, Py_ssize_t first_number, bint keep_zeros):
    cdef Reader reader = Reader(Vocabulary())
    reader.keep_zeros = keep_zeros
    cdef vector[int64_t] starts = vector[int64_t](1), offsets = vector[int64_t](1)
    for sentence in sentences:
        try:
            for token in sentence:
                reader.read(token, 0)
                starts.push_back(reader.ids.size())
        except (TypeError, FasttagError) as error:
            place = f"sentence {first_number + offsets.size() - 1}, token {starts.size() - offsets.back()}"
            raise type(error)(f"{place}: {error}") from None
        offsets.push_back(starts.size() - 1)
    matrix = (
        as_offsets(starts),
        as_ids(reader.ids),
        as_floats(reader.values),
    )
    return matrix, reader.names, as_offsets(offsets)
