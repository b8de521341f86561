# Trains hashed weights: of a first-order CRF over shortlists, or of a yes-or-no model.

cdef float CLOSE_ENOUGH = 0.003  # a smaller error makes no update


cdef struct Sentence:
    Py_ssize_t first, end
    Lists lists, lanes, units
    const int32_t* gold  # each token's place on its list
    float* moves  # for each unit, its lanes and then AdaGrad's sum of squares
    int32_t border


@cython.final
cdef class Learner:
    """AdaGrad with dropout, and one step size for all the lanes of a feature."""

    cdef float[::1] weights, squares
    cdef uint64_t random, dropout_threshold
    cdef float dropout_scale  # makes up for the dropped features
    cdef vector[int32_t] kept
    cdef vector[int64_t] kept_starts
    # By entry of the sentence's shortlists:
    cdef vector[float] forward, backward, emissions
    cdef vector[float] pair_factors
    cdef vector[int64_t] pair_starts

    def __init__(self, weights, squares, double dropout):
        self.weights = weights
        self.squares = squares
        self.dropout_threshold = <uint64_t>(dropout * (1 << 24))
        self.dropout_scale = 1 / (1 - dropout)

    cdef inline int keep_some(self, const int32_t* places, Py_ssize_t count) except -1 nogil:
        cdef Py_ssize_t k
        for k in range(count):
            self.random = self.random * <uint64_t>6364136223846793005 + GOLDEN
            if self.random >> 40 >= self.dropout_threshold:
                self.kept.push_back(places[k])
        return 0

    def learn_answers(
        self, const int32_t[:, ::1] places, const float[::1] priors, const unsigned char[::1] answers,
        const int64_t[::1] order, float rate,
    ):
        cdef Py_ssize_t n, r
        cdef float score, error
        cdef double loss = 0
        with nogil:
            for n in range(order.shape[0]):
                r = order[n]
                self.kept.clear()
                self.keep_some(&places[r, 0], places.shape[1])
                score = 0
                for place in self.kept:
                    score += self.weights[place]
                error = 1 / (1 + expf(-priors[r] - self.dropout_scale * score)) - answers[r]
                loss -= logf(max(1 - abs(error), <float>1e-9))
                if abs(error) < CLOSE_ENOUGH:
                    continue
                for place in self.kept:
                    self.squares[place] += error * error
                    self.weights[place] -= rate * error / sqrtf(self.squares[place])
        return loss

    def learn_labels(self, data, lanes_by_label, units_by_label, moves, const int64_t[::1] order, float rate):
        cdef Lists lists = lists_of(data.shortlists), lanes = lists_of(lanes_by_label), units = lists_of(units_by_label)
        cdef const float[::1] priors = data.shortlists.values
        cdef const int32_t[:, ::1] places = data.places
        cdef const int64_t[::1] offsets = data.offsets, rows = data.rows
        cdef const int32_t[::1] gold = data.gold
        cdef float[:, ::1] unit_moves = moves
        cdef Sentence sentence
        sentence.lists, sentence.lanes, sentence.units = lists, lanes, units
        sentence.moves = &unit_moves[0, 0]
        sentence.border = len(units_by_label.starts) - 2
        sentence.gold = &gold[0]
        cdef Py_ssize_t n, t
        cdef double loss = 0
        with nogil:
            for n in range(order.shape[0]):
                sentence.first = offsets[order[n]]
                sentence.end = offsets[order[n] + 1]
                self.kept.clear()
                self.kept_starts.assign(1, 0)
                for t in range(sentence.first, sentence.end):
                    if rows[t] >= 0:
                        self.keep_some(&places[rows[t], 0], places.shape[1])
                    self.kept_starts.push_back(self.kept.size())
                if self.kept.size():
                    self.fill_emissions(&sentence, &priors[0])
                    self.fill_moves(&sentence)
                    self.run_forward(&sentence)
                    loss += self.run_backward(&sentence, rate)
        return loss

    cdef int fill_emissions(self, const Sentence* s, const float* priors) except -1 nogil:
        cdef Py_ssize_t start = s.lists.starts[s.first], t, k, j
        cdef float[LANES] sums
        cdef const float* row
        cdef float top
        self.emissions.assign(s.lists.starts[s.end] - start, 1)
        cdef float* emissions = self.emissions.data() - start
        for t in range(s.first, s.end):
            if size_of(s, t) == 1:
                continue
            for j in range(LANES):
                sums[j] = 0
            for k in range(self.kept_starts[t - s.first], self.kept_starts[t - s.first + 1]):
                row = &self.weights[self.kept[k]]
                for j in range(LANES):
                    sums[j] += row[j]
            top = -INFINITY
            for k in range(s.lists.starts[t], s.lists.starts[t + 1]):
                emissions[k] = priors[k] + self.dropout_scale * lane_sum(&sums[0], s.lanes, s.lists.ids[k])
                top = max(top, emissions[k])
            for k in range(s.lists.starts[t], s.lists.starts[t + 1]):
                emissions[k] = expf(max(emissions[k] - top, <float>-30))
        return 0

    cdef int fill_moves(self, const Sentence* s) except -1 nogil:
        """For each token, a factor for each pair of a previous entry and one of its own."""
        cdef Py_ssize_t t, i, k, j
        cdef int32_t before
        cdef float[LANES] sums
        cdef const float* row
        self.pair_factors.clear()
        self.pair_starts.clear()
        for t in range(s.first, s.end):
            self.pair_starts.push_back(self.pair_factors.size())
            if size_of(s, t - 1) == size_of(s, t) == 1:
                self.pair_factors.push_back(1)
                continue
            for i in range(size_of(s, t - 1)):
                before = label_of(s, t - 1, i)
                for j in range(LANES):
                    sums[j] = 0
                for k in range(s.units.starts[before], s.units.starts[before + 1]):
                    row = s.moves + (LANES + 1) * s.units.ids[k]
                    for j in range(LANES):
                        sums[j] += row[j]
                for k in range(size_of(s, t)):
                    self.pair_factors.push_back(expf(min(max(lane_sum(&sums[0], s.lanes, label_of(s, t, k)), <float>-20), <float>20)))
        return 0

    cdef int run_forward(self, const Sentence* s) except -1 nogil:
        """Each token's values add up to 1."""
        cdef Py_ssize_t start = s.lists.starts[s.first], t, i, k, at, size
        cdef const float* factors
        cdef float before
        self.forward.assign(self.emissions.size(), 0)
        for t in range(s.first, s.end):
            at = s.lists.starts[t] - start
            size = size_of(s, t)
            factors = &self.pair_factors[self.pair_starts[t - s.first]]
            for i in range(size_of(s, t - 1)):
                before = self.forward[s.lists.starts[t - 1] - start + i] if t > s.first else 1
                for k in range(size):
                    self.forward[at + k] += before * factors[i * size + k] * self.emissions[at + k]
            normalise(&self.forward[at], size)
        return 0

    cdef double run_backward(self, const Sentence* s, float rate) except? -1 nogil:
        """Turns each token's pair factors into the errors of their probabilities, and descends."""
        cdef Py_ssize_t start = s.lists.starts[s.first], t, i, k, at, before_at, size, before_size
        cdef float* pairs
        cdef float onward, before
        cdef double loss = 0
        self.backward.assign(self.emissions.size(), 1)
        for t in range(s.end - 1, s.first - 1, -1):
            size = size_of(s, t)
            before_size = size_of(s, t - 1)
            if size == before_size == 1:
                continue
            at = s.lists.starts[t] - start
            before_at = at - before_size
            pairs = &self.pair_factors[self.pair_starts[t - s.first]]
            for i in range(before_size):
                before = self.forward[before_at + i] if t > s.first else 1
                onward = 0
                for k in range(size):
                    pairs[i * size + k] *= self.emissions[at + k] * self.backward[at + k]
                    onward += pairs[i * size + k]
                    pairs[i * size + k] *= before
                if t > s.first:
                    self.backward[before_at + i] = onward
            if t > s.first:
                normalise(&self.backward[before_at], before_size)
            normalise(pairs, before_size * size)
            k = (s.gold[t - 1] if t > s.first else 0) * size + s.gold[t]
            loss -= logf(max(pairs[k], <float>1e-9)) / 2
            pairs[k] -= 1
            if -pairs[k] >= CLOSE_ENOUGH:
                self.descend_emissions(s, t, pairs, rate)
                descend_moves(s, t, pairs, rate)
        return loss

    cdef void descend_emissions(self, const Sentence* s, Py_ssize_t t, const float* errors, float rate) noexcept nogil:
        cdef float[LANES] gradient
        cdef Py_ssize_t size = size_of(s, t), i, k, j
        cdef float square = 0, error, step
        cdef float* row
        for j in range(LANES):
            gradient[j] = 0
        for k in range(size):
            error = 0
            for i in range(size_of(s, t - 1)):
                error += errors[i * size + k]
            square += error * error
            spread(gradient, s.lanes, label_of(s, t, k), error)
        if square < CLOSE_ENOUGH * CLOSE_ENOUGH:
            return
        for k in range(self.kept_starts[t - s.first], self.kept_starts[t - s.first + 1]):
            self.squares[self.kept[k]] += square
            step = rate / sqrtf(self.squares[self.kept[k]])
            row = &self.weights[self.kept[k]]
            for j in range(LANES):
                row[j] -= step * gradient[j]


