# Smooths the label counts of a word's ever longer endings.

cdef enum:
    LONGEST_OPENING = 9  # bytes


cdef char* put_opening(char* out, Text word) noexcept nogil:
    cdef const char* p = word.data
    cdef uint32_t first = next_character(&p, word.data + word.size) if word.size else 0
    cdef Py_ssize_t length = 0, k
    if first < 0x3000:
        return out
    for k in range(word.size):
        length += not is_continuation(word.data[k])
    if p < word.data + word.size:
        out = put_character(out, next_character(&p, word.data + word.size))
    return put_character(put_character(out, first), min(length, 4))


def openings(Strings words not None):
    cdef Strings result = Strings()
    cdef Py_ssize_t w
    with nogil:
        for w in range(words.count):
            result.close(put_opening(result.open(LONGEST_OPENING), words.at(w)))
    return result


@cython.final
cdef class WordGuesser:
    cdef Vocabulary suffixes, words
    cdef const int64_t[::1] starts
    cdef const int32_t[::1] labels
    cdef const float[::1] counts, prior
    cdef float strength, rarest
    cdef Describer describer
    cdef vector[Py_ssize_t] rows
    cdef vector[float] shares, more

    def __init__(self, guesser, float strength, float rarest):
        self.prior, self.suffixes, self.words, (self.starts, self.labels, self.counts) = guesser
        self.strength = strength
        self.rarest = rarest
        self.describer = Describer([("word", 0, None), ("lower", 0, None), ("class", 0, None)])
        self.shares.resize(self.prior.shape[0])
        self.more.resize(self.prior.shape[0])

    cdef int smooth(self, Text word, bint capital, int32_t last_row, float* shares) except -1 nogil:
        cdef Py_ssize_t start = word.size, found, k
        cdef float total, weight = 1
        while True:
            found = self.suffixes.find(Text(word.data + start, word.size - start))
            if found < 0:
                break
            self.rows.push_back(2 * found + capital)
            if not start:
                break
            start -= 1
            while start and is_continuation(word.data[start]):
                start -= 1
        if last_row >= 0:
            self.rows.push_back(last_row)
        # P_longer = (counts + strength * P_shorter) / (total + strength), unrolled from the
        # longest ending, so that only the labels that were seen are touched.
        memset(shares, 0, self.prior.shape[0] * sizeof(float))
        while self.rows.size():
            found, total = self.rows.back(), self.strength
            self.rows.pop_back()
            for k in range(self.starts[found], self.starts[found + 1]):
                total += self.counts[k]
            weight /= total
            for k in range(self.starts[found], self.starts[found + 1]):
                shares[self.labels[k]] += weight * self.counts[k]
            weight *= self.strength
        cdef const float* prior = &self.prior[0]
        for k in range(self.prior.shape[0]):
            shares[k] += weight * prior[k]
        return 0

    cdef int guess(self, Text word, vector[int32_t]& ids, vector[float]& values) except -1 nogil:
        """Appends the word's labels and their probabilities."""
        self.describer.describe(word)
        cdef Text plain = self.describer.texts[0], classes = self.describer.texts[2]
        cdef int32_t cased = self.words.find(self.describer.texts[1])
        cdef float* shares = self.shares.data()
        self.smooth(plain, classes.size and classes.data[0] == c'X', cased + 2 * self.suffixes.count * (cased >= 0), shares)

        cdef char[LONGEST_OPENING] opening
        cdef Py_ssize_t n = self.prior.shape[0], size = put_opening(opening, plain) - &opening[0], k
        cdef float total = 1e-30, top = 0
        if size and self.suffixes.count:
            self.smooth(Text(&opening[0], size), False, -1, self.more.data())
            for k in range(n):
                shares[k] *= self.more[k] / (self.prior[k] + <float>1e-30)
                total += shares[k]
            for k in range(n):
                shares[k] /= total

        cdef size_t before = ids.size()
        for k in range(n):
            top = max(top, shares[k])
        for k in range(n):
            if shares[k] > self.rarest * top:
                ids.push_back(k)
                values.push_back(shares[k])
        if ids.size() == before:  # only with counts that no training gives
            ids.push_back(0)
            values.push_back(1)
        return 0

    def guess_all(self, Strings words not None):
        cdef vector[int64_t] starts = vector[int64_t](1)
        cdef vector[int32_t] ids
        cdef vector[float] values
        cdef Py_ssize_t w
        with nogil:
            for w in range(words.count):
                self.guess(words.at(w), ids, values)
                starts.push_back(ids.size())
        return as_offsets(starts), as_ids(ids), as_floats(values)
