// loss = log Z - score(gold). Its derivative by any score is the model's probability of that cell,
// less 1 if the gold path goes through it. With no gold path (null), the loss is log Z alone.

class ChainGradient {
 public:
  explicit ChainGradient(const Lattice& lattice)
      : n_(lattice.labels), varies_(lattice.pair_features.starts), solver_(lattice) {
    pairs_.resize(n_ * n_);
  }

  void reload_transitions() { solver_.reload_transitions(); }

  // Writes the derivative by the emissions, and returns the loss.
  double solve(const Chain& chain, const Id* gold, float* emissions) {
    const double log_z = solver_.solve(chain, emissions);
    if (!gold || !std::isfinite(log_z)) return log_z;
    for (Index t = 0; t < chain.length; ++t) emissions[t * n_ + gold[t]] -= 1;
    return log_z - chain.score(gold);
  }

  // After solve(): calls use(t, derivative [N, N]) for the transitions into each token t or, if
  // all tokens share them, for runs of tokens that start at t.
  template <class Use>
  void for_each_transition(const Chain& chain, const Id* gold, Use use) {
    const Index run = varies_ ? 1 : kTokensPerSum;
    float* pairs = pairs_.data();
    for (Index first = 1; first < chain.length; first += run) {
      const Index last = std::min(chain.length, first + run);
      solver_.pair_marginals(chain, first, last, pairs);
      for (Index t = first; gold && t < last; ++t) pairs[gold[t - 1] * n_ + gold[t]] -= 1;
      use(first, pairs);
    }
  }

 private:
  static constexpr Index kTokensPerSum = 128;  // few enough for a float32 sum

  const Index n_;
  const bool varies_;
  ForwardBackward solver_;
  Scratch pairs_;
};

inline void crf_gradient(const Lattice& lattice, const Id* gold, const Gradient& out, int threads) {
  constexpr Index kMostTasks = 64;
  const Index n = lattice.labels, cells = n * n;
  Tasks tasks(lattice.offsets, lattice.sentences,
              std::max(kTokensPerTask, lattice.tokens() / kMostTasks));
  // One sum a task, added in order below.
  std::vector<double> sums(tasks.count() * cells);
  tasks.run(threads, [&] {
    ChainGradient gradient(lattice);
    for (Task task; tasks.take(task);) {
      double* sum = &sums[task.index * cells];
      for (Index s = task.first; s < task.last; ++s) {
        const Chain chain(lattice, s);
        const Id* path = gold ? gold + chain.first : nullptr;
        out.losses[s] = gradient.solve(chain, path, out.emissions + chain.first * n);
        if (!std::isfinite(out.losses[s]) || chain.length == 0) continue;
        if (out.pairs) std::fill_n(out.pairs + chain.first * cells, cells, 0.0f);
        gradient.for_each_transition(chain, path, [&](Index t, const float* pairs) {
          for (Index k = 0; k < cells; ++k) sum[k] += pairs[k];
          if (out.pairs) std::copy_n(pairs, cells, out.pairs + (chain.first + t) * cells);
        });
      }
    }
  });
  std::fill_n(out.transitions, cells, 0.0);
  for (Index task = 0; task < tasks.count(); ++task) {
    for (Index k = 0; k < cells; ++k) out.transitions[k] += sums[task * cells + k];
  }
}
