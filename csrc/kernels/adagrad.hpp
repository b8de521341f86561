// Stochastic training of a CRF, a sentence a step. For each row of weights with gradient g:
//   squares += |g|²;  row -= rate * g / sqrt(squares)

class AdaGrad {
 public:
  AdaGrad(const TrainingSet& data, const AdaGradState& state, const AdaGradPass& pass)
      : data_(data),
        state_(state),
        pass_(pass),
        n_(state.labels),
        dropout_(pass.dropout, pass.seed),
        lattice_(data, state.labels, state.transitions, state.pair_weights),
        gradient_(lattice_.get(), data),
        transition_gradient_(n_ * n_) {}

  double step(Index sentence, float rate) {
    const Index first = data_.offsets[sentence], length = data_.offsets[sentence + 1] - first;
    if (length == 0) return 0;
    const Sparse kept = dropout_.kept(data_.features, first, length);
    float* emissions = emissions_.resize(length * n_);
    sum_row_range(kept, 0, length, state_.weights, n_, false, emissions);
    // Scaled up, the kept features score as all of them will in tagging.
    for (Index k = 0; k < length * n_; ++k) emissions[k] *= 1 / (1 - pass_.dropout);

    const Id* gold = data_.gold + first;
    for (Index t = 0; pass_.costs && t < length; ++t) {
      if (gold[t] >= 0) add_scaled(emissions + t * n_, pass_.costs + gold[t] * n_, n_, 1);
    }
    const Chain chain = lattice_.show(first, length, emissions);
    float* errors = errors_.resize(length * n_);
    const double loss = gradient_.solve(chain, sentence, first, errors);
    if (!std::isfinite(loss)) return loss;

    wrong_.clear();
    for (Index t = 0; t < length; ++t) {
      const float* row = errors + t * n_;
      const float lack = gold[t] < 0 ? -*std::min_element(row, row + n_) : -row[gold[t]];
      if (lack < pass_.tolerance) continue;
      wrong_.push_back(t);
      for (Index k = kept.starts[t]; k < kept.starts[t + 1]; ++k)
        prefetch(state_.weight_squares + kept.ids[k]);
    }
    // The transitions go first, to fill the wait for those squares.
    if (!wrong_.empty()) update_transitions(chain, rate);
    for (const Index t : wrong_)
      update_rows(kept, t, errors + t * n_, n_, state_.weights, state_.weight_squares, rate);
    return loss;
  }

 private:
  static void update_rows(const Sparse& features, Index t, const float* gradient, Index width,
                          float* weights, float* squares, float rate) {
    const float square = dot(gradient, gradient, width);
    for (Index k = features.starts[t]; k < features.starts[t + 1]; ++k) {
      const Id id = features.ids[k];
      const float value = features.values ? features.values[k] : 1;
      squares[id] += value * value * square;
      add_scaled(weights + id * width, gradient, width, -rate * value / std::sqrt(squares[id]));
    }
  }

  void update_transitions(const Chain& chain, float rate) {
    const Index cells = n_ * n_;
    const Sparse& pair_features = chain.lattice.pair_features;
    float* sum = transition_gradient_.data();
    std::fill_n(sum, cells, 0.0f);
    // Pair marginals read the pair weights, so those change only after all have been taken.
    float* by_token = pair_features.starts ? pair_errors_.resize(chain.length * cells) : nullptr;
    gradient_.for_each_transition(chain, [&](Index t, const float* pairs) {
      add_scaled(sum, pairs, cells, 1);
      if (by_token) std::copy_n(pairs, cells, by_token + t * cells);
    });
    for (Index t = 1; by_token && t < chain.length; ++t) {
      update_rows(pair_features, t, by_token + t * cells, cells, state_.pair_weights,
                  state_.pair_weight_squares, rate);
    }
    if (!state_.transition_squares) return;
    for (Index i = 0; i < n_; ++i) {
      const float* row = sum + i * n_;
      const double step = rate / std::sqrt(state_.transition_squares[i] += dot(row, row, n_));
      for (Index j = 0; j < n_; ++j) state_.transitions[i * n_ + j] -= step * row[j];
    }
    gradient_.reload_transitions();
  }

  const TrainingSet& data_;
  const AdaGradState& state_;
  const AdaGradPass& pass_;
  const Index n_;
  Dropout dropout_;
  SentenceLattice lattice_;
  ChainGradient gradient_;
  Scratch emissions_, errors_, pair_errors_;
  std::vector<float> transition_gradient_;
  std::vector<Index> wrong_;  // tokens
};

// Returns the summed loss, each sentence's taken before its own update.
template <class Trainer, class Weights>
double run_pass(const TrainingSet& data, const Weights& state, const AdaGradPass& pass) {
  const FlushSubnormals flush;
  Trainer trainer(data, state, pass);
  double loss = 0;
  for (Index k = 0; k < pass.count; ++k) {
    // Sentences come in random order: each step of the way to a later one's features is asked for.
    const auto later = [&](Index by) {
      return data.offsets + pass.order[std::min(k + by, pass.count - 1)];
    };
    prefetch(later(3));
    prefetch(data.gold + *later(2));
    for (Index t = later(2)[0]; t <= later(2)[1]; t += 8) prefetch(data.features.starts + t);
    const Index first = data.features.starts[later(1)[0]], last = data.features.starts[later(1)[1]];
    for (Index e = first; e < std::min(last, first + 512); e += 16) prefetch(data.features.ids + e);
    const float done = float(k) / float(pass.count);
    loss +=
        trainer.step(pass.order[k], pass.first_rate + done * (pass.last_rate - pass.first_rate));
  }
  return loss;
}
