# For a learned tokenizer: cuts text wherever a token could end, and joins the pieces again.

@cython.final
cdef class Pieces:
    cdef vector[int64_t] firsts, lasts  # characters [first, last)
    cdef vector[int32_t] gap_kinds, class_pairs
    cdef vector[uint8_t] ends_in_stop

    def __init__(self, raw, const uint8_t[::1] classes, const uint8_t[:, ::1] joins, int breaking_newlines):
        cdef Characters text = characters_of(raw)
        cdef Py_ssize_t size = classes.shape[0], at = 0, k, newlines, count = joins.shape[0]
        cdef vector[uint8_t] glued
        cdef vector[int64_t] addresses
        with nogil:
            glued.assign(text.glued, text.glued + size + 1)
            find_addresses(text, size, addresses)
            for k in range(0, <Py_ssize_t>addresses.size(), 2):
                memset(glued.data() + addresses[k] + 1, 1, addresses[k + 1] - addresses[k] - 1)
            while at < size:
                if classes[at]:
                    self.firsts.push_back(at)
                    while classes[at + 1] and (joins[classes[at] % IS_STOP, classes[at + 1] % IS_STOP] | glued[at + 1]):
                        at += 1
                    self.lasts.push_back(at + 1)
                    self.ends_in_stop.push_back(classes[at] >= IS_STOP)
                at += 1
            self.gap_kinds.assign(self.firsts.size(), PARAGRAPH)
            self.class_pairs.assign(self.firsts.size(), 0)
            for k in range(<Py_ssize_t>self.firsts.size() - 1):
                newlines = 0
                for at in range(self.lasts[k], self.firsts[k + 1]):
                    newlines += text.codes[at] == c'\n' or (text.codes[at] == c'\r' and text.codes[at + 1] != c'\n')
                    newlines += 2 * (text.codes[at] == 0x2029)
                if newlines < breaking_newlines:
                    self.gap_kinds[k] = min(self.firsts[k + 1] - self.lasts[k], <int64_t>MORE_SPACE)
                self.class_pairs[k] = classes[self.lasts[k] - 1] % IS_STOP * count + classes[self.firsts[k + 1]] % IS_STOP

    def edges(self):
        return as_offsets(self.firsts), as_offsets(self.lasts)

    def gaps(self):
        return as_ids(self.gap_kinds), as_ids(self.class_pairs)

    def choices(self, const float[:, :, ::1] priors):
        cdef vector[int32_t] has_space = vector[int32_t](self.firsts.size())
        cdef vector[float] by_piece = vector[float](self.firsts.size())
        cdef vector[int64_t] paragraphs = vector[int64_t](1)
        cdef size_t k
        for k in range(self.firsts.size()):
            has_space[k] = self.gap_kinds[k] != TOUCHING
            by_piece[k] = priors[self.ends_in_stop[k], self.gap_kinds[k], self.class_pairs[k]]
            if self.gap_kinds[k] == PARAGRAPH:
                paragraphs.push_back(k + 1)
        return as_ids(has_space), as_offsets(paragraphs), as_floats(by_piece)

    def joined(self, const uint8_t[::1] is_last):
        cdef Pieces result = Pieces.__new__(Pieces)
        cdef size_t k, first = 0
        for k in range(self.firsts.size()):
            if is_last[k]:
                result.firsts.push_back(self.firsts[first])
                result.lasts.push_back(self.lasts[k])
                result.gap_kinds.push_back(self.gap_kinds[k])
                result.class_pairs.push_back(self.class_pairs[k])
                result.ends_in_stop.push_back(self.ends_in_stop[k])
                first = k + 1
        return result


def split_words(tokens, const int32_t[::1] edits, words_of):
    cdef const int64_t[::1] starts = tokens.starts, ends = tokens.ends
    cdef const int32_t[::1] ids = tokens.forms.ids
    cdef Vocabulary vocabulary = tokens.forms.vocabulary
    cdef vector[int64_t] word_starts, word_ends, first_words, multiwords
    cdef vector[int32_t] word_ids
    cdef vector[char] scratch
    cdef Py_ssize_t t, start, end
    for t in range(edits.shape[0]):
        first_words.push_back(word_ids.size())
        if not edits[t]:
            word_ids.push_back(ids[t])
            word_starts.push_back(starts[t])
            word_ends.push_back(ends[t])
            continue
        words, is_multiword = words_of(vocabulary[ids[t]], edits[t])
        for word, start, end in words:
            word_ids.push_back(vocabulary.add(utf8_of(word, scratch)))
            word_starts.push_back(starts[t] + start)
            word_ends.push_back(starts[t] + end)
        if is_multiword:
            multiwords.push_back(t)
    first_words.push_back(word_ids.size())
    return as_offsets(word_starts), as_offsets(word_ends), as_ids(word_ids), as_offsets(first_words), as_offsets(multiwords)
