# Keeps the borders of sentences out of brackets and quotations, for every splitter.

cdef enum:
    DEEPEST_PAIRS = 8
    LONGEST_PAIR = 300  # characters; a mark that stays open for longer may never have been closed
    LONGEST_QUOTATION = 80  # a longer one has sentences of its own

# Each opening mark, and then its closing one. The quotation marks come first.
cdef str PAIRS = "\"\"“”„“«»‹›‘’「」『』()[]{}（）［］｛｝【】〔〕〖〗《》〈〉"
cdef enum:
    TWO_WAY_PAIRS = 6  # whose marks open in one language and close in another
    QUOTATION_PAIRS = 8
    FIRST_TITLE_PAIR = 17
cdef vector[int32_t] PAIR_MARKS = [ord(mark) for mark in PAIRS]
give_role(PAIRED, " ".join(f"{ord(mark):x}" for mark in PAIRS))


cdef struct Tokenised:
    Characters text
    const int64_t* starts
    const int64_t* ends
    Py_ssize_t count


cdef struct OpenMark:
    Py_ssize_t token
    Py_ssize_t pair


cdef bint has_break(Characters text, Py_ssize_t start, Py_ssize_t end, bint every_line) noexcept nogil:
    """Whether a paragraph ends between these places."""
    cdef Py_ssize_t at, newlines = 0
    for at in range(start, end):
        if text.kinds[at] != SPACE:
            newlines = 0
            continue
        newlines += text.codes[at] == c'\n' or (text.codes[at] == c'\r' and text.codes[at + 1] != c'\n')
        if newlines + every_line >= 2 or text.codes[at] == PARAGRAPH_BREAK:
            return True
    return False


@cython.final
cdef class PairFinder:
    """It copies the borders as it passes them, and takes back those that a closing mark undoes."""

    cdef Tokenised tokens
    cdef bint every_line
    cdef vector[OpenMark] open_marks
    cdef vector[int64_t] borders

    cdef int find(self, const vector[int64_t]& given) except -1 nogil:
        cdef const int32_t* codes = self.tokens.text.codes
        cdef const int64_t* starts = self.tokens.starts
        cdef Py_ssize_t sentence, token, last_mark = 0
        for sentence in range(<Py_ssize_t>given.size() - 1):
            self.add_border(given[sentence])
            for token in range(given[sentence], given[sentence + 1]):
                if ROLES[codes[starts[token]]] & PAIRED and self.tokens.ends[token] - starts[token] == 1:
                    self.forget_open_marks(last_mark, starts[token])
                    self.read_mark(token)
                    last_mark = starts[token]
        return self.add_border(self.tokens.count)

    cdef int add_border(self, Py_ssize_t token) except -1 nogil:
        if self.borders.empty() or self.borders.back() < token:
            self.borders.push_back(token)
        return 0

    cdef void forget_open_marks(self, Py_ssize_t last_mark, Py_ssize_t at) noexcept nogil:
        if self.open_marks.empty():
            return
        if at - last_mark > LONGEST_PAIR or has_break(self.tokens.text, last_mark, at, self.every_line):
            self.open_marks.clear()

    cdef int read_mark(self, Py_ssize_t token) except -1 nogil:
        cdef Characters text = self.tokens.text
        cdef Py_ssize_t at = self.tokens.starts[token], place = 0, depth
        cdef int32_t code = text.codes[at]
        while PAIR_MARKS[place] != code:
            place += 1
        cdef Py_ssize_t pair = place // 2
        cdef bint closes = place % 2
        if pair < TWO_WAY_PAIRS:
            closes &= not (is_space_at(text, at - 1) and is_in_word(text, at + 1) and not is_wide(text.codes[at + 1]))
        cdef bint looks_opening = pair < TWO_WAY_PAIRS and is_space_at(text, at - 1) and not is_space_at(text, at + 1)
        cdef OpenMark mark
        for depth in reversed(range(<Py_ssize_t>self.open_marks.size())):
            mark = self.open_marks[depth]
            if not looks_opening and self.is_partner(mark, code):
                self.open_marks.resize(depth)
                return self.close(mark, token)
        if closes:
            return self.close(OpenMark(-1, pair), token)
        if code == c'"' and not is_space_at(text, at - 1) and is_space_at(text, at + 1):
            return 0  # inches, or the end of a long quotation
        if self.open_marks.size() == DEEPEST_PAIRS:
            self.open_marks.erase(self.open_marks.begin())
        self.open_marks.push_back(OpenMark(token, pair))
        return 0

    cdef bint is_partner(self, OpenMark mark, int32_t code) noexcept nogil:
        """German writes »this«, and Polish „this”."""
        cdef int32_t opening = self.tokens.text.codes[self.tokens.starts[mark.token]]
        if code == PAIR_MARKS[2 * mark.pair + 1]:
            return code != opening or code == c'"' or code == 0x201D
        return (opening == 0x201E and code == 0x201D) or (code == PAIR_MARKS[2 * mark.pair] != opening)

    cdef int close(self, OpenMark mark, Py_ssize_t token) except -1 nogil:
        cdef Characters text = self.tokens.text
        cdef const int64_t* starts = self.tokens.starts
        cdef bint was_first = token > 0 and self.borders.back() == token
        if was_first:
            if has_break(text, self.tokens.ends[token - 1], starts[token], self.every_line):
                return 0
            self.borders.pop_back()
        cdef Py_ssize_t longest = LONGEST_QUOTATION if mark.pair < QUOTATION_PAIRS else LONGEST_PAIR
        cdef bint is_matched = mark.token >= 0 and starts[token] - starts[mark.token] <= longest
        if is_matched:
            while self.borders.back() > mark.token:
                self.borders.pop_back()
        if was_first and not self.goes_on_after(token):
            # A title, or a remark in brackets, does not end the sentence that it stands in.
            if not (is_matched and mark.pair >= QUOTATION_PAIRS and self.borders.back() < mark.token + (mark.pair >= FIRST_TITLE_PAIR)):
                self.borders.push_back(token + 1)
        return 0

    cdef bint goes_on_after(self, Py_ssize_t token) noexcept nogil:
        if token + 1 == self.tokens.count:
            return False
        cdef Characters text = self.tokens.text
        cdef Py_ssize_t at = self.tokens.starts[token + 1]
        if has_break(text, self.tokens.ends[token], at, self.every_line):
            return False
        cdef int32_t code = text.codes[at]
        return text.kinds[at] == SMALL or ROLES[code] & ENDS_SENTENCE or is_one_of(code, ",;:") or code in (0x3001, 0xFF0C, 0xFF1A, 0xFF1B)


cdef int mend_borders(Tokenised tokens, bint every_line, vector[int64_t]& offsets) except -1:
    cdef PairFinder finder = PairFinder()
    finder.tokens = tokens
    finder.every_line = every_line
    with nogil:
        finder.find(offsets)
    offsets.swap(finder.borders)
    return 0


cdef Tokenised tokenised(raw, const int64_t[::1] starts, const int64_t[::1] ends) except *:
    return Tokenised(characters_of(raw), &starts[0], &ends[0], starts.shape[0])


def outside_pairs(raw, starts, ends, const int64_t[::1] given, bint every_line):
    cdef vector[int64_t] offsets
    offsets.assign(&given[0], &given[0] + given.shape[0])
    mend_borders(tokenised(raw, starts, ends), every_line, offsets)
    return as_offsets(offsets)
