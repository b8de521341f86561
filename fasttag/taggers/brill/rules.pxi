# Applies and learns Brill rules.
#
# The text is `streams` [kinds, T]: the current labels, then attributes of the words. At least BRILL_REACH
# cells of BRILL_EDGE part the sentences. A template is three tests (stream, first offset, last offset),
# of which unused ones have stream -1. A rule is (template, old label, three values, new label).

cdef struct Test:
    int32_t stream, first, last


cdef struct Context:
    int32_t pattern, old
    int32_t[3] values


cdef void keep_matches(
    int32_t[:, ::1] streams, const Test* tests, const Context* context, vector[int32_t]& found
) noexcept nogil:
    """Of the places in `found`, keep those that pass the tests."""
    cdef Py_ssize_t count = found.size(), kept, t, k
    cdef const int32_t* stream
    cdef int32_t value, offset
    cdef int32_t* places = found.data()
    cdef bint passes
    for k in range(3):
        if tests[k].stream < 0:
            break
        stream, value, kept = &streams[tests[k].stream, 0], context.values[k], 0
        for t in range(count):
            passes = False
            for offset in range(tests[k].first, tests[k].last + 1):
                passes |= stream[places[t] + offset] == value
            places[kept] = places[t]
            kept += passes
        count = kept
    found.resize(count)


def apply_rules(
    int32_t[:, ::1] streams, const int32_t[:, :, ::1] templates, const int32_t[:, ::1] rules,
    Py_ssize_t labels, Py_ssize_t first, Py_ssize_t last,
):
    cdef vector[vector[int32_t]] places = vector[vector[int32_t]](labels)  # of each label
    cdef vector[int32_t] found
    with nogil:
        run_rules(streams, templates, rules, first, last, places, found)


cdef int run_rules(
    int32_t[:, ::1] streams, const int32_t[:, :, ::1] templates, const int32_t[:, ::1] rules,
    Py_ssize_t first, Py_ssize_t last, vector[vector[int32_t]]& places, vector[int32_t]& found,
) except -1 nogil:
    """`places` must have an empty list for each label."""
    cdef vector[int32_t]* old
    cdef Py_ssize_t r, t, k, kept
    for t in range(first, last):
        if streams[0, t] >= 0:
            places[streams[0, t]].push_back(t)
    for r in range(rules.shape[0]):
        old, kept = &places[rules[r, 1]], 0
        if old.empty() or rules[r, 1] == rules[r, 5]:
            continue
        found.assign(old.begin(), old.end())
        keep_matches(streams, <const Test*>&templates[rules[r, 0], 0, 0], <const Context*>&rules[r, 0], found)
        if found.empty():
            continue
        for t in found:
            streams[0, t] = rules[r, 5]
            places[rules[r, 5]].push_back(t)
        for k in range(<Py_ssize_t>old.size()):
            old[0][kept] = old[0][k]
            kept += streams[0, old[0][k]] == rules[r, 1]
        old.resize(kept)
    return 0


@cython.final
cdef class RuleTagger(SentenceTagger):
    cdef object initial
    cdef dict label_ids
    cdef Describer describer
    cdef list values
    cdef int32_t[:, ::1] streams
    cdef const int32_t[:, :, ::1] templates
    cdef const int32_t[:, ::1] rules
    cdef vector[vector[int32_t]] places
    cdef vector[int32_t] found

    def __init__(self, initial, Describer describer not None, list values, templates, rules):
        super().__init__(values[0])
        self.initial = initial
        self.label_ids = {name: k for k, name in enumerate(self.names)}
        self.describer = describer
        self.values = values
        self.streams = np.full((len(values), MOST_TOKENS + 2 * BRILL_REACH), BRILL_EDGE, np.int32)
        self.templates = templates
        self.rules = rules
        self.places.resize(len(self.names))

    cdef bint label(self, list tokens) except -1:
        first_labels = self.initial.tag(tokens)
        if first_labels is None or not self.read(tokens):
            return False
        cdef Py_ssize_t end = BRILL_REACH + self.words.count, t, kind
        cdef int32_t value
        for t in range(BRILL_REACH, end):
            self.streams[0, t] = self.label_ids[first_labels[t - BRILL_REACH]]
            self.describer.describe(self.words.at(t - BRILL_REACH))
            for kind in range(1, self.streams.shape[0]):
                value = (<Vocabulary>self.values[kind]).find(self.describer.texts[kind - 1])
                self.streams[kind, t] = value if value >= 0 else BRILL_OTHER
        for kind in range(self.streams.shape[0]):
            for t in range(end, end + BRILL_REACH):
                self.streams[kind, t] = BRILL_EDGE
        for t in range(len(self.names)):
            self.places[t].clear()
        run_rules(self.streams, self.templates, self.rules, BRILL_REACH, end, self.places, self.found)
        for t in range(BRILL_REACH, end):
            self.path[t - BRILL_REACH] = self.streams[0, t]
        return True


cdef struct Repair:
    int32_t context, label, count, next  # `next` is of the same context


# A context is known by a 64-bit hash of it.
cdef struct Tally:
    uint64_t key
    int32_t id, first_repair


cdef inline uint64_t key_of(Context context) noexcept nogil:
    cdef uint64_t key = (<uint64_t>context.pattern << 32 | context.old) + 1
    cdef int k
    for k in range(3):
        key *= GOLDEN
        key = (key ^ key >> 29) + <unsigned int>context.values[k]
    key *= GOLDEN
    return (key ^ key >> 32) * GOLDEN | 1