cdef inline Py_ssize_t size_of(const Sentence* s, Py_ssize_t t) noexcept nogil:
    return s.lists.starts[t + 1] - s.lists.starts[t] if t >= s.first else 1


cdef inline int32_t label_of(const Sentence* s, Py_ssize_t t, Py_ssize_t k) noexcept nogil:
    return s.lists.ids[s.lists.starts[t] + k] if t >= s.first else s.border


cdef inline void normalise(float* values, Py_ssize_t count) noexcept nogil:
    cdef float total = 1e-30
    cdef Py_ssize_t k
    for k in range(count):
        total += values[k]
    for k in range(count):
        values[k] /= total


cdef inline void spread(float* gradient, Lists lanes, int32_t label, float error) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(lanes.starts[label], lanes.starts[label + 1]):
        gradient[lanes.ids[k]] += error


cdef void descend_moves(const Sentence* s, Py_ssize_t t, const float* errors, float rate) noexcept nogil:
    cdef float[LANES] gradient
    cdef Py_ssize_t size = size_of(s, t), i, k, j
    cdef float square, step
    cdef float* row
    cdef int32_t before
    for i in range(size_of(s, t - 1)):
        square = 0
        for k in range(size):
            square += errors[i * size + k] * errors[i * size + k]
        if square < CLOSE_ENOUGH * CLOSE_ENOUGH:
            continue
        for j in range(LANES):
            gradient[j] = 0
        for k in range(size):
            spread(gradient, s.lanes, label_of(s, t, k), errors[i * size + k])
        before = label_of(s, t - 1, i)
        for k in range(s.units.starts[before], s.units.starts[before + 1]):
            row = s.moves + (LANES + 1) * s.units.ids[k]
            row[LANES] += square
            step = rate / sqrtf(row[LANES])
            for j in range(LANES):
                row[j] -= step * gradient[j]
