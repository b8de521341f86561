# Replaces the beginnings and endings of words.

cdef enum:
    SHORTEST_STEM = 4  # letters; a shorter lemma must be known as a whole


cdef inline char* copied_to(char* out, const char* data, Py_ssize_t size) noexcept nogil:
    memcpy(out, data, size)
    return out + size


cdef char* with_capital(char* start, char* end) noexcept nogil:
    """Changes the first letter in place, unless its capital has another size."""
    cdef const char* rest = start
    cdef char[4] capital
    cdef Py_ssize_t size = put_character(capital, Py_UNICODE_TOUPPER(next_character(&rest, end))) - capital
    if size == rest - start:
        memcpy(start, capital, size)
    return end


cdef int append_lowered(Strings out, Text word) except -1 nogil:
    cdef const char* at = word.data
    cdef char* end = out.open(4 * word.size)
    while at < word.data + word.size:
        end = put_character(end, Py_UNICODE_TOLOWER(next_character(&at, word.data + word.size)))
    out.close(end)
    return 0


cdef bint is_supported(Text lemma, int support, Vocabulary known, Vocabulary endings) noexcept nogil:
    """All are in lower case. An edit of a number needs no support."""
    cdef Py_ssize_t start, letters = 0
    cdef bint has_known_ending = False
    if support == ANY_LEMMA or c'0' <= lemma.data[lemma.size - 1] <= c'9':
        return True
    for start in range(lemma.size - 1, 0, -1):
        if is_continuation(lemma.data[start]):
            continue
        letters += 1
        if support == KNOWN_ENDING and letters == ENDING_LETTERS:
            has_known_ending = endings.find(Text(lemma.data + start, lemma.size - start)) >= 0
        # A compound of known words counts too, as "overfish" does.
        if letters >= SHORTEST_STEM and start > 1 and known.find(Text(lemma.data + start, lemma.size - start)) >= 0:
            if lemma.data[start - 1] == c'-' or known.find(Text(lemma.data, start)) >= 0:
                return True
    if has_known_ending and letters + 1 >= SHORTEST_STEM:
        return True
    return lemma.size > 1 and known.find(lemma) >= 0  # any letter is a known word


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
        cdef char* first = out.open(head.size + text.size + tail.size)
        cdef char* end = copied_to(first, head.data, head.size)
        end = copied_to(end, text.data + cut, text.size - cut - self.old_tails.at(edit).size)
        end = copied_to(end, tail.data, tail.size)
        out.close(with_capital(first, end) if self.lowers[edit] == TITLE_CASE else end)
        return 0

    cdef inline bint changes_letters(self, int32_t edit) noexcept nogil:
        cdef Py_ssize_t size = self.old_heads.at(edit).size + self.new_heads.at(edit).size
        return size + self.old_tails.at(edit).size + self.new_tails.at(edit).size > 0

    def apply(self, Strings spelled not None, Strings lower not None, int32_t word, int32_t edit):
        cdef Strings result = Strings()
        self.append_edited(result, spelled, lower, word, edit)
        return result[0]

    def likeliest(
        self, Strings spelled not None, Strings lower not None, WordTable table not None, NodeTable nodes not None,
        Py_ssize_t word_levels, Vocabulary known not None, float known_factor,
        int support, Vocabulary lower_known not None, Vocabulary endings not None,
    ):
        cdef Strings result = Strings(), guesses = Strings(), lowered = Strings()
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
                        if known.find(guesses.at(guesses.count - 1)) >= 0:
                            value *= known_factor
                        elif self.lowers[lists.labels[k]] == TITLE_CASE:
                            continue  # only a known name gets a capital
                        if value > top and self.changes_letters(lists.labels[k]):
                            append_lowered(lowered, guesses.at(guesses.count - 1))
                            value *= is_supported(lowered.at(lowered.count - 1), support, lower_known, endings)
                    if value > top:
                        best, top = lists.labels[k], value
                self.append_edited(result, spelled, lower, word, best)
        return result
