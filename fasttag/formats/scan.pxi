# Finds the tokens in a block of text. A span is a start and an end, in bytes.

cdef extern from "Python.h":
    # Unlike strtod, it does not depend on the locale.
    double PyOS_string_to_double(const char* text, char** end, void* overflow) except? -1

cdef enum:
    PLAIN_LINE = 4096  # bytes
    WIDE_SPACE_LEAD = 0xE3


class ScanError(Exception):
    def __init__(self, positions, found):
        self.positions, self.position, self.found = positions, positions[0], found


cdef const char* checked(bytes text) except NULL:
    if len(text) > INT32_MAX:
        raise MemoryError("a sentence is longer than 2 GB")
    return text


cdef tuple as_arrays(vector[int32_t]& spans, vector[int64_t]& offsets, Py_ssize_t cells):
    return as_ids(spans).reshape(-1, cells, 2), as_offsets(offsets)


cdef inline Py_ssize_t split_row(
    const char* data, const char* p, const char* end, bint tabs, int32_t* cells, Py_ssize_t room
) noexcept nogil:
    """Count the row's cells, and write the spans of the first `room` of them."""
    cdef Py_ssize_t count = 0
    cdef const char* start
    cdef const char* stop
    if not tabs:
        p = skip_spaces(p, end)
    while p < end:
        start = p
        if tabs:
            while p < end and p[0] != c'\t':
                p += 1
            stop = p
            p += 1
            while start < stop and start[0] == c' ':
                start += 1
            while start < stop and (stop - 1)[0] == c' ':
                stop -= 1
        else:
            stop = skip_word(p, end)
            p = skip_spaces(stop, end)
        if count < room:
            cells[2 * count], cells[2 * count + 1] = start - data, stop - data
        count += 1
    return count


cdef inline bint is_document_border(const char* p, const char* end) noexcept nogil:
    return end - p >= 10 and memcmp(p, b"-DOCSTART-", 10) == 0 and skip_word(p, end) == p + 10


cdef inline int conllu_id_kind(const char* p, const char* end) noexcept nogil:
    """1 for a word, 0 for a range or an empty node, -1 for anything else."""
    cdef int marks = 0
    if p == end or not c'0' <= p[0] <= c'9':
        return -1
    while p < end:
        if p[0] == c'-' or p[0] == c'.':
            marks += 1
        elif not c'0' <= p[0] <= c'9':
            return -1
        p += 1
    return 1 - min(marks, 2)


cdef inline int markup_kind(const char* p, const char* end) noexcept nogil:
    """2 for an XML tag that borders a sentence, 1 for any other, 0 for anything else."""
    if end - p < 3 or p[0] != c'<' or (end - 1)[0] != c'>' or find_or_end(p, end, c'\t') < end:
        return 0
    p += 1 + (p[1] == c'/')
    if not (c'a' <= p[0] | 32 <= c'z' or p[0] == c'?' or p[0] == c'!'):
        return 0
    cdef Py_ssize_t size = 0
    while p[size] != c' ' and p[size] != c'>':
        size += 1
    if size == 1:
        return 1 + (p[0] | 32 == c's' or p[0] | 32 == c'p')
    if size == 3:
        return 1 + (memcmp(p, b"doc", 3) == 0 or memcmp(p, b"seg", 3) == 0)
    if size == 4:
        return 1 + (memcmp(p, b"text", 4) == 0 or memcmp(p, b"sent", 4) == 0)
    return 1 + (size == 8 and memcmp(p, b"sentence", 8) == 0)


cdef inline bint is_untabbed_comment(const char* p, const char* end) noexcept nogil:
    """Not a hashtag that has lost its label."""
    if p[0] != c'#' or end - p < 3 or find_or_end(p, end, c'\t') < end:
        return False
    return p[1] == c' ' or p[1] == c'#' or find_or_end(p, end, c'=') < end


