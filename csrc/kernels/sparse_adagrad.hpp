// AdaGrad on a pruned lattice, after Müller, Schmid and Schütze (2013). The right label is always
// added to a token's candidates. Pruning sees no context, so each token also learns as if it stood
// alone: in part, or wholly if pruning lost its label.

class SparseAdaGrad {
 public:
  SparseAdaGrad(const TrainingSet& data, const SparseCrfState& state, const AdaGradPass& pass)
      : data_(data),
        state_(state),
        pass_(pass),
        dropout_(pass.dropout, pass.seed),
        finder_(state.scorer),
        chain_(state),
        labels_(state.pruning.most + 1),
        gradient_(state.scorer.units) {}

  double step(Index sentence, float rate) {
    const Index first = data_.offsets[sentence], length = data_.offsets[sentence + 1] - first;
    const float weight = data_.weights ? data_.weights[sentence] : 1;
    const Sparse kept = dropout_.kept(data_.features, first, length);
    fill_chain(kept, data_.gold + first);
    const double loss = chain_.forward();
    chain_.backward([&](Id i, Id j, Id k, float error) {
      if (std::fabs(error) >= pass_.tolerance) update_move(i, j, k, weight * error, rate);
    });
    for (Index t = 0; t < length; ++t) {
      const ListChain::Column& column = chain_.token(t);
      float* errors = chain_.errors(column);
      mix_in_alone(column, lost_[t] ? 1 : kShareAlone, errors);
      if (-errors[column.gold] < pass_.tolerance) continue;
      update_rows(kept, t, spread(column, errors, weight), rate);
    }
    return weight * loss;
  }

 private:
  static constexpr float kShareAlone = 0.3f;

  void fill_chain(const Sparse& kept, const Id* gold) {
    const Index n = state_.scorer.labels;
    chain_.start();
    lost_.resize(kept.count);
    for (Index t = 0; t < kept.count; ++t) {
      float* scores = finder_.score(kept, t, 1 / (1 - pass_.dropout));
      if (pass_.costs) add_scaled(scores, pass_.costs + gold[t] * n, n, 1);
      int count = finder_.keep(state_.pruning, labels_.data());
      lost_[t] = !std::binary_search(labels_.data(), labels_.data() + count, gold[t]);
      if (lost_[t]) labels_[count++] = gold[t];
      chain_.add(labels_.data(), count, scores, gold[t]);
    }
  }

  // Gives this share of the derivatives to the token's own softmax.
  void mix_in_alone(const ListChain::Column& column, float share, float* errors) {
    const float* scores = chain_.scores(column);
    const float top = *std::max_element(scores, scores + column.count);
    float *alone = alone_.resize(column.count), sum = 0;
    for (Index k = 0; k < column.count; ++k) sum += alone[k] = std::exp(scores[k] - top);
    for (Index k = 0; k < column.count; ++k) {
      errors[k] += share * (alone[k] / sum - (k == column.gold) - errors[k]);
    }
  }

  // Puts the candidates' derivatives on their units, and returns their squared length.
  float spread(const ListChain::Column& column, const float* errors, float weight) {
    const Sparse& parts = state_.scorer.parts;
    for (const Id unit : touched_) gradient_[unit] = 0;
    touched_.clear();
    float square = 0;
    for (Index k = 0; k < column.count; ++k) {
      const Id label = chain_.label(column, k);
      const float error = gradient_[label] = weight * errors[k];
      square += error * error;
      touched_.push_back(label);
      for (Index e = parts.starts[label]; e < parts.starts[label + 1]; ++e) {
        gradient_[parts.ids[e]] += error;
        touched_.push_back(parts.ids[e]);
      }
    }
    std::sort(touched_.begin(), touched_.end());
    touched_.erase(std::unique(touched_.begin(), touched_.end()), touched_.end());
    return square;
  }

  void update_rows(const Sparse& features, Index t, float square, float rate) {
    const Sparse& rows = state_.scorer.rows;
    for (Index k = features.starts[t]; k < features.starts[t + 1]; ++k) {
      const Id id = features.ids[k];
      const Index first = rows.starts[id], last = rows.starts[id + 1];
      const float step = rate / std::sqrt(state_.weight_squares[id] += square);
      if (last - first == state_.scorer.units) {
        for (const Id unit : touched_) state_.weights[first + unit] -= step * gradient_[unit];
      } else {
        for (Index e = first; e < last; ++e) state_.weights[e] -= step * gradient_[rows.ids[e]];
      }
    }
  }

  void update_move(Id i, Id j, Id k, float error, float rate) {
    if (!state_.transition_squares) return;
    const auto descend = [&](auto* weights, auto* squares, Index cell) {
      weights[cell] -= rate * error / std::sqrt(squares[cell] += error * error);
    };
    if (i < 0) {
      chain_.for_each_cell(
          j, k, [&](Index cell) { descend(state_.transitions, state_.transition_squares, cell); });
    } else if (const Index row = chain_.triples_after(i, j)) {
      descend(state_.triples, state_.triple_squares, row + state_.heads[k]);
    }
  }

  const TrainingSet& data_;
  const SparseCrfState& state_;
  const AdaGradPass& pass_;
  Dropout dropout_;
  CandidateFinder finder_;
  ListChain chain_;
  std::vector<Id> labels_, touched_;
  std::vector<float> gradient_;
  std::vector<char> lost_;
  Scratch alone_;
};
