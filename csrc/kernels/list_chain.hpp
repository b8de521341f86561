// Forward-backward of either order over each token's few candidates, for training.
//   alpha[c][j, k] = sum_i alpha[c-1][i, j] * factor[c][j][i][k] / scale[c]
// In first order i has one value, and the sum is over j as well. Two columns of border come before
// the tokens, and one after.

class ListChain {
 public:
  struct Column {
    Index first, count;  // its candidates
    Index gold;          // the place of the right one among them
    Index alpha, factor;
    double scale;
  };

  explicit ListChain(const SparseCrfState& state) : state_(state) {}

  void start() {
    columns_.clear(), labels_.clear(), scores_.clear();
    add_border(), add_border();
  }

  // `scores` is indexed by label, and `gold` must be among `labels`.
  void add(const Id* labels, int count, const float* scores, Id gold) {
    columns_.push_back(
        {Index(labels_.size()), count, std::find(labels, labels + count, gold) - labels, 0, 0, 1});
    for (int k = 0; k < count; ++k) {
      labels_.push_back(labels[k]);
      scores_.push_back(scores ? scores[labels[k]] : 0);
    }
  }

  // Ends the sentence, and returns its loss.
  double forward() {
    add_border();
    Index alphas = 1, factors = 0;
    for (Index c = 2; c < size(); ++c) {
      Column& column = columns_[c];
      column.alpha = std::exchange(alphas, alphas + groups(c) * column.count);
      column.factor = factors;
      factors += padded(groups(c - 1) * columns_[c - 1].count * column.count);
    }
    alphas_.assign(alphas, 0.0);
    alphas_[0] = 1;
    factors_.resize(factors);
    double loss = 0;
    for (Index c = 2; c < size(); ++c) {
      loss += fill_factors(c);
      Column& column = columns_[c];
      double* alpha = &alphas_[column.alpha];
      column.scale = 0;
      for_each_move(c, [&](Index, Index, Index, Index from, Index to, float factor) {
        const double mass = alphas_[from] * factor;
        alphas_[to] += mass;
        column.scale += mass;
      });
      for (Index s = 0; s < groups(c) * column.count; ++s) alpha[s] /= column.scale;
      loss += std::log(column.scale);
    }
    return loss;
  }

  // After forward(): calls use(i, j, k, derivative) for the labels of each triple in second order,
  // and use(-1, j, k, derivative) for each pair. errors() then has the candidates' derivatives.
  template <class Use>
  void backward(Use use) {
    betas_.assign(alphas_.size(), 0.0);
    std::fill(betas_.begin() + columns_.back().alpha, betas_.end(), 1.0);
    errors_.assign(labels_.size(), 0.0f);
    for (Index c = size() - 1; c >= 2; --c) {
      const Column &two = columns_[c - 2], &one = columns_[c - 1], &own = columns_[c];
      pairs_.assign(one.count * own.count, 0.0f);
      const double inverse = 1 / own.scale;
      for_each_move(c, [&](Index i, Index j, Index k, Index from, Index to, float factor) {
        const double ahead = factor * betas_[to] * inverse;
        betas_[from] += ahead;
        const bool right = j == one.gold && k == own.gold && (!state_.heads || i == two.gold);
        const float error = float(alphas_[from] * ahead) - right;
        pairs_[j * own.count + k] += error;
        if (state_.heads) use(label(two, i), label(one, j), label(own, k), error);
      });
      for (Index j = 0; j < one.count; ++j) {
        for (Index k = 0; k < own.count; ++k) {
          errors_[own.first + k] += pairs_[j * own.count + k];
          use(-1, label(one, j), label(own, k), pairs_[j * own.count + k]);
        }
      }
    }
  }

  const Column& token(Index t) const { return columns_[t + 2]; }
  Id label(const Column& column, Index k) const { return labels_[column.first + k]; }
  const float* scores(const Column& column) const { return &scores_[column.first]; }
  float* errors(const Column& column) { return &errors_[column.first]; }

  // Calls visit(cell) for the transitions of a move, which are those of the labels and their parts.
  template <class Visit>
  FASTTAG_INLINE void for_each_cell(Id j, Id k, Visit visit) const {
    const Sparse& parts = state_.scorer.parts;
    const Index units = state_.scorer.units;
    visit(j * units + k);
    for (Index a = parts.starts[j]; a < parts.starts[j + 1]; ++a) {
      for (Index b = parts.starts[k]; b < parts.starts[k + 1]; ++b) {
        visit(parts.ids[a] * units + parts.ids[b]);
      }
    }
  }

  // Where the triples after the labels i and j start.
  Index triples_after(Id i, Id j) const {
    const Index count = state_.head_count;
    return count * state_.histories[state_.heads[i] * count + state_.heads[j]];
  }

 private:
  Index size() const { return Index(columns_.size()); }
  Index groups(Index c) const { return state_.heads ? columns_[c - 1].count : 1; }

  void add_border() {
    const Id border = state_.scorer.labels;
    add(&border, 1, nullptr, border);
  }

  // Returns what was taken out of the scores, less the gold move's.
  double fill_factors(Index c) {
    const Column &two = columns_[c - 2], &one = columns_[c - 1], &own = columns_[c];
    const Index before = groups(c - 1), cells = before * one.count * own.count;
    float* factors = factors_.data() + own.factor;
    for (Index j = 0; j < one.count; ++j) {
      for (Index k = 0; k < own.count; ++k) {
        double move = scores_[own.first + k];
        for_each_cell(label(one, j), label(own, k),
                      [&](Index cell) { move += state_.transitions[cell]; });
        for (Index i = 0; i < before; ++i) factors[(j * before + i) * own.count + k] = float(move);
      }
      for (Index i = 0; state_.heads && i < before; ++i) {
        const float* triples = state_.triples + triples_after(label(two, i), label(one, j));
        float* row = factors + (j * before + i) * own.count;
        for (Index k = 0; k < own.count; ++k) row[k] += triples[state_.heads[label(own, k)]];
      }
    }
    std::fill(factors + cells, factors + padded(cells), -kInfinity);
    const float top = row_max(factors, padded(cells));
    const float gold =
        factors[(one.gold * before + (state_.heads ? two.gold : 0)) * own.count + own.gold];
    subtract(factors, padded(cells), top);
    exponentiate(factors, padded(cells));
    return top - gold;
  }

  // Calls visit(i, j, k, the state before, the state after, factor) for the moves into column c.
  template <class Visit>
  FASTTAG_INLINE void for_each_move(Index c, Visit visit) {
    const Column one = columns_[c - 1], own = columns_[c];
    const float* factor = factors_.data() + own.factor;
    for (Index j = 0, before = groups(c - 1); j < one.count; ++j) {
      const Index to = own.alpha + (state_.heads ? j * own.count : 0);
      for (Index i = 0; i < before; ++i) {
        const Index from = one.alpha + i * one.count + j;
        for (Index k = 0; k < own.count; ++k) visit(i, j, k, from, to + k, *factor++);
      }
    }
  }

  const SparseCrfState& state_;
  std::vector<Column> columns_;
  std::vector<Id> labels_;
  std::vector<float> scores_, errors_, pairs_;
  std::vector<double> alphas_, betas_;
  Scratch factors_;
};