cdef inline bint is_setting(const char* p, const char* end) noexcept nogil:
    """Such as `# doc = 1`, which may happen to have as many cells as a row."""
    if end - p < 5 or p[0] != c'#' or p[1] != c' ':
        return False
    p = skip_word(p + 2, end)
    return end - p > 2 and memcmp(p, b" = ", 3) == 0


def scan_rows(bytes text, Py_ssize_t start, Py_ssize_t width, vector[int] wanted, *, bint tabs,
              bint spaces_too=False, int id_column=-1, bint comments=False,
              bint untabbed_comments=False, bint markup=False, bint documents=False, bint space_tokens=False):
    cdef const char* data = checked(text)
    cdef const char* end = data + len(text)
    cdef const char* line
    cdef const char* stop
    cdef const char* newline = data + start - 1
    cdef vector[int32_t] spans, cells = vector[int32_t](2 * width)
    cdef vector[int64_t] offsets = vector[int64_t](1)
    cdef Py_ssize_t tokens = 0, found
    cdef vector[Py_ssize_t] bad
    cdef Py_ssize_t first_found = 0
    cdef int kind, column
    if id_column >= width:
        raise ValueError(f"there is no column {id_column} among {width}")
    for column in wanted:
        if not 0 <= column < width:
            raise ValueError(f"there is no column {column} among {width}")
    with nogil:
        while newline + 1 < end:
            line = newline + 1
            newline = find_or_end(line, end, c'\n')
            stop = trim_end(line, newline)
            kind = markup_kind(skip_spaces(line, stop), stop) if markup else 0
            if kind == 1:
                continue
            if kind or stop == line or (documents and is_document_border(skip_spaces(line, stop), stop)):
                if tokens > offsets.back():
                    offsets.push_back(tokens)
                continue
            if comments and line[0] == c'#':
                continue
            found = split_row(data, line, stop, tabs, cells.data(), width)
            if found != width and spaces_too and split_row(data, line, stop, False, cells.data(), width) == width:
                found = width
            if (found != width or is_setting(line, stop)) and untabbed_comments and is_untabbed_comment(line, stop):
                continue
            if found == width - 1 and space_tokens and line[0] == c' ':
                found = 1 + split_row(data, line + 1, stop, tabs, cells.data() + 2, width - 1)
                cells[0], cells[1] = line - data, line + 1 - data
            if found == width - 1 and not tabs and stop - line > 3 and space_at(line, stop) == 3:
                # The word itself is an ideographic space.
                found = 1 + split_row(data, line + 3, stop, tabs, cells.data() + 2, width - 1)
                cells[0], cells[1] = line - data, line + 3 - data
            kind = conllu_id_kind(data + cells[2 * id_column], data + cells[2 * id_column + 1]) if id_column >= 0 else 1
            if found != width or kind < 0:
                first_found = first_found if bad.size() else found
                bad.push_back(line - data)
            elif kind == 1:
                for column in wanted:
                    spans.push_back(cells[2 * column])
                    spans.push_back(cells[2 * column + 1])
                tokens += 1
        if tokens > offsets.back():
            offsets.push_back(tokens)
    if bad.size():
        raise ScanError(bad, first_found)
    return as_arrays(spans, offsets, wanted.size())


cdef Py_ssize_t put_plain_words(const char* data, int32_t start, int32_t end, int32_t* spans) noexcept nogil:
    """For a line whose only white space is the space and the tab. Returns how many numbers it wrote."""
    cdef Py_ssize_t count = 0
    cdef bint is_in_word, was_in_word = False
    cdef int32_t at
    # Every place is written and only borders are kept, since a branch would be mispredicted at each.
    for at in range(start, end):
        is_in_word = (data[at] != c' ') & (data[at] != c'\t')
        spans[count] = at
        count += is_in_word ^ was_in_word
        was_in_word = is_in_word
    spans[count] = end
    return count + was_in_word


