# Replaces the beginnings and endings of words.

cdef inline char* copied_to(char* out, const char* data, Py_ssize_t size) noexcept nogil:
    memcpy(out, data, size)
    return out + size


def beyond_latin(Strings words not None):
    """The ids of those with a character from U+0300 on, which alone may be composed otherwise."""
    cdef vector[int32_t] ids
    cdef const uint8_t* data = <const uint8_t*>words.data
    cdef Py_ssize_t word = 0, at = 0, size = words.offsets[words.count]
    while at < size:
        if data[at] < 0xCC:
            at += 1
            continue
        while words.offsets[word + 1] <= at:
            word += 1
        ids.push_back(word)
        at = words.offsets[word + 1]
    return as_ids(ids)


@cython.final
cdef class Editor:
    cdef Strings old_heads, new_heads, old_tails, new_tails
    cdef const unsigned char[::1] lowers

    def __init__(self, lowers, old_heads, new_heads, old_tails, new_tails):
        self.lowers = lowers
        self.old_heads = old_heads
        self.new_heads = new_heads
        self.old_tails = old_tails
        self.new_tails = new_tails

    cdef inline Text source(self, Strings spelled, Strings lower, int32_t word, int32_t edit) noexcept nogil:
        return lower.at(word) if self.lowers[edit] else spelled.at(word)

    cdef inline bint fits(self, Strings spelled, Strings lower, int32_t word, int32_t edit) noexcept nogil:
        cdef Text text = self.source(spelled, lower, word, edit)
        cdef Text head = self.old_heads.at(edit), tail = self.old_tails.at(edit)
        cdef Py_ssize_t stem = text.size - head.size - tail.size
        return (
            stem >= 0
            and stem + self.new_heads.at(edit).size + self.new_tails.at(edit).size > 0
            and memcmp(text.data, head.data, head.size) == 0
            and memcmp(text.data + text.size - tail.size, tail.data, tail.size) == 0
        )

    cdef int append_edited(self, Strings out, Strings spelled, Strings lower, int32_t word, int32_t edit) except -1 nogil:
        if not self.fits(spelled, lower, word, edit):
            return out.append(spelled.at(word))
        cdef Text text = self.source(spelled, lower, word, edit)
        cdef Text head = self.new_heads.at(edit), tail = self.new_tails.at(edit)
        cdef Py_ssize_t cut = self.old_heads.at(edit).size
        cdef char* end = copied_to(out.open(head.size + text.size + tail.size), head.data, head.size)
        end = copied_to(end, text.data + cut, text.size - cut - self.old_tails.at(edit).size)
        out.close(copied_to(end, tail.data, tail.size))
        return 0

    def apply(self, Strings spelled not None, Strings lower not None, int32_t word, int32_t edit):
        cdef Strings result = Strings()
        self.append_edited(result, spelled, lower, word, edit)
        return result[0]

    def likeliest(
        self, Strings spelled not None, Strings lower not None, WordTable table not None, NodeTable nodes not None,
        Py_ssize_t word_levels, Vocabulary known not None, float known_factor,
    ):
        cdef Strings result = Strings(), guesses = Strings()
        cdef Shortlists lists
        cdef Py_ssize_t row, k
        cdef int32_t word, best
        cdef float value, top
        with nogil:
            nodes.fill(table, 0, table.row_words.size(), &lists)
            for row in range(<Py_ssize_t>table.row_words.size()):
                word, best, top = table.row_words[row], 0, 0
                for k in range(lists.starts[row], lists.starts[row + 1]):
                    value = lists.values[k]
                    if value * known_factor <= top or not self.fits(spelled, lower, word, lists.labels[k]):
                        continue
                    # What training says of the word itself needs no such support.
                    if lists.known[row] >= word_levels:
                        self.append_edited(guesses, spelled, lower, word, lists.labels[k])
                        value *= known_factor if known.find(guesses.at(guesses.count - 1)) >= 0 else 1
                    if value > top:
                        best, top = lists.labels[k], value
                self.append_edited(result, spelled, lower, word, best)
        return result