@cython.final
cdef class Learner:
    """Counts, for each context, the right labels that a rule would spoil and the wrong ones it would mend."""

    cdef int32_t[:, ::1] streams
    cdef const int32_t[::1] gold
    cdef const int32_t[:, :, ::1] templates
    cdef vector[Tally] tallies
    cdef int shift
    cdef vector[Context] repaired, pending
    cdef vector[int32_t] spoiled, found
    cdef vector[Repair] repairs

    def __init__(self, streams, gold, templates):
        self.streams, self.gold, self.templates = streams, gold, templates
        self.shift = 64 - 12
        self.tallies.resize(1 << 12, Tally(0, 0, 0))

    def count(self, Py_ssize_t first, Py_ssize_t last):
        cdef Py_ssize_t t
        with nogil:
            for t in range(first, last):
                self.count_token(t, 1, True)

    cdef int count_token(self, Py_ssize_t t, int sign, bint every_template) except -1 nogil:
        cdef Context context
        cdef const Test* tests
        cdef Py_ssize_t k
        context.old = self.streams[0, t]
        if context.old == BRILL_EDGE:
            return 0
        for k in range(self.templates.shape[0]):
            tests, context.pattern = <const Test*>&self.templates[k, 0, 0], k
            if every_template or tests[0].stream == 0 or tests[1].stream == 0 or tests[2].stream == 0:
                context.values[0] = context.values[1] = context.values[2] = 0
                self.count_contexts(t, tests, 0, &context)
        if 2 * (self.spoiled.size() + self.pending.size()) > self.tallies.size():
            self.grow()
        for context in self.pending:
            self.count_context(context, self.gold[t], sign)
        self.pending.clear()
        return 0

    cdef int count_contexts(self, Py_ssize_t t, const Test* tests, int k, Context* context) except -1 nogil:
        cdef int32_t offset, earlier
        cdef const int32_t* stream
        cdef bint repeated
        if k == 3 or tests[k].stream < 0:
            prefetch(&self.tallies[key_of(context[0]) >> self.shift])
            self.pending.push_back(context[0])
            return 0
        stream = &self.streams[tests[k].stream, t]
        for offset in range(tests[k].first, tests[k].last + 1):
            repeated = False
            for earlier in range(tests[k].first, offset):
                repeated |= stream[earlier] == stream[offset]
            if not repeated:
                context.values[k] = stream[offset]
                self.count_contexts(t, tests, k + 1, context)
        return 0

    cdef int count_context(self, Context context, int32_t gold, int sign) except -1 nogil:
        cdef uint64_t key = key_of(context)
        cdef Tally* tally = self.tally(key)
        if not tally.key:
            tally[0] = Tally(key, self.spoiled.size(), -1)
            self.spoiled.push_back(0)
        cdef int32_t repair = tally.first_repair
        if gold == context.old:
            self.spoiled[tally.id] += sign
            return 0
        while repair >= 0 and self.repairs[repair].label != gold:
            repair = self.repairs[repair].next
        if repair < 0:
            repair = self.repairs.size()
            self.repairs.push_back(Repair(tally.id, gold, 0, tally.first_repair))
            self.repaired.push_back(context)
            tally.first_repair = repair
        self.repairs[repair].count += sign
        return 0

    cdef inline Tally* tally(self, uint64_t key) noexcept nogil:
        cdef size_t at = key >> self.shift
        while self.tallies[at].key != key and self.tallies[at].key:
            at = (at + 1) & (<uint64_t>-1 >> self.shift)
        return &self.tallies[at]

    cdef int grow(self) except -1 nogil:
        cdef vector[Tally] old
        old.resize(2 * self.tallies.size(), Tally(0, 0, 0))
        old.swap(self.tallies)
        self.shift -= 1
        for tally in old:
            if tally.key:
                self.tally(tally.key)[0] = tally
        return 0

    cdef tuple rule_of(self, size_t repair):
        cdef Context x = self.repaired[repair]
        return (x.pattern, x.old, x.values[0], x.values[1], x.values[2], self.repairs[repair].label)

    def best(self, int least):
        cdef vector[size_t] tied
        cdef size_t k
        cdef int32_t gain
        with nogil:
            for k in range(self.repairs.size()):
                if self.repairs[k].count < least:
                    continue
                gain = self.repairs[k].count - self.spoiled[self.repairs[k].context]
                if gain > least:
                    least = gain
                    tied.clear()
                if gain == least:
                    tied.push_back(k)
        return (min([self.rule_of(k) for k in tied]), least) if tied.size() else None

    def apply(self, tuple rule):
        cdef Context context
        cdef int32_t label, t, near, counted_to
        cdef vector[int32_t] neighbours
        cdef vector[char] changes
        context.pattern, context.old, context.values[0], context.values[1], context.values[2], label = rule
        with nogil:
            self.found.clear()
            for t in range(self.streams.shape[1]):
                if self.streams[0, t] == context.old:
                    self.found.push_back(t)
            keep_matches(self.streams, <const Test*>&self.templates[context.pattern, 0, 0], &context, self.found)
            counted_to = 0
            for t in self.found:
                for near in range(max(counted_to, t - BRILL_REACH), t + BRILL_REACH + 1):
                    neighbours.push_back(near)
                    changes.push_back(False)
                counted_to = t + BRILL_REACH + 1
                changes[changes.size() - 1 - BRILL_REACH] = True
            # Only the contexts that read a changed label are counted anew.
            for near in range(<int32_t>neighbours.size()):
                self.count_token(neighbours[near], -1, changes[near])
            for t in self.found:
                self.streams[0, t] = label
            for near in range(<int32_t>neighbours.size()):
                self.count_token(neighbours[near], 1, changes[near])
