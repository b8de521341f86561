// Training by mistakes, a sentence a step. With d = features(gold) - features(best path):
//   weights += tau * d,  where tau depends on the rule and on
//   cost = score(best path) - score(gold) + the margin wanted.

class MarginTrainer {
 public:
  MarginTrainer(const TrainingSet& data, const MarginState& state, const MarginPass& pass)
      : data_(data),
        state_(state),
        pass_(pass),
        n_(state.labels),
        transitions_(state.weights + state.transitions_at,
                     state.weights + state.transitions_at + n_ * n_),
        lattice_(data, state.labels, transitions_.data(), state.weights + state.pairs_at),
        viterbi_(lattice_.get()) {}

  // `clock` counts the sentences so far, for the average.
  void step(Index sentence, double clock, Id& errors, float& violation) {
    const Index first = data_.offsets[sentence], length = data_.offsets[sentence + 1] - first;
    float* emissions = emissions_.resize(length * n_);
    Sparse features = data_.features;
    features.starts += first;
    sum_row_range(features, 0, length, state_.weights, n_, false, emissions);
    const Chain chain = lattice_.show(first, length, emissions);
    path_.resize(length);
    const double best = viterbi_.solve(chain, path_.data());
    const Id* gold = data_.gold + first;
    errors = 0, violation = 0;
    for (Index t = 0; t < length; ++t) errors += path_[t] != gold[t];
    if (errors == 0) return;
    find_difference(first, length, gold);
    const double cost = best - chain.score(gold) + std::pow(errors, pass_.error_power);
    double tau = step_size(cost) * (data_.weights ? data_.weights[sentence] : 1);
    if (state_.budgets && tau > state_.budgets[sentence]) {
      tau = state_.budgets[sentence];
    } else if (tau > 0) {
      violation = float(cost);
    }
    if (state_.budgets) state_.budgets[sentence] -= float(tau);
    update(tau, clock);
  }

 private:
  struct Entry {
    Index weight;
    float value;
  };

  void add(Index right, Index wrong, float value) {
    if (!state_.active || state_.active[right]) difference_.push_back({right, value});
    if (!state_.active || state_.active[wrong]) difference_.push_back({wrong, -value});
  }

  void find_difference(Index first, Index length, const Id* gold) {
    const Sparse &states = data_.features, &pairs = data_.pair_features;
    difference_.clear();
    for (Index t = 0; t < length; ++t) {
      const Index token = first + t;
      for (Index k = states.starts[token]; gold[t] != path_[t] && k < states.starts[token + 1];
           ++k) {
        const Index row = states.ids[k] * n_;
        add(row + gold[t], row + path_[t], states.values ? states.values[k] : 1);
      }
      if (t == 0) continue;
      const Index right = gold[t - 1] * n_ + gold[t], wrong = path_[t - 1] * n_ + path_[t];
      if (right == wrong) continue;
      if (pass_.learn_transitions)
        add(state_.transitions_at + right, state_.transitions_at + wrong, 1);
      if (!pairs.starts) continue;
      for (Index k = pairs.starts[token]; k < pairs.starts[token + 1]; ++k) {
        const Index matrix = state_.pairs_at + pairs.ids[k] * n_ * n_;
        add(matrix + right, matrix + wrong, 1);
      }
    }
    std::stable_sort(difference_.begin(), difference_.end(),
                     [](const Entry& a, const Entry& b) { return a.weight < b.weight; });
    std::size_t kept = 0;
    for (const Entry entry : difference_) {
      if (kept && difference_[kept - 1].weight == entry.weight) {
        difference_[kept - 1].value += entry.value;
      } else {
        difference_[kept++] = entry;
      }
    }
    difference_.resize(kept);
  }

  double step_size(double cost) const {
    if (pass_.fixed_step) return 1;
    double norm = 0;
    for (const auto [weight, value] : difference_) {
      norm += value * value * (state_.variances ? state_.variances[weight] : 1);
    }
    return norm > 0 ? std::clamp(cost / (norm + pass_.damping), 0.0, pass_.largest_step) : 0;
  }

  void update(double tau, double clock) {
    for (const auto [weight, value] : difference_) {
      double change = tau * value;
      if (float* variance = state_.variances ? state_.variances + weight : nullptr) {
        change *= *variance;
        *variance = float(1 / (1.0 / *variance + value * value / pass_.damping));
      }
      state_.weights[weight] += float(change);
      if (state_.timed_sums) state_.timed_sums[weight] += float(change * clock);
    }
    std::copy_n(state_.weights + state_.transitions_at, n_ * n_, transitions_.begin());
    viterbi_.reload_transitions();
  }

  const TrainingSet& data_;
  const MarginState& state_;
  const MarginPass& pass_;
  const Index n_;
  std::vector<double> transitions_;
  SentenceLattice lattice_;
  Viterbi viterbi_;
  Scratch emissions_;
  std::vector<Id> path_;
  std::vector<Entry> difference_;
};

inline void margin(const TrainingSet& data, const MarginState& state, const MarginPass& pass,
                   Id* errors, float* violations) {
  MarginTrainer trainer(data, state, pass);
  for (Index k = 0; k < pass.count; ++k) {
    trainer.step(pass.order[k], pass.clock + double(k), errors[k], violations[k]);
  }
}