def scan_plain_words(bytes text):
    cdef const char* data = checked(text)
    cdef const char* end = data + len(text)
    cdef const char* p = data
    cdef const char* newline
    cdef vector[int32_t] spans, line
    cdef vector[int64_t] offsets = vector[int64_t](1)
    cdef Py_ssize_t count
    with nogil:
        while p < end:
            newline = find_or_end(p, end, c'\n')
            line.resize(max(line.size(), <size_t>(newline - p + 1)))
            count = put_plain_words(data, p - data, newline - data, line.data())
            spans.insert(spans.end(), line.begin(), line.begin() + count)
            offsets.push_back(spans.size() // 2)
            p = newline + 1
    return as_ids(spans).reshape(-1, 2), as_offsets(offsets)


def scan_lines(bytes text, char mark=0, Py_ssize_t tags=0):
    cdef const char* data = checked(text)
    cdef const char* end = data + len(text)
    cdef const char* p = data
    cdef const char* newline
    cdef const char* stop
    cdef const char* tag
    cdef vector[int32_t] spans
    cdef vector[int64_t] offsets = vector[int64_t](1)
    cdef vector[Py_ssize_t] bad
    cdef Py_ssize_t tokens = 0, first_size = 0, first, k
    cdef int32_t[PLAIN_LINE + 1] plain
    with nogil:
        while p < end:
            newline = find_or_end(p, end, c'\n')
            if not tags and newline - p <= PLAIN_LINE and not memchr(p, WIDE_SPACE_LEAD, newline - p):
                k = put_plain_words(data, p - data, newline - data, plain)
                spans.insert(spans.end(), &plain[0], &plain[k])
                tokens += k // 2
                p = newline
            p = skip_spaces(p, newline)
            while p < newline:
                stop = skip_word(p, newline)
                first = spans.size()
                for k in range(2 * (tags + 1)):
                    spans.push_back(0)
                tag = stop + 1
                for k in range(tags, 0, -1):
                    tag -= 1
                    spans[first + 2 * k + 1] = tag - data
                    while tag > p and (tag - 1)[0] != mark:
                        tag -= 1
                    spans[first + 2 * k] = tag - data
                    if tag - p < 2 or tag - data == spans[first + 2 * k + 1]:
                        tag = NULL
                        break
                if not tag:
                    first_size = first_size if bad.size() else stop - p
                    bad.push_back(p - data)
                    break
                spans[first], spans[first + 1] = p - data, tag - 1 - data
                tokens += 1
                p = skip_spaces(stop, newline)
            offsets.push_back(tokens)
            p = newline + 1
    if bad.size():
        raise ScanError(bad, first_size)
    return as_arrays(spans, offsets, tags + 1)


cdef inline const char* skip_blanks(const char* p, const char* end, char delimiter) noexcept nogil:
    while p < end and p[0] != delimiter and space_at(p, end):
        p += space_at(p, end)
    return p


cdef const char* put_quoted(const char* p, const char* end, char delimiter, char** out) noexcept nogil:
    """Copy a cell in quotes, and return its end. NULL if the quotes do not enclose a cell."""
    cdef char* at = out[0]
    p += 1
    while p < end and (p[0] != c'"' or (p + 1 < end and p[1] == c'"')):
        at[0] = p[0]
        at += 1
        p += 2 if p[0] == c'"' else 1
    if p == end:
        return NULL
    p = skip_blanks(p + 1, end, delimiter)
    if p < end and p[0] != delimiter:
        return NULL
    out[0] = at
    return p


cdef const char* closing_quote(const char* p, const char* end) noexcept nogil:
    """Of the cell that opens at p; or `end`."""
    while True:
        p = find_or_end(p + 1, end, c'"')
        if p + 1 >= end or p[1] != c'"':
            return p
        p += 1


cdef int kind_of_first_cell(const char* p, const char* end) noexcept nogil:
    """Bits for whether it has a digit and a space."""
    cdef int kind = 0
    while p < end and p[0] != c'\t' and p[0] != c'\n':
        kind |= (c'0' <= p[0] <= c'9') | (p[0] == c' ') << 1
        p += 1
    return kind


cdef Py_ssize_t tabs_between(const char* p, const char* end) noexcept nogil:
    cdef Py_ssize_t count = 0
    while p < end:
        count += p[0] == c'\t'
        p += 1
    return count


cdef bint is_next_row(
    const char* row, const char* quote, const char* newline, const char* closing, const char* end
) noexcept nogil:
    """Whether the line after `newline` is a row like this one, rather than a part of its quoted cell."""
    if find_or_end(newline, closing, c'\t') == closing:
        return False
    if closing < end and find_or_end(quote + 1, closing, c'"') < closing:  # only a writer doubles quotes
        return False
    cdef const char* following = find_or_end(newline + 1, end, c'\n')
    if following == newline + 1:
        return closing == end
    if tabs_between(row, newline) != tabs_between(newline, following):
        return closing == end
    return row == quote or kind_of_first_cell(row, end) == kind_of_first_cell(newline + 1, end)


def scan_records(bytes text, char delimiter, bint is_last, bint token_rows=False):
    cdef const char* data = checked(text)
    cdef const char* end = data + len(text)
    cdef const char* p = data
    cdef const char* done = data
    cdef const char* newline
    cdef const char* stop
    cdef const char* quote
    cdef vector[char] plain = vector[char](len(text) + 1)
    cdef char* out = plain.data()
    cdef vector[int32_t] spans, starts
    cdef vector[int64_t] offsets = vector[int64_t](1)
    cdef Py_ssize_t size
    cdef bint is_open = False
    cdef bint tabs = delimiter == c'\t'
    with nogil:
        while p < end and not is_open:
            newline = find_or_end(p, end, c'\n')
            while p <= newline:
                spans.push_back(out - plain.data())
                stop = NULL
                quote = skip_blanks(p, newline, delimiter)
                if quote < newline and quote[0] == c'"':
                    stop = closing_quote(quote, newline if token_rows else end)
                    if token_rows:
                        stop = put_quoted(quote, newline, delimiter, &out)
                    # Most files with tabs quote nothing: a quotation may well go on in the next row.
                    elif tabs and stop > newline and is_next_row(done, quote, newline, stop, end):
                        stop = NULL
                    elif stop == end and not (tabs and is_last):
                        is_open = True
                        break
                    else:
                        stop = put_quoted(quote, find_or_end(stop, end, c'\n'), delimiter, &out)
                if not stop:
                    stop = find_or_end(p, newline, delimiter)
                    p = quote if token_rows else p
                    size = (trim_end(p, stop) if token_rows else stop) - p
                    out = <char*>memcpy(out, p, size) + size
                elif stop > newline:
                    newline = find_or_end(stop, end, c'\n')
                spans.push_back(out - plain.data())
                p = stop + 1
            if not is_open:
                starts.push_back(done - data)
                offsets.push_back(spans.size() // 2)
                done = min(p, end)
        starts.push_back(done - data)
        spans.resize(2 * offsets.back())
    return plain.data()[: out - plain.data()], as_ids(spans).reshape(-1, 2), as_offsets(offsets), as_ids(starts)


def scan_numbers(bytes text, const int32_t[:, :] spans):
    result = np.empty(spans.shape[0], np.float32)
    cdef float[::1] numbers = result
    cdef const char* data = text
    cdef char* end = NULL
    cdef Py_ssize_t k
    for k in range(spans.shape[0]):
        try:
            numbers[k] = PyOS_string_to_double(data + spans[k, 0], &end, NULL)
        except ValueError:
            end = NULL
        if end != data + spans[k, 1] or numbers[k] != numbers[k]:
            raise ScanError([spans[k, 0]], spans[k, 1] - spans[k, 0])
    return result
