"""Applies and learns Brill rules.

The text is `streams` [kinds, T]: the current labels, then attributes of the words. At least REACH
cells of EDGE part the sentences. A template is three tests (stream, first offset, last offset),
of which unused ones have stream -1. A rule is (template, old label, three values, new label).
"""

from libc.stdint cimport int32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from fasttag.corpus._strings cimport Text, Vocabulary

cdef enum:
    REACH = 3
    EDGE = -1


cdef struct Test:
    int32_t stream, first, last


cdef struct Context:
    int32_t pattern, old
    int32_t[3] values


cdef void find_matches(
    int32_t[:, ::1] streams, const Test* tests, const Context* context, Py_ssize_t first,
    Py_ssize_t last, vector[int32_t]& found,
) noexcept nogil:
    cdef Py_ssize_t count = 0, kept, t, k
    cdef const int32_t* stream = &streams[0, 0]
    cdef int32_t value = context.old, offset
    cdef bint passes
    found.resize(last - first + 1)
    cdef int32_t* places = found.data()
    for t in range(first, last):
        places[count] = t
        count += stream[t] == value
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


def apply_rules(int32_t[:, ::1] streams, const int32_t[:, :, ::1] templates, const int32_t[:, ::1] rules,
                Py_ssize_t first, Py_ssize_t last):
    cdef vector[int32_t] found
    cdef Py_ssize_t r
    with nogil:
        for r in range(rules.shape[0]):
            find_matches(streams, <const Test*>&templates[rules[r, 0], 0, 0], <const Context*>&rules[r, 0], first, last, found)
            for t in found:
                streams[0, t] = rules[r, 5]


cdef struct Repair:
    int32_t context, label, count


cdef class Learner:
    """Counts, for each context, the right labels that a rule would spoil and the wrong ones it would mend."""

    cdef int32_t[:, ::1] streams
    cdef const int32_t[::1] gold
    cdef const int32_t[:, :, ::1] templates
    cdef Vocabulary contexts, repair_ids
    cdef vector[int32_t] spoiled, found
    cdef vector[Repair] repairs

    def __init__(self, streams, gold, templates):
        self.streams, self.gold, self.templates = streams, gold, templates
        self.contexts, self.repair_ids = Vocabulary(), Vocabulary()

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
        if context.old == EDGE:
            return 0
        for k in range(self.templates.shape[0]):
            tests, context.pattern = <const Test*>&self.templates[k, 0, 0], k
            if every_template or tests[0].stream == 0 or tests[1].stream == 0 or tests[2].stream == 0:
                context.values[0] = context.values[1] = context.values[2] = 0
                self.count_contexts(t, tests, 0, &context, sign)
        return 0

    cdef int count_contexts(self, Py_ssize_t t, const Test* tests, int k, Context* context, int sign) except -1 nogil:
        cdef int32_t offset, earlier
        cdef const int32_t* stream
        cdef bint repeated
        if k == 3 or tests[k].stream < 0:
            return self.count_context(context, self.gold[t], sign)
        stream = &self.streams[tests[k].stream, t]
        for offset in range(tests[k].first, tests[k].last + 1):
            repeated = False
            for earlier in range(tests[k].first, offset):
                repeated |= stream[earlier] == stream[offset]
            if not repeated:
                context.values[k] = stream[offset]
                self.count_contexts(t, tests, k + 1, context, sign)
        return 0

    cdef int count_context(self, const Context* context, int32_t gold, int sign) except -1 nogil:
        cdef Repair repair = Repair(self.contexts.add(Text(<const char*>context, sizeof(Context))), gold, 0)
        cdef size_t id
        if <size_t>repair.context == self.spoiled.size():
            self.spoiled.push_back(0)
        if gold == context.old:
            self.spoiled[repair.context] += sign
        elif gold >= 0:
            id = self.repair_ids.add(Text(<const char*>&repair, 8))
            if id == self.repairs.size():
                self.repairs.push_back(repair)
            self.repairs[id].count += sign
        return 0

    cdef tuple rule_of(self, Repair repair):
        cdef Context context
        memcpy(&context, self.contexts.at(repair.context).data, sizeof(Context))
        return (context.pattern, context.old, context.values[0], context.values[1], context.values[2], repair.label)

    def best(self, int least):
        cdef vector[Repair] tied
        cdef Repair repair
        with nogil:
            for repair in self.repairs:
                if repair.count >= least and repair.count - self.spoiled[repair.context] >= least:
                    if repair.count - self.spoiled[repair.context] > least:
                        least = repair.count - self.spoiled[repair.context]
                        tied.clear()
                    tied.push_back(repair)
        return (min([self.rule_of(repair) for repair in tied]), least) if tied.size() else None

    def apply(self, tuple rule):
        cdef Context context
        cdef int32_t label, t, near, counted_to
        cdef vector[int32_t] neighbours
        cdef vector[char] changes
        context.pattern, context.old, context.values[0], context.values[1], context.values[2], label = rule
        with nogil:
            find_matches(self.streams, <const Test*>&self.templates[context.pattern, 0, 0], &context, 0, self.streams.shape[1], self.found)
            counted_to = 0
            for t in self.found:
                for near in range(max(counted_to, t - REACH), t + REACH + 1):
                    neighbours.push_back(near)
                    changes.push_back(False)
                counted_to = t + REACH + 1
                changes[changes.size() - 1 - REACH] = True
            # Only the contexts that read a changed label are counted anew.
            for near in range(<int32_t>neighbours.size()):
                self.count_token(neighbours[near], -1, changes[near])
            for t in self.found:
                self.streams[0, t] = label
            for near in range(<int32_t>neighbours.size()):
                self.count_token(neighbours[near], 1, changes[near])
