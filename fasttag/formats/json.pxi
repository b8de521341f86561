# JSON without Python objects: it finds the text in each record, and writes strings.

cdef enum:
    DEEPEST = 64  # a deeper record is left to Python


cdef inline const char* skip_json_space(const char* p, const char* end) noexcept nogil:
    while p < end and (p[0] == c' ' or p[0] == c'\t' or p[0] == c'\r'):
        p += 1
    return p


cdef inline const char* skip_plain(const char* p, const char* end) noexcept nogil:
    """Up to a quote, a backslash or a control character. It tests eight bytes at once."""
    cdef uint64_t word, quotes, slashes, ones = 0x0101010101010101ULL
    while end - p >= 8:
        memcpy(&word, p, 8)
        quotes, slashes = word ^ ones * c'"', word ^ ones * c'\\'
        if ((quotes - ones) | (slashes - ones) | (word - ones * 32)) & ~word & ones * 128:
            break
        p += 8
    while p < end and p[0] != c'"' and p[0] != c'\\' and <unsigned char>p[0] >= 32:
        p += 1
    return p


cdef inline int hex_code(const char* p, const char* end) noexcept nogil:
    """Of the escape \\uXXXX at p; or -1."""
    cdef int code = 0, k
    if end - p < 6 or p[0] != c'\\' or p[1] != c'u':
        return -1
    for k in range(2, 6):
        if not (c'0' <= p[k] <= c'9' or c'a' <= p[k] | 32 <= c'f'):
            return -1
        code = 16 * code + (p[k] & 15) + 9 * (p[k] > c'9')
    return code


cdef const char* ESCAPE_LETTERS = b'"\\bfnrt/'
cdef const char* ESCAPED = b'"\\\b\f\n\r\t/'


cdef const char* skip_string(const char* p, const char* end) noexcept nogil:
    """Like the other skips, it gives NULL for anything that is not strictly JSON."""
    if p == end or p[0] != c'"':
        return NULL
    p = skip_plain(p + 1, end)
    while end - p > 1 and p[0] == c'\\' and (memchr(ESCAPE_LETTERS, p[1], 8) or hex_code(p, end) >= 0):
        p = skip_plain(p + 2, end)
    return p + 1 if p < end and p[0] == c'"' else NULL


cdef const char* skip_digits(const char* p, const char* end) noexcept nogil:
    cdef const char* start = p
    while p < end and c'0' <= p[0] <= c'9':
        p += 1
    return p if p > start else NULL


cdef const char* skip_number(const char* p, const char* end) noexcept nogil:
    p += p[0] == c'-'
    p = p + 1 if p < end and p[0] == c'0' else skip_digits(p, end)
    if p and p < end and p[0] == c'.':
        p = skip_digits(p + 1, end)
    if p and end - p > 1 and p[0] | 32 == c'e':
        p = skip_digits(p + 1 + (p[1] == c'+' or p[1] == c'-'), end)
    return p


cdef struct Member:
    const char* key
    const char* value


cdef const char* skip_value(const char* p, const char* end, int depth, vector[Member]* members) except? NULL nogil:
    """An object's members are listed, unless that is NULL."""
    if p == end or depth > DEEPEST:
        return NULL
    if p[0] == c'"':
        return skip_string(p, end)
    if end - p >= 4 and (memcmp(p, b"true", 4) == 0 or memcmp(p, b"null", 4) == 0):
        return p + 4
    if end - p >= 5 and memcmp(p, b"false", 5) == 0:
        return p + 5
    if p[0] != c'[' and p[0] != c'{':
        return skip_number(p, end)
    cdef char closing = p[0] + 2
    cdef const char* key
    p = skip_json_space(p + 1, end)
    if p < end and p[0] == closing:
        return p + 1
    while True:
        if closing == c'}':
            key, p = p, skip_string(p, end)
            p = skip_json_space(p, end) if p else end
            if p == end or p[0] != c':':
                return NULL
            p = skip_json_space(p + 1, end)
            if members:
                members.push_back(Member(key, p))
        p = skip_value(p, end, depth + 1, NULL)
        p = skip_json_space(p, end) if p else end
        if p == end or p[0] != c',':
            return p + 1 if p < end and p[0] == closing else NULL
        p = skip_json_space(p + 1, end)


