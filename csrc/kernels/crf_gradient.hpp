// loss = log Z - score(gold). Its derivative by any score is the model's probability of that cell,
// less 1 if the gold path goes through it. If some labels are open, all paths that fit the others
// take the gold path's place. With no labels at all, the loss is log Z alone.

class ChainGradient {
 public:
  ChainGradient(const Lattice& lattice, const Supervision& truth)
      : n_(lattice.labels),
        varies_(lattice.pair_features.starts),
        truth_(truth),
        solver_(lattice),
        masked_(lattice) {
    pairs_.resize(n_ * n_);
    if (truth.label_sets) masked_solver_.emplace(masked_.get());
  }

  void reload_transitions() {
    solver_.reload_transitions();
    if (masked_solver_) masked_solver_->reload_transitions();
  }

  // Writes the derivative by the emissions, and returns the loss. The sentence's labels start at
  // token `first` of the supervision.
  double solve(const Chain& chain, Index sentence, Index first, float* emissions) {
    gold_ = truth_.gold ? truth_.gold + first : nullptr;
    weight_ = truth_.weights ? truth_.weights[sentence] : 1;
    open_ = masked_solver_ && std::any_of(gold_, gold_ + chain.length, [](Id k) { return k < 0; });
    double loss = solver_.solve(chain, emissions);
    if (!gold_ || !std::isfinite(loss)) return loss;
    if (open_) {
      loss -= solve_masked(chain, emissions);
    } else {
      for (Index t = 0; t < chain.length; ++t) emissions[t * n_ + gold_[t]] -= 1;
      loss -= chain.score(gold_);
    }
    weigh(emissions, chain.length * n_);
    return loss * weight_;
  }

  // After solve(): calls use(t, derivative [N, N]) for the transitions into each token t or, if
  // all tokens share them, for runs of tokens that start at t.
  template <class Use>
  void for_each_transition(const Chain& chain, Use use) {
    const Index run = varies_ ? 1 : kTokensPerSum;
    float* pairs = pairs_.data();
    for (Index first = 1; first < chain.length; first += run) {
      const Index last = std::min(chain.length, first + run);
      solver_.pair_marginals(chain, first, last, pairs);
      if (open_) {
        float* fitting = fitting_.resize(n_ * n_);
        masked_solver_->pair_marginals(Chain(masked_.get(), 0), first, last, fitting);
        add_scaled(pairs, fitting, n_ * n_, -1);
      } else if (gold_) {
        for (Index t = first; t < last; ++t) pairs[gold_[t - 1] * n_ + gold_[t]] -= 1;
      }
      weigh(pairs, n_ * n_);
      use(first, pairs);
    }
  }

 private:
  static constexpr Index kTokensPerSum = 128;  // few enough for a float32 sum

  void weigh(float* values, Index count) const {
    for (Index k = 0; weight_ != 1 && k < count; ++k) values[k] *= weight_;
  }

  // Takes the marginals of the paths that fit from `errors`, and returns their log Z.
  double solve_masked(const Chain& chain, float* errors) {
    const Index cells = chain.length * n_;
    const float* scores = chain.lattice.emissions + chain.first * n_;
    float* masked = masked_emissions_.resize(cells);
    for (Index t = 0; t < chain.length; ++t) {
      for (Index j = 0; j < n_; ++j) {
        const bool fits = gold_[t] < 0 ? truth_.label_sets[~gold_[t] * n_ + j] : gold_[t] == j;
        masked[t * n_ + j] = fits ? scores[t * n_ + j] : -kInfinity;
      }
    }
    const Chain own =
        masked_.show(chain.first, chain.length, masked, chain.lattice.pair_features.starts);
    const double log_z = masked_solver_->solve(own, fitting_.resize(cells));
    add_scaled(errors, fitting_.data(), cells, -1);
    return log_z;
  }

  const Index n_;
  const bool varies_;
  const Supervision truth_;
  ForwardBackward solver_;
  SentenceLattice masked_;
  std::optional<ForwardBackward> masked_solver_;
  Scratch pairs_, masked_emissions_, fitting_;
  const Id* gold_ = nullptr;
  float weight_ = 1;
  bool open_ = false;
};

inline void crf_gradient(const Lattice& lattice, const Supervision& truth, const Gradient& out,
                         int threads) {
  constexpr Index kMostTasks = 64;
  const Index n = lattice.labels, cells = n * n;
  Tasks tasks(lattice.offsets, lattice.sentences,
              std::max(kTokensPerTask, lattice.tokens() / kMostTasks));
  // One sum a task, added in order below.
  std::vector<double> sums(tasks.count() * cells);
  tasks.run(threads, [&] {
    ChainGradient gradient(lattice, truth);
    for (Task task; tasks.take(task);) {
      double* sum = &sums[task.index * cells];
      for (Index s = task.first; s < task.last; ++s) {
        const Chain chain(lattice, s);
        out.losses[s] = gradient.solve(chain, s, chain.first, out.emissions + chain.first * n);
        if (!std::isfinite(out.losses[s]) || chain.length == 0) continue;
        if (out.pairs) std::fill_n(out.pairs + chain.first * cells, cells, 0.0f);
        gradient.for_each_transition(chain, [&](Index t, const float* pairs) {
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
