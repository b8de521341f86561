# Feature strings and their ids, found by a 64-bit key without building the string.

cdef enum:
    KEYS_AHEAD = 16


cdef void place(Table table, uint64_t key, int32_t stored_id) noexcept nogil:
    cdef size_t b = home(table, key)
    while table.buckets[b].count == BUCKET_SIZE:
        table.buckets[b].ids[<int>BUCKET_SIZE] = -1
        b = after(table, b)
    cdef Bucket* bucket = table.buckets + b
    bucket.keys[bucket.count], bucket.ids[bucket.count] = key, stored_id
    bucket.count += 1


@cython.final
cdef class FeatureIndex(Strings):
    def __cinit__(self):
        self.rehash(2)

    cdef int rehash(self, int bits) except -1 nogil:
        cdef vector[char] old
        old.reserve(((<size_t>1 << bits) + 1) * sizeof(Bucket))
        prefer_huge_pages(old.data(), old.capacity())
        old.resize(old.capacity())
        old.swap(self.storage)
        cdef Bucket* previous = self.table.buckets
        cdef size_t count = <size_t>1 << (64 - self.table.shift) if previous else 0, b
        cdef int k
        cdef char* aligned = self.storage.data() + (-<size_t>self.storage.data()) % sizeof(Bucket)
        self.table = Table(<Bucket*>aligned, 64 - bits)
        for b in range(count):
            for k in range(previous[b].count):
                place(self.table, previous[b].keys[k], previous[b].ids[k])
        return 0

    cdef int register(self, uint64_t key) except -1 nogil:
        """Give the newest string its key."""
        if 2 * self.count > <Py_ssize_t>BUCKET_SIZE << (64 - self.table.shift):
            self.rehash(65 - self.table.shift)
        place(self.table, key, <int32_t>self.count)
        return 0

    cdef int append(self, Text text) except -1 nogil:
        cdef uint64_t key = piece_of(text).key
        if find(self.table, key) >= 0:
            raise ValueError("a feature is listed twice")
        Strings.append(self, text)
        return self.register(key)

    def extend(self, Strings names not None):
        """The table is sized once, and its buckets are fetched ahead."""
        cdef Py_ssize_t total = self.count + names.count, k
        cdef int bits = int(2 * total // BUCKET_SIZE).bit_length()
        cdef vector[uint64_t] keys = vector[uint64_t](names.count + KEYS_AHEAD)
        if names is self:
            raise ValueError("strings cannot extend themselves")
        if bits > 64 - self.table.shift:
            self.rehash(bits)
        with nogil:
            for k in range(names.count):
                keys[k] = piece_of(names.at(k)).key
            for k in range(names.count):
                prefetch(self.table.buckets + home(self.table, keys[k + KEYS_AHEAD]))
                if find(self.table, keys[k]) >= 0:
                    raise ValueError("a feature is listed twice")
                Strings.append(self, names.at(k))
                self.register(keys[k])

    @classmethod
    def from_arrays(cls, data, offsets):
        return cls.of(Strings.from_arrays(data, offsets))

    def find_all(self, Strings names not None):
        result = np.empty(names.count, np.int32)
        cdef int32_t[::1] ids = result
        cdef Py_ssize_t k
        with nogil:
            for k in range(names.count):
                ids[k] = find(self.table, piece_of(names.at(k)).key)
        return result

    def subset(self, const int32_t[::1] ids):
        return FeatureIndex.of(self.take(ids))
