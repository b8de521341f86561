// The scores of a trellis: each token's labels, and the moves from a history to the next label.

struct Candidates {
  const Id* labels;
  const float* scores;
  int count;
};

class Moves {
 public:
  explicit Moves(const Trellis& trellis) : trellis_(trellis), n_(trellis.labels), all_(n_ + 1) {
    for (int k = 0; k <= n_; ++k) all_[k] = k;
    row_.resize(padded(n_ + 1));
  }

  Candidates border() const { return {&all_[n_], &kZero, 1}; }

  FASTTAG_INLINE Candidates candidates(Index token) const {
    if (!trellis_.lists) return {all_.data(), trellis_.emissions + token * n_, n_};
    const Sparse& lists = trellis_.candidates;
    const Index* span = lists.starts + trellis_.lists[token];
    return {lists.ids + span[0], lists.values + span[0], int(span[1] - span[0])};
  }

  // The M scores for `token` after the labels i and j. `token` is -1 at the end of the sentence.
  // They last until the next call.
  FASTTAG_INLINE const float* after(Index token, Id i, Id j) {
    if (plain_) return table_row(i, j);
    return computed_row(token, i, j);
  }

  // Whether table_row() is all that after() does.
  bool are_in_table() const { return plain_; }

  FASTTAG_INLINE const float* table_row(Id i, Id j) const {
    const Index m = n_ + 1;
    return trellis_.rows + m * (trellis_.contexts ? trellis_.contexts[i * m + j] : j);
  }

 private:
  static constexpr float kZero = 0;

  const float* computed_row(Index token, Id i, Id j) {
    float* row = row_.data();
    if (trellis_.rows) {
      pad_row(table_row(i, j), n_ + 1, 0, row);
    } else {
      if (token >= 0) normalised_row(token, i, j, row);
      row[n_] = 0;
    }
    if (trellis_.penalties) add_scaled(row, trellis_.penalties + Index(j) * (n_ + 1), n_ + 1, 1);
    if (const Sparse& pairs = trellis_.pair_features; pairs.starts && token >= 0 && j < n_) {
      for (Index k = pairs.starts[token]; k < pairs.starts[token + 1]; ++k) {
        add_scaled(row, trellis_.pair_weights + (Index(pairs.ids[k]) * n_ + j) * n_, n_, 1);
      }
    }
    return row;
  }

  void normalised_row(Index token, Id i, Id j, float* row) const {
    const auto& [features, histories, weights] = trellis_.history;
    const Index m = n_ + 1, stride = padded(n_);
    pad_row(trellis_.local_scores + token * n_, n_, -kInfinity, row);
    for (Index k = features.starts[token]; k < features.starts[token + 1]; ++k) {
      const Id* first = histories.ids + histories.starts[features.ids[k]];
      const Id* last = histories.ids + histories.starts[features.ids[k] + 1];
      if (first == last) continue;
      const Index code = *first < m ? j : *first < 2 * m ? m + i : (2 + i) * m + j;
      const Id* found = std::lower_bound(first, last, code);
      if (found < last && *found == code)
        add_scaled(row, weights + (found - histories.ids) * n_, n_, 1);
    }
    subtract(row, stride, row_max(row, stride));
    Vec sum = broadcast(0);
    for (Index k = 0; k < stride; k += kLanes) sum = add(sum, floored_exp(load(row + k)));
    subtract(row, stride, std::log(sum_lanes(sum)));
  }

  const Trellis& trellis_;
  const int n_;
  const bool plain_ = trellis_.rows && !trellis_.penalties && !trellis_.pair_features.starts;
  std::vector<Id> all_;
  Scratch row_;
};
