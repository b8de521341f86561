# Tokens as rows in a table of hashed attributes. Saved models depend on every constant here.

cdef enum:
    LONGEST_COUNTED = 6

cdef Py_ssize_t WIDTH = len(ATTRIBUTES)


cdef int describe_word(Describer describer, Text word, Piece* pieces, uint32_t* row) except -1 nogil:
    """The describer's attributes, of which the first is the class; the first class; the length."""
    cdef Py_ssize_t count = describer.attributes.size(), k
    cdef uint32_t length = 0
    describer.make_pieces(word, pieces, count, 1)
    for k in range(count):
        row[k] = mixed(pieces[k].key) >> 32
    for k in range(describer.lower.size):
        length += not is_continuation(describer.lower.data[k])
    row[count] = describer.texts[0].data[0] if describer.texts[0].size else 0
    row[count + 1] = min(length, <uint32_t>LONGEST_COUNTED)
    return 0


@cython.final
cdef class WordTable:
    cdef vector[int32_t] token_rows, row_words
    cdef vector[uint32_t] values  # [rows + 1, WIDTH]; the last row stands for the outside of a sentence
    cdef readonly Vocabulary vocabulary

    def __init__(self, const int32_t[::1] ids, Vocabulary vocabulary not None, WordTable earlier=None):
        cdef Describer describer = PER_THREAD.describer
        cdef vector[Piece] pieces = vector[Piece](describer.attributes.size())
        cdef Py_ssize_t word
        self.vocabulary = vocabulary
        self.token_rows.assign(&ids[0], &ids[0] + ids.shape[0])
        if earlier is not None:
            self.row_words, self.values = earlier.row_words, earlier.values
        with nogil:
            self.values.resize((vocabulary.count + 1) * WIDTH)
            for word in range(<Py_ssize_t>self.row_words.size(), vocabulary.count):
                describe_word(describer, vocabulary.at(word), pieces.data(), self.row(word))
                self.row_words.push_back(word)

    cdef inline uint32_t* row(self, Py_ssize_t number) noexcept nogil:
        return self.values.data() + number * WIDTH

    @property
    def ids(self):
        return as_ids(self.token_rows)

    @property
    def words(self):
        return as_ids(self.row_words)

    @property
    def attributes(self):
        return np.array(self.values, np.uint32).reshape(-1, WIDTH)

    cdef WordTable split(self, const int32_t[::1] values, vector[int32_t]& row_values):
        if <size_t>values.shape[0] != self.token_rows.size():
            raise ValueError("expected a value for each token")
        cdef WordTable table = WordTable.__new__(WordTable)
        table.vocabulary = self.vocabulary
        # Each old row has a linked list of its new ones, the oldest first.
        cdef vector[int32_t] heads = vector[int32_t](self.row_words.size(), -1), nexts, old_rows
        cdef int32_t* link
        cdef Py_ssize_t t
        with nogil:
            table.token_rows.resize(values.shape[0])
            nexts.resize(values.shape[0], -1)
            for t in range(values.shape[0]):
                link = &heads[self.token_rows[t]]
                while link[0] >= 0 and row_values[link[0]] != values[t]:
                    link = &nexts[link[0]]
                if link[0] < 0:
                    link[0] = <int32_t>old_rows.size()
                    old_rows.push_back(self.token_rows[t])
                    row_values.push_back(values[t])
                table.token_rows[t] = link[0]
            table.values.resize((old_rows.size() + 1) * WIDTH)
            for t in range(<Py_ssize_t>old_rows.size()):
                memcpy(table.row(t), self.row(old_rows[t]), WIDTH * sizeof(uint32_t))
                table.row_words.push_back(self.row_words[old_rows[t]])
        return table

    def split_by(self, values):
        cdef vector[int32_t] row_values
        table = self.split(values, row_values)
        return table, as_ids(row_values)

    def with_attributes(self, values, dict attributes):
        cdef vector[int32_t] row_values
        cdef WordTable table = self.split(values, row_values)
        cdef const int32_t[::1] by_value
        cdef Py_ssize_t column, r
        for name, by_value in attributes.items():
            column = ATTRIBUTES[name]
            for r in range(<Py_ssize_t>row_values.size()):
                table.row(r)[column] = 1 + (row_values[r] if by_value is None else by_value[row_values[r]])
        return table
