# What some characters do in running text, beyond what their kind says.

cdef enum:
    ENDS_SENTENCE = 1
    INVISIBLE = 2
    JOINER = 4  # is invisible, but spells the words of some scripts, and emoji
    APOSTROPHE = 8  # may stand in for one
    PAIRED = 16

cdef enum:
    PARAGRAPH_BREAK = 0x2029

cdef uint8_t[0x110000] ROLES


cdef int give_role(int role, str hexadecimal_ranges) except -1:
    cdef Py_ssize_t code
    for each in hexadecimal_ranges.split():
        first, _, last = each.partition("-")
        for code in range(int(first, 16), int(last or first, 16) + 1):
            ROLES[code] |= role
    return 0


# Unicode's Sentence_Terminal, which Python's unicodedata lacks.
give_role(ENDS_SENTENCE, """
    21 2E 3F 589 61D-61F 6D4 700-702 7F9 837 839 83D-83E 964-965 104A-104B 1362 1367-1368 166E
    1735-1736 17D4-17D5 1803 1809 1944-1945 1AA8-1AAB 1B4E-1B4F 1B5A-1B5B 1B5E-1B5F 1B7D-1B7F
    1C3B-1C3C 1C7E-1C7F 2024 203C-203D 2047-2049 2CF9-2CFB 2E2E 2E3C 2E53-2E54 2E60-2E61 3002 A4FF
    A60E-A60F A6F3 A6F7 A876-A877 A8CE-A8CF A92F A9C8-A9C9 AA5D-AA5F AAF0-AAF1 ABEB FE12 FE15-FE16
    FE52 FE56-FE57 FF01 FF0E FF1F FF61 10A56-10A57 10F55-10F59 10F86-10F89 11047-11048 110BE-110C1
    11141-11143 111C5-111C6 111CD 111DE-111DF 11238-11239 1123B-1123C 112A9 113D4-113D5 1144B-1144C
    115C2-115C3 115C9-115D7 11641-11642 1173C-1173E 11944 11946 11A42-11A43 11A9B-11A9C 11C41-11C42
    11EF7-11EF8 11F43-11F44 16A6E-16A6F 16AF5 16B37-16B38 16B44 16D6E-16D6F 16E98 1BC9F 1DA88
""")
# The format characters, except those that are drawn, and the tags that spell flags.
give_role(INVISIBLE, "AD 61C 200B 200E-200F 202A-202E 2060-2064 2066-206F FEFF FFF9-FFFB E0001")
give_role(JOINER, "180E 200C-200D")
# U+0092 is a curly apostrophe of Windows-1252 that was read as Latin-1.
give_role(APOSTROPHE, "60 92 B4 2BC 2018 201B 2032 FF07")


def ends_sentence(Py_UCS4 character):
    return ROLES[character] & ENDS_SENTENCE != 0


def may_be_respelled(Py_UCS4 character):
    return ROLES[character] & (INVISIBLE | JOINER | APOSTROPHE) != 0 or character == u"&"


cdef inline bint is_in_word(Characters text, Py_ssize_t at) noexcept nogil:
    return at >= 0 and SPACE < text.kinds[at] < SIGN


cdef inline bint is_letter_at(Characters text, Py_ssize_t at) noexcept nogil:
    return is_in_word(text, at) and text.kinds[at] != DIGIT


cdef inline bint is_space_at(Characters text, Py_ssize_t at) noexcept nogil:
    return at < 0 or text.kinds[at] == SPACE


cdef inline bint is_line_break(int32_t code) noexcept nogil:
    return code == c'\n' or code == c'\r' or code == PARAGRAPH_BREAK


cdef inline bint is_wide(int32_t code) noexcept nogil:
    """Chinese and Japanese characters and their punctuation, which fill two columns."""
    if code < 0x3001:
        return False
    return code <= 0x9FFF or 0xF900 <= code <= 0xFAFF or 0xFF01 <= code <= 0xFF60 or 0x20000 <= code <= 0x3FFFF


cdef inline bint is_spelled(Characters text, Py_ssize_t at, const char* lower_case) noexcept nogil:
    """Whether these ASCII characters stand here, in either case."""
    cdef int32_t code
    while lower_case[0]:
        code = text.codes[at]
        if (code + 32 if c'A' <= code <= c'Z' else code) != lower_case[0]:
            return False
        at += 1
        lower_case += 1
    return True