cdef int append_unescaped(Strings strings, const char* p, const char* end) except -1 nogil:
    """The string at p has been checked."""
    cdef char* out = strings.open(end - p)
    cdef const char* stop
    cdef int code, low
    p += 1
    while True:
        stop = skip_plain(p, end)
        out = put(out, p, stop - p)
        if stop[0] == c'"':
            strings.close(out)
            return 0
        code, p = hex_code(stop, end), stop + 6
        if code < 0:
            code, p = ESCAPED[<const char*>memchr(ESCAPE_LETTERS, stop[1], 8) - ESCAPE_LETTERS], stop + 2
        low = hex_code(p, end) if 0xD800 <= code < 0xDC00 else 0
        if 0xDC00 <= low < 0xE000:
            code, p = 0x10000 + ((code & 0x3FF) << 10) + (low & 0x3FF), p + 6
        out = put_character(out, code)


def scan_json(bytes text, bytes text_key, Vocabulary keys not None):
    cdef const char* p = checked(text)
    cdef const char* end = p + len(text)
    cdef const char* line
    cdef const char* newline
    cdef const char* value
    cdef Text key, wanted = Text(text_key, len(text_key))
    cdef Strings heads = Strings(), texts = Strings(), names = Strings()
    cdef vector[Member] members
    cdef vector[int64_t] masks
    cdef int32_t number
    cdef bint is_plain = keys.count < 64
    with nogil:
        while p < end and is_plain:
            line, newline = p, find_or_end(p, end, c'\n')
            p = skip_json_space(line, newline)
            if p < newline:
                members.clear()
                p = skip_value(p, newline, 0, &members) if p[0] == c'{' else NULL
                is_plain = p and skip_json_space(p, newline) == newline
                if not is_plain:
                    break
                value = NULL
                masks.push_back(0)
                for member in members:
                    names.count = 0
                    append_unescaped(names, member.key, member.value)
                    key = names.at(0)
                    number = keys.find(key)
                    masks[masks.size() - 1] |= <int64_t>1 << number if number >= 0 else 0
                    if key.size == wanted.size and memcmp(key.data, wanted.data, key.size) == 0:
                        value = member.value
                if value and value[0] == c'"':
                    append_unescaped(texts, value, newline)
                else:
                    is_plain = not value or value[0] == c'n'
                    texts.append(Text(line, 0))
                heads.close(put(put(heads.open(p - line + 1), line, p - 1 - line), b", ", 2 * (not members.empty())))
            p = newline + 1
    return (heads, as_offsets(masks), texts) if is_plain else None


cdef inline char* put_escape(char* out, uint32_t code) noexcept nogil:
    cdef const char* letter = <const char*>memchr(ESCAPED, code, 7) if code < 128 else NULL
    cdef const char* digits = b"0123456789abcdef"
    cdef int k
    out[0], out[1] = c'\\', ESCAPE_LETTERS[letter - ESCAPED] if letter else c'u'
    if letter:
        return out + 2
    for k in range(4):
        out[2 + k] = digits[code >> (12 - 4 * k) & 15]
    return out + 6


def json_strings(Strings strings not None):
    cdef Strings result = Strings()
    cdef const char* p
    cdef const char* end
    cdef char* out
    cdef uint32_t code
    cdef Py_ssize_t k
    with nogil:
        for k in range(strings.count):
            p, end = strings.at(k).data, strings.at(k).data + strings.at(k).size
            out = put(result.open(6 * (end - p) + 2), b'"', 1)
            while p < end:
                code = next_character(&p, end)
                # Some readers end a line at U+0085, U+2028 and U+2029.
                if code < 32 or code == c'"' or code == c'\\' or (code > 127 and (code == 0x85 or code | 1 == 0x2029 or code >> 11 == 0x1B)):
                    out = put_escape(out, code)
                else:
                    out = put_character(out, code)
            result.close(put(out, b'"', 1))
    return result
