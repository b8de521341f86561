"""Cuts text with spaces into tokens and sentences, as Universal Dependencies does for English."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport strchr
from libcpp.vector cimport vector

from fasttag.corpus.strings cimport Text, Vocabulary
from fasttag.corpus.vectors cimport as_offsets

cdef enum:
    SPACE, SMALL, CAPITAL, DIGIT, LETTER, SIGN

# What the lists of words say about one; special_words.py has the same numbers.
cdef enum:
    ABBREVIATION = 1
    TITLE = 2
    PREFIX = 4
    CLITIC = 8
    ELISION = 16
    ENDING = 32
    OPENER = 64
    NUMBER_SUFFIX = 128
    SPLIT_SHIFT = 8
    LONGEST_LISTED = 12
    LONGEST_NAME = 64  # before the @ of an address


@cython.final
cdef class Scanner:
    """The text must end in white space, which stops every look ahead."""

    cdef const int32_t* codes
    cdef const unsigned char* kinds
    cdef const unsigned char* glued
    cdef Vocabulary words
    cdef const int32_t[::1] facts
    cdef const int32_t[:, ::1] split_outlines
    cdef vector[int64_t] starts, ends

    cdef inline bint is_word(self, Py_ssize_t at) noexcept nogil:
        return SPACE < self.kinds[at] < SIGN

    cdef inline bint is_letter(self, Py_ssize_t at) noexcept nogil:
        return self.is_word(at) and self.kinds[at] != DIGIT

    cdef inline int32_t plain(self, Py_ssize_t at) noexcept nogil:
        cdef int32_t code = self.codes[at]
        return c"'" if code == 0x2019 else code + 32 if c'A' <= code <= c'Z' else code

    cdef inline bint is_among(self, Py_ssize_t at, const char* choices) noexcept nogil:
        return 0 < self.plain(at) < 128 and strchr(choices, self.plain(at)) != NULL

    cdef bint begins(self, Py_ssize_t at, const char* text) noexcept nogil:
        while text[0] and self.plain(at) == text[0]:
            at, text = at + 1, text + 1
        return not text[0]

    cdef int32_t listed(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        cdef char[LONGEST_LISTED] word
        cdef Py_ssize_t k
        if end - start > LONGEST_LISTED:
            return 0
        for k in range(start, end):
            word[k - start] = <char>min(self.plain(k), 127)
        return self.facts[self.words.find(Text(&word[0], end - start)) + 1]

    cdef inline bint may_split(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        """False for most words that are not listed as two, which spares looking them up."""
        return end - start <= LONGEST_LISTED and self.split_outlines[self.plain(start) & 31, self.plain(end - 1) & 31] >> (end - start) & 1

    cdef inline Py_ssize_t run_end(self, Py_ssize_t at, int kind) noexcept nogil:
        """Of one kind of character or, for -1, of any that words have."""
        while (self.is_word(at) if kind < 0 else self.kinds[at] == kind) or self.glued[at]:
            at += 1
        return at

    cdef inline Py_ssize_t emit(self, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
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
        if facts & TITLE:
            return self.kinds[start] == CAPITAL
        if part > start:
            return self.codes[part - 1] == c'.' and end - part == 1 and self.is_letter(part)
        return facts & ABBREVIATION or (end - start == 1 and self.kinds[start] == CAPITAL and self.codes[start] != c'I')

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

    cdef bint ends_sentence(self, Py_ssize_t token) noexcept nogil:
        """Whether a sentence ends with this token, which has white space and a token after it."""
        cdef Py_ssize_t following = self.starts[token + 1], last = token, start, end
        while last and token - last < 3 and self.starts[last] == self.ends[last - 1] and (
            self.is_among(self.starts[last], "\"')]") or self.codes[self.starts[last]] in (0x201D, 0xBB)
        ):
            last -= 1
        start, end = self.starts[last], self.ends[last]
        if self.is_word(start):
            return (
                self.codes[end - 1] == c'.' and not self.listed(start, end - 1) & TITLE
                and self.kinds[following] == CAPITAL and self.listed(following, self.ends[token + 1]) & OPENER
            )
        if not (self.is_among(end - 1, ".!?") or self.codes[start] in (0x2026, 0x964, 0x61F, 0x3002, 0xFF01, 0xFF1F)):
            return False
        if last < token or self.begins(start, "..") or self.codes[start] == 0x2026:
            return self.kinds[following] != SMALL
        return not (self.is_among(following, ",;:)"))


def tokenize(
    const int32_t[::1] codes, const unsigned char[::1] kinds, const unsigned char[::1] glued,
    Vocabulary words not None, facts, split_outlines, int breaking_newlines,
):
    cdef Scanner scanner = Scanner()
    scanner.codes, scanner.kinds, scanner.glued = &codes[0], &kinds[0], &glued[0]
    scanner.words, scanner.facts, scanner.split_outlines = words, facts, split_outlines
    cdef vector[int64_t] offsets = vector[int64_t](1)
    cdef Py_ssize_t at = 0, token, newlines
    with nogil:
        while at < codes.shape[0]:
            at = at + 1 if kinds[at] == SPACE else scanner.sign(at) if kinds[at] == SIGN else scanner.word(at)
        for token in range(1, <Py_ssize_t>scanner.starts.size()):
            newlines = 0
            for at in range(scanner.ends[token - 1], scanner.starts[token]):
                newlines += (codes[at] == c'\n') + (codes[at] == c'\r' and codes[at + 1] != c'\n') + 2 * (codes[at] == 0x2029)
            if newlines >= breaking_newlines or (
                scanner.ends[token - 1] < scanner.starts[token] and kinds[scanner.ends[token - 1] - 1] == SIGN
                and scanner.ends_sentence(token - 1)
            ):
                offsets.push_back(token)
        if scanner.starts.size():
            offsets.push_back(scanner.starts.size())
    return as_offsets(scanner.starts), as_offsets(scanner.ends), as_offsets(offsets)
