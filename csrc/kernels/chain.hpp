// One sentence of a lattice. Its start and end scores count as part of the first and last
// emissions, so no algorithm needs to know of them.

constexpr Index kTokensPerTask = 2048;

struct Chain {
  const Lattice& lattice;
  Index first, length;

  Chain(const Lattice& whole, Index sentence)
      : lattice(whole),
        first(whole.offsets[sentence]),
        length(whole.offsets[sentence + 1] - first) {}

  double emission(Index t, int j) const {
    const Index cell = (first + t) * lattice.labels + j;
    double score = lattice.emissions ? lattice.emissions[cell] : lattice.wide_emissions[cell];
    if (t == 0 && lattice.start) score += lattice.start[j];
    if (t == length - 1 && lattice.end) score += lattice.end[j];
    return score;
  }

  // From label i at token t - 1 to label j at token t.
  double transition(Index t, int i, int j) const {
    const Index n = lattice.labels, cell = i * n + j;
    double score = lattice.transitions[cell];
    if (const Index* starts = lattice.pair_features.starts) {
      for (Index k = starts[first + t]; k < starts[first + t + 1]; ++k) {
        score += lattice.pair_weights[lattice.pair_features.ids[k] * n * n + cell];
      }
    }
    return score;
  }

  double score(const Id* path) const {
    double total = 0;
    for (Index t = 0; t < length; ++t) {
      total += emission(t, path[t]) + (t ? transition(t, path[t - 1], path[t]) : 0);
    }
    return total;
  }

  // Writes the emissions as padded rows whose maximum is 0, which keeps float32 precise whatever
  // their size. Returns the sum taken out; if that is not finite, it is the sentence's score.
  double load_centred(float* rows) const {
    const Index n = lattice.labels, stride = padded(n);
    if (lattice.wide_emissions) {
      const double* wide = lattice.wide_emissions + first * n;
      for (Index t = 0; t < length; ++t) {
        for (Index j = 0; j < n; ++j) rows[t * stride + j] = float(wide[t * n + j]);
      }
    }
    double taken = 0;
    for (Index t = 0; t < length; ++t) {
      float* row = rows + t * stride;
      const float* source = lattice.emissions ? lattice.emissions + (first + t) * n : row;
      const bool valid = pad_row(source, n, -kInfinity, row);
      const float top = row_max(row, stride);
      const bool at_edge = (t == 0 && lattice.start) || (t == length - 1 && lattice.end);
      if (valid && !at_edge && std::fabs(top) < kCentredInFloat) {
        subtract(row, stride, top);
        taken += top;
      } else {
        taken += centre_in_double(t, row);
      }
    }
    return taken;
  }

 private:
  static constexpr float kCentredInFloat = 128;

  double centre_in_double(Index t, float* row) const {
    double top = -kInfinity;
    for (int j = 0; j < lattice.labels; ++j) {
      if (!(emission(t, j) < kInfinity)) return kNaN;
      top = std::max(top, emission(t, j));
    }
    for (int j = 0; j < lattice.labels; ++j) row[j] = float(emission(t, j) - top);
    return top;
  }
};

// Calls solve(solver, chain, sentence) for every sentence, with one Solver a thread.
template <class Solver, class Solve>
void for_each_chain(const Lattice& lattice, int threads, Solve solve) {
  Tasks tasks(lattice.offsets, lattice.sentences, kTokensPerTask);
  tasks.run(threads, [&] {
    Solver solver(lattice);
    for (Task task; tasks.take(task);) {
      for (Index s = task.first; s < task.last; ++s) solve(solver, Chain(lattice, s), s);
    }
  });
}
