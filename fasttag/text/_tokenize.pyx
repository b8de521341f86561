"""Cuts text with spaces into tokens, as Universal Dependencies does for English."""

cimport cython

from fasttag.corpus.vectors cimport as_offsets

cdef enum:
    LONGEST_NAME = 64  # before the @ of an address
    LONGEST_GUESSED = 4  # of the abbreviations that no list has


@cython.final
cdef class Scanner:
    def __init__(
        self, const int32_t[::1] codes, const unsigned char[::1] kinds, const unsigned char[::1] glued,
        Vocabulary words not None, const int32_t[::1] facts, const int32_t[:, ::1] split_outlines,
    ):
        self.arrays = codes, kinds, glued, facts, split_outlines
        self.codes, self.kinds, self.glued = &codes[0], &kinds[0], &glued[0]
        self.words, self.facts, self.split_outlines = words, &facts[0], &split_outlines[0, 0]
        with nogil:
            self.scan(codes.shape[0])

    cdef int scan(self, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t at = 0
        while at < size:
            at = at + 1 if self.kinds[at] == SPACE else self.sign(at) if self.kinds[at] == SIGN else self.word(at)
        return 0

    def spans(self):
        return as_offsets(self.starts), as_offsets(self.ends)

    cdef bint may_split(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        """False for most words that are not listed as two, which spares looking them up."""
        return end - start <= LONGEST_LISTED and self.split_outlines[32 * (self.plain(start) & 31) + (self.plain(end - 1) & 31)] >> (end - start) & 1

    cdef Py_ssize_t run_end(self, Py_ssize_t at, int kind) noexcept nogil:
        """Of one kind of character or, for -1, of any that words have."""
        while (self.is_word(at) if kind < 0 else self.kinds[at] == kind) or self.glued[at]:
            at += 1
        return at

    cdef Py_ssize_t emit(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        while self.glued[end]:
            end += 1
        self.starts.push_back(start)
        self.ends.push_back(end)
        return end

    cdef Py_ssize_t address_end(self, Py_ssize_t start) noexcept nogil:
        """Of a URL or an email address that starts here; else 0."""
        cdef Py_ssize_t at = start
        cdef bint url = self.begins(at, "http://") or self.begins(at, "https://") or self.begins(at, "ftp://") or self.begins(at, "www.")
        if not url:
            while at - start < LONGEST_NAME and (self.is_word(at) or self.is_among(at, "._+-")):
                at += 1
            if self.codes[at] != c'@' or not self.is_word(at + 1):
                return 0
        while self.is_word(at) or self.is_among(at, "._-@") or (url and self.is_among(at, ":/?=&%#~+,;!*$|")):
            at += 1
        while self.is_among(at - 1, ".,;:!?"):
            at -= 1
        return at

    cdef bint joins(self, Py_ssize_t start, Py_ssize_t part, Py_ssize_t at) noexcept nogil:
        """Whether the sign at `at` stays inside the word. The word's last part began at `part`."""
        cdef Py_ssize_t end = self.run_end(at + 1, -1), digits = self.run_end(at + 1, DIGIT) - at - 1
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

    cdef Py_ssize_t word(self, Py_ssize_t start) except -1 nogil:
        cdef Py_ssize_t part = start, end = self.run_end(start, -1), cut
        if self.kinds[end] == SPACE and self.kinds[start] != DIGIT and not self.may_split(start, end):
            return self.emit(start, end)
        # An address goes on after its first sign.
        if self.kinds[end] != SPACE and self.kinds[end + 1] != SPACE:
            cut = self.address_end(start)
            if cut > start:
                return self.emit(start, cut)
        while self.kinds[end] == SIGN and self.is_word(end + 1) and self.joins(start, part, end):
            part, end = end + 1, self.run_end(end + 1, -1)
        cdef int32_t facts = self.listed(start, end)
        if self.codes[end] == c'.' and self.codes[end + 1] != c'.' and self.is_abbreviation(start, part, end, facts):
            return self.emit(start, end + 1)
        if self.plain(end) == c"'" and facts & ELISION and self.is_word(end + 1):
            return self.emit(start, end + 1)
        cut = start + (facts >> SPLIT_SHIFT)
        if part > start and self.listed(part - 1, end) & CLITIC:
            cut = part - 1 - (self.plain(part) == c't' and self.plain(part - 2) == c'n')
        elif self.kinds[start] == DIGIT:
            cut = self.run_end(part, DIGIT)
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
        cdef Py_ssize_t after = self.run_end(following, -1)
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
            return self.emit(start, self.run_end(end, -1))
        if self.plain(start) == c"'" and self.listed(start, self.run_end(end, -1)) & CLITIC and self.plain(self.run_end(end, -1)) != c"'":
            return self.emit(start, self.run_end(end, -1))
        if self.is_among(start, ".!?"):
            while self.is_among(end, ".!?"):
                end += 1
        elif self.is_among(start, "-=*_~+#<>/$,`'"):
            while self.plain(end) == self.plain(start):
                end += 1
        return self.emit(start, end)
