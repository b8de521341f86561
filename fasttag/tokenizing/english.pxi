# Cuts text with spaces into tokens, as Universal Dependencies does for English.

cdef enum:
    LONGEST_LISTED = 12
    LONGEST_GUESSED = 4  # of the abbreviations that no list has


@cython.final
cdef class Scanner:
    """It cuts one text, and answers what the sentence splitter asks of it and of the lists of words."""

    cdef const int32_t* codes
    cdef const unsigned char* kinds
    cdef const unsigned char* glued
    cdef Vocabulary words
    cdef const int32_t* facts
    cdef const int32_t* split_outlines  # [32, 32]
    cdef vector[int64_t] starts, ends

    cdef inline bint is_word(self, Py_ssize_t at) noexcept nogil:
        return SPACE < self.kinds[at] < SIGN

    cdef inline bint is_letter(self, Py_ssize_t at) noexcept nogil:
        return self.is_word(at) and self.kinds[at] != DIGIT

    cdef inline int32_t plain(self, Py_ssize_t at) noexcept nogil:
        cdef int32_t code = self.codes[at]
        return c"'" if code == 0x2019 else code + 32 if c'A' <= code <= c'Z' else code

    cdef inline bint is_among(self, Py_ssize_t at, const char* choices) noexcept nogil:
        return is_one_of(self.plain(at), choices)

    cdef inline bint begins(self, Py_ssize_t at, const char* text) noexcept nogil:
        while text[0] and self.plain(at) == text[0]:
            at, text = at + 1, text + 1
        return not text[0]

    cdef inline int32_t listed(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        cdef char[LONGEST_LISTED] word
        cdef Py_ssize_t k
        if end - start > LONGEST_LISTED:
            return 0
        for k in range(start, end):
            word[k - start] = <char>min(self.plain(k), 127)
        return self.facts[self.words.find(Text(&word[0], end - start)) + 1]

    cdef int scan(self, Py_ssize_t size) except -1 nogil:
        cdef const uint8_t* kinds = self.kinds
        cdef Py_ssize_t at = 0, end
        self.starts.reserve(size // 4)
        self.ends.reserve(size // 4)
        while at < size:
            if kinds[at] == SPACE:
                at += 1
                continue
            end = at + 1 if kinds[at] == SIGN else self.word_end(at)
            if self.is_plain_token(at, end):
                at = self.emit(at, end)
                at += kinds[at] == SPACE
            elif kinds[at] == SIGN:
                at = self.sign(at)
            else:
                at = self.word(at, end)
        return 0

    cdef inline bint is_plain_token(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        """Whether a sign or a run of letters is one that no rule applies to, as most are."""
        if self.kinds[start] == SIGN:
            return self.kinds[end] == SPACE
        if self.kinds[start] == DIGIT or self.may_split(start, end):
            return False
        return self.kinds[end] == SPACE or (self.codes[end] == c',' and self.kinds[end + 1] == SPACE)

    cdef inline Py_ssize_t word_end(self, Py_ssize_t at) noexcept nogil:
        """Of a run of the characters that words have. Adding 3 sets the bit 4 in just their kinds."""
        cdef uint64_t goes_on, stops
        while True:
            goes_on = eight_bytes(self.kinds + at) + 3 * EACH_BYTE | eight_bytes(self.glued + at) << 2
            stops = ~goes_on & 4 * EACH_BYTE
            if stops:
                return at + lowest_bit(stops) // 8
            at += AT_ONCE

    cdef inline bint may_split(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        """False for most words that are not listed as two, which spares looking them up."""
        return end - start <= LONGEST_LISTED and self.split_outlines[32 * (self.plain(start) & 31) + (self.plain(end - 1) & 31)] >> (end - start) & 1

    cdef Py_ssize_t digits_end(self, Py_ssize_t at) noexcept nogil:
        while self.kinds[at] == DIGIT or self.glued[at]:
            at += 1
        return at

    cdef inline Py_ssize_t emit(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        while self.glued[end]:
            end += 1
        self.starts.push_back(start)
        self.ends.push_back(end)
        return end

    cdef bint joins(self, Py_ssize_t start, Py_ssize_t part, Py_ssize_t at) noexcept nogil:
        """Whether the sign at `at` stays inside the word. The word's last part began at `part`."""
        cdef Py_ssize_t end = self.word_end(at + 1), digits = self.digits_end(at + 1) - at - 1
        cdef int32_t sign = self.plain(at)
        if self.kinds[at - 1] == DIGIT and digits:
            if sign == c'-':  # telephone numbers and dates, but not ranges
                return part > start or (self.codes[end] == c'-' and self.kinds[end + 1] == DIGIT) or (digits == 4 and at - part != 4)
            return sign == c'.' or sign == c':' or sign == c'/' or (sign == c',' and (digits == 3 or at - start < 4 and digits < 3 and self.codes[end] != c','))
        if sign == c'.':
            return (at - part <= 2 and end - at == 2 and self.is_letter(at + 1)) or self.listed(at + 1, end) & ENDING
        if sign == c'-':
            return self.listed(start, at) & PREFIX
        if sign == c"'":
            return not (self.listed(start, at) & ELISION) or self.listed(at, end) & CLITIC
        if sign == c'&':
            return self.kinds[at - 1] == CAPITAL and self.kinds[at + 1] == CAPITAL and at - start <= 2
        return sign == c'_' or sign == 0xAD or (sign == c'/' and at - start == 1 and end - at == 2)

    cdef Py_ssize_t word(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        cdef Py_ssize_t part = start, cut
        # An address goes on after its first sign.
        if self.kinds[end] != SPACE and self.kinds[end + 1] != SPACE:
            cut = address_end(Characters(self.codes, self.kinds, self.glued), start, True)
            if cut > start:
                return self.emit(start, cut)
        while self.kinds[end] == SIGN and self.is_word(end + 1) and self.joins(start, part, end):
            part, end = end + 1, self.word_end(end + 1)
        cdef int32_t facts = self.listed(start, end)
        if self.codes[end] == c'.' and self.codes[end + 1] != c'.' and self.is_abbreviation(start, part, end, facts):
            return self.emit(start, end + 1)
        if self.plain(end) == c"'" and facts & ELISION and self.is_word(end + 1):
            return self.emit(start, end + 1)
        cut = start + (facts >> SPLIT_SHIFT)
        if part > start and self.listed(part - 1, end) & CLITIC:
            cut = part - 1 - (self.plain(part) == c't' and self.plain(part - 2) == c'n')
        elif self.kinds[start] == DIGIT:
            cut = self.digits_end(part)
            if cut == part or end - cut > 6 or self.kinds[end - 1] == DIGIT or self.listed(cut, end) & NUMBER_SUFFIX:
                cut = start
        if start < cut < end and not self.glued[cut]:
            start = self.emit(start, cut)
        return self.emit(start, end)

    cdef bint is_abbreviation(self, Py_ssize_t start, Py_ssize_t part, Py_ssize_t end, int32_t facts) noexcept nogil:
        if facts & (TITLE | DATE) and self.kinds[start] == CAPITAL:
            return True
        if part > start:
            return self.codes[part - 1] == c'.' and end - part == 1 and self.is_letter(part)
        if end - start == 1 and self.codes[start] == c'v':  # as in Roe v. Wade
            return True
        if facts & ABBREVIATION or (end - start == 1 and self.kinds[start] == CAPITAL and self.codes[start] != c'I'):
            return True
        return self.is_letter(end - 1) and self.is_letter(start) and self.goes_on_after(start, end, facts)

    cdef bint goes_on_after(self, Py_ssize_t start, Py_ssize_t end, int32_t facts) noexcept nogil:
        """Whether what follows the full stop at `end` shows that the word is an abbreviation."""
        cdef Py_ssize_t following = end + 1 + (self.kinds[end + 1] == SPACE)
        cdef bint is_unknown = end - start <= LONGEST_GUESSED and not facts & (ORDINARY | OPENER)
        if self.kinds[following] == SPACE or (start and self.plain(start - 1) == c"'"):
            return False
        cdef bint is_label = end - start < LONGEST_GUESSED and self.kinds[start] == CAPITAL and self.kinds[start + 1] == SMALL
        cdef Py_ssize_t after = self.word_end(following)
        if end - start == 1 and start and self.codes[start - 1] == c'(' and self.codes[end + 1] != c')':
            return True  # as in (b. August 1950)
        if self.kinds[following] == DIGIT:
            if after - following < 3 and self.is_among(after, ".)") and self.kinds[after + 1] == SPACE and facts & ORDINARY and not facts & BEFORE_NUMBER:
                return False  # the next item of a list
            return facts & (SHORT_FORM | BEFORE_NUMBER) or is_unknown or is_label
        if self.kinds[following] == CAPITAL:  # a label such as B, S2 or IV
            if after - following == 1:
                return facts & SHORT_FORM and not self.is_among(following, "ai")
            return facts & SHORT_FORM and after - following <= 4 and (self.kinds[after - 1] == DIGIT or (
                self.kinds[after - 1] == CAPITAL and self.is_among(following, "ivx") and self.is_among(after - 1, "ivx")
            ))
        if self.is_among(following, ",;:"):
            return facts & SHORT_FORM or is_unknown
        if self.kinds[following] == SMALL and following > end + 1:
            return facts & SHORT_FORM or (is_unknown and end - start > 1 and self.codes[start] < 128 and self.kinds[end - 1] == SMALL)
        return facts & SHORT_FORM and self.is_among(following, "([&")

    cdef Py_ssize_t sign(self, Py_ssize_t start) except -1 nogil:
        cdef Py_ssize_t end = start + 1
        cdef bint opens = start == 0 or self.kinds[start - 1] == SPACE
        if self.is_among(start, ":;="):  # a smiley
            end += self.codes[end] == c'-'
            if self.is_among(end, "()dp") and not self.is_word(end + 1):
                return self.emit(start, end + 1)
            end = start + 1
        if opens and ((self.is_among(start, "@#") and self.is_letter(end)) or (self.codes[start] == c'.' and self.kinds[end] == DIGIT)):
            return self.emit(start, self.word_end(end))
        if self.plain(start) == c"'" and self.listed(start, self.word_end(end)) & CLITIC and self.plain(self.word_end(end)) != c"'":
            return self.emit(start, self.word_end(end))
        if self.is_among(start, ".!?"):
            while self.is_among(end, ".!?"):
                end += 1
        elif self.is_among(start, "-=*_~+#<>/$,`'"):
            while self.plain(end) == self.plain(start):
                end += 1
        return self.emit(start, end)
