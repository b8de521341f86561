# Strings held as UTF-8 in one buffer, so that loops over them need no GIL.

cdef enum:
    LONGEST_IN_KEY = 11
    EARLY_WORDS = 4096

cdef extern from "Python.h":
    bint PyUnicode_IS_ASCII(object text)


cdef Text utf8_of(str word, vector[char]& scratch) except *:
    # CPython's own conversion would stay cached in each of the user's strings.
    cdef Py_ssize_t length = PyUnicode_GET_LENGTH(word), k
    cdef void* data = PyUnicode_DATA(word)
    if PyUnicode_IS_ASCII(word):
        return Text(<const char*>data, length)
    if <Py_ssize_t>scratch.size() < 4 * length:
        scratch.resize(4 * length)
    cdef char* out = scratch.data()
    cdef unsigned int kind = PyUnicode_KIND(word)
    for k in range(length):
        out = put_character(out, PyUnicode_READ(kind, data, k))
    return Text(scratch.data(), out - scratch.data())


def _unpickle(kind, data, offsets):
    return kind.from_arrays(data, offsets)


cdef class Strings:
    def __cinit__(self):
        self.data_capacity, self.count_capacity = 256, 31
        self.data = <char*>malloc(self.data_capacity)
        self.offsets = <int64_t*>calloc(self.count_capacity + 1, sizeof(int64_t))
        if not self.data or not self.offsets:
            raise MemoryError

    def __init__(self, strings=()):
        cdef vector[char] scratch
        for string in strings:
            if not isinstance(string, str):
                raise TypeError(f"expected a str, not {type(string).__name__}")
            self.append(utf8_of(<str>string, scratch))

    def __dealloc__(self):
        free(self.data)
        free(self.offsets)

    cdef int grow(self, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t needed = self.offsets[self.count] + size
        cdef void* moved = self.data
        if size > INT32_MAX or self.count >= INT32_MAX - 64:
            raise MemoryError("a string is longer than 2 GB, or there are over 2 billion")
        if needed > self.data_capacity:
            moved = realloc(self.data, 2 * needed)
            if moved:
                self.data, self.data_capacity = <char*>moved, 2 * needed
        if moved and self.count == self.count_capacity:
            moved = realloc(self.offsets, (2 * self.count + 1) * sizeof(int64_t))
            if moved:
                self.offsets, self.count_capacity = <int64_t*>moved, 2 * self.count
        if not moved:
            raise MemoryError
        return 0

    cdef int append(self, Text text) except -1 nogil:
        cdef char* out = self.open(text.size)
        memcpy(out, text.data, text.size)
        self.close(out + text.size)
        return 0

    cdef int fill(self, const unsigned char[::1] data, const int64_t[::1] offsets) except -1:
        cdef Py_ssize_t i
        with nogil:
            for i in range(offsets.shape[0] - 1):
                if not 0 <= offsets[i] <= offsets[i + 1] <= data.shape[0]:
                    raise ValueError("string offsets are out of order or out of range")
                self.append(Text(<const char*>&data[offsets[i]], offsets[i + 1] - offsets[i]))
        return 0

    def __len__(self):
        return self.count

    def __getitem__(self, Py_ssize_t i):
        if not 0 <= i < self.count:
            raise IndexError(i)
        return PyUnicode_DecodeUTF8(self.at(i).data, self.at(i).size, "surrogatepass")

    def __reduce__(self):
        return _unpickle, (type(self), *self.to_arrays())

    def to_arrays(self):
        offsets = (<char*>self.offsets)[: (self.count + 1) * sizeof(int64_t)]
        data = self.data[: self.offsets[self.count]]
        return np.frombuffer(data, np.uint8), np.frombuffer(offsets, np.int64)

    @classmethod
    def from_arrays(cls, data, offsets):
        cdef Strings strings = cls()
        strings.fill(data, offsets)
        return strings

    @classmethod
    def of(cls, Strings strings not None):
        result = cls()
        result.extend(strings)
        return result

    def extend(self, Strings strings not None):
        cdef Py_ssize_t k
        if strings is self:
            raise ValueError("strings cannot extend themselves")
        with nogil:
            for k in range(strings.count):
                self.append(strings.at(k))

    def take(self, const int32_t[::1] ids):
        cdef Strings taken = Strings()
        cdef Py_ssize_t k
        with nogil:
            for k in range(ids.shape[0]):
                if ids[k] >= self.count:
                    raise IndexError(ids[k])
                taken.append(self.at(ids[k]) if ids[k] >= 0 else Text(self.data, 0))
        return taken

    def joined(self, const int32_t[::1] ids, const int64_t[::1] starts, bytes separator):
        cdef Strings result = Strings()
        cdef Text gap = Text(separator, len(separator))
        cdef vector[char] parts = vector[char](1)
        cdef Text part
        cdef Py_ssize_t group, k
        for group in range(starts.shape[0] - 1):
            parts.clear()
            for k in range(starts[group], starts[group + 1]):
                if k > starts[group]:
                    parts.insert(parts.end(), gap.data, gap.data + gap.size)
                part = self.at(ids[k])
                parts.insert(parts.end(), part.data, part.data + part.size)
            result.append(Text(parts.data(), parts.size()))
        return result


cdef inline uint64_t read_bytes(const char* data, size_t size) noexcept nogil:
    cdef uint64_t value = 0
    memcpy(&value, data, size)
    return value


cdef const char* FOUR_ZEROS = b"\0\0\0\0"


cdef inline Key key_of(Text text) noexcept nogil:
    """Short words of all sizes take the same branches, which would otherwise be mispredicted."""
    cdef const unsigned char* data = <const unsigned char*>text.data
    cdef size_t size = text.size, half = size >> 1, k = 0
    cdef uint64_t ends = 0
    if size == 0:
        return Key(0, 0)
    cdef uint32_t middle = data[half - (size > 1)] | data[half] << 8 | data[half + (size > 2)] << 16
    if size > LONGEST_IN_KEY:
        while k + 8 < size:
            ends = (ends ^ read_bytes(text.data + k, 8)) * GOLDEN
            ends ^= ends >> 29
            k += 8
        ends = ends * GOLDEN ^ read_bytes(text.data + size - 8, 8)
        return Key(ends, middle | <uint32_t>min(size, <size_t>255) << 24)
    cdef size_t has_four = -<size_t>(size >= 4)
    cdef const char* start = <const char*>(<size_t>data & has_four | <size_t>FOUR_ZEROS & ~has_four)
    ends = read_bytes(start, 4) | read_bytes(start + ((size - 4) & has_four), 4) << 32
    return Key(ends, middle | <uint32_t>size << 24)


cdef inline size_t home_of(Key key, int shift) noexcept nogil:
    return ((key.ends ^ key.ends >> 31) + key.middle * GOLDEN) * GOLDEN >> shift


cdef inline bint is_same(Text one, Text other) noexcept nogil:
    return one.size == other.size and memcmp(one.data, other.data, one.size) == 0


cdef inline Slot* slot_of(Vocabulary self, Text text, Key key) noexcept nogil:
    """The slot that holds the text, or the empty one where it belongs."""
    cdef size_t k = home_of(key, self.shift)
    cdef Slot* slot
    while True:
        slot = &self.slots[k]
        if (slot.ends ^ key.ends) | (slot.middle ^ key.middle) == 0:
            if text.size <= LONGEST_IN_KEY or is_same(self.at(slot.id), text):
                return slot
        elif slot.id < 0:
            return slot
        k = (k + 1) & (self.slots.size() - 1)


cdef inline void put_back(Vocabulary self, Slot slot) noexcept nogil:
    cdef size_t k = home_of(Key(slot.ends, slot.middle), self.shift)
    while self.slots[k].id >= 0:
        k = (k + 1) & (self.slots.size() - 1)
    self.slots[k] = slot


@cython.final
cdef class Vocabulary(Strings):
    def __cinit__(self):
        self.rehash(6)

    cdef int rehash(self, int bits) except -1 nogil:
        cdef vector[Slot] old
        old.reserve(<size_t>1 << bits)
        prefer_huge_pages(old.data(), old.capacity() * sizeof(Slot))
        old.resize(<size_t>1 << bits, Slot(0, 0, -1))
        old.swap(self.slots)
        self.shift = 64 - bits
        self.rehashed = self.count
        # The first words of a text include its commonest, which so get their home slots.
        for slot in old:
            if 0 <= slot.id < min(self.count, <Py_ssize_t>EARLY_WORDS):
                put_back(self, slot)
        for slot in old:
            if EARLY_WORDS <= slot.id < self.count:
                put_back(self, slot)
        return 0

    cdef int truncate(self, Py_ssize_t count) except -1 nogil:
        cdef Slot* slots = self.slots.data()
        cdef size_t k
        cdef int32_t kept
        self.count = count = min(self.count, count)
        if count < self.rehashed:
            return self.rehash(64 - self.shift)
        for k in range(self.slots.size()):
            kept = -<int32_t>(slots[k].id < count)  # all bits or none, which takes no branch
            slots[k] = Slot(slots[k].ends & <int64_t>kept, slots[k].middle & kept, slots[k].id | ~kept)
        return 0

    cdef int32_t find(self, Text text) noexcept nogil:
        return slot_of(self, text, key_of(text)).id

    cdef int32_t add(self, Text text) except -1 nogil:
        cdef Key key = key_of(text)
        cdef Slot* slot = slot_of(self, text, key)
        return slot.id if slot.id >= 0 else self.insert(text, key, slot)

    cdef int add_many(self, const Text* texts, Py_ssize_t count, int32_t* ids) except -1 nogil:
        """All slots are asked for before any is read."""
        cdef Key[MANY] keys
        cdef Slot* slot
        cdef Py_ssize_t k
        for k in range(count):
            keys[k] = key_of(texts[k])
            prefetch(&self.slots[home_of(keys[k], self.shift)])
        for k in range(count):
            slot = slot_of(self, texts[k], keys[k])
            ids[k] = slot.id if slot.id >= 0 else self.insert(texts[k], keys[k], slot)
        return 0

    cdef void ask_for(self, Text text) noexcept nogil:
        prefetch(&self.slots[home_of(key_of(text), self.shift)])

    cdef int32_t insert(self, Text text, Key key, Slot* slot) except -1 nogil:
        Strings.append(self, text)
        slot[0] = Slot(key.ends, key.middle, <int32_t>(self.count - 1))
        if <size_t>self.count * 2 > self.slots.size():
            self.rehash(65 - self.shift)
        return <int32_t>(self.count - 1)

    cdef int append(self, Text text) except -1 nogil:
        cdef Py_ssize_t expected = self.count
        if self.add(text) != expected:
            raise ValueError("a vocabulary lists one string twice")
        return 0

    cdef int fill(self, const unsigned char[::1] data, const int64_t[::1] offsets) except -1:
        """The table is sized once, and its slots are fetched ahead."""
        cdef Strings listed = Strings.from_arrays(data, offsets)
        cdef Py_ssize_t expected = self.count + listed.count
        cdef int bits = max(64 - self.shift, int(2 * expected).bit_length())
        with nogil:
            self.rehash(bits)
        self.add_all(listed)
        if self.count != expected:
            raise ValueError("a vocabulary lists one string twice")
        return 0

    def id_of(self, str word not None):
        cdef vector[char] scratch
        return self.find(utf8_of(word, scratch))

    def find_all(self, Strings strings not None):
        result = np.empty(strings.count, np.int32)
        cdef int32_t[::1] ids = result
        cdef Py_ssize_t k
        with nogil:
            for k in range(strings.count):
                ids[k] = self.find(strings.at(k))
        return result

    def add_all(self, Strings strings not None):
        result = np.empty(strings.count, np.int32)
        cdef int32_t[::1] ids = result
        cdef Py_ssize_t k
        cdef Text[MANY] texts
        with nogil:
            for k in range(strings.count):
                texts[k % MANY] = strings.at(k)
                if k % MANY == MANY - 1 or k == strings.count - 1:
                    self.add_many(texts, k % MANY + 1, &ids[k - k % MANY])
        return result

    def add_spans(self, bytes text, const int32_t[:, :] spans):
        result = np.empty(spans.shape[0], np.int32)
        cdef int32_t[::1] ids = result
        cdef const char* data = text
        with nogil:
            self.add_between(data, spans, 0, spans.shape[0], &ids[0])
        return result

    cdef int add_between(
        self, const char* data, const int32_t[:, :] spans, Py_ssize_t first, Py_ssize_t last, int32_t* ids
    ) except -1 nogil:
        """ids[k] is that of data[spans[k, 0]:spans[k, 1]], for k from `first` up to `last`."""
        cdef Text[MANY] texts
        cdef Py_ssize_t k, count
        while first < last:
            count = min(last - first, <Py_ssize_t>MANY)
            for k in range(count):
                texts[k] = Text(data + spans[first + k, 0], spans[first + k, 1] - spans[first + k, 0])
            self.add_many(texts, count, ids + first)
            first += count
        return 0
