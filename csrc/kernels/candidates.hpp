// Scores all labels of a token from sparse rows, and keeps the few that the chain need look at.

class CandidateFinder {
 public:
  explicit CandidateFinder(const SparseScorer& scorer)
      : scorer_(scorer), n_(scorer.labels), found_(padded(n_)) {
    scores_.resize(padded(scorer.units));
    for (Index j = 0; scorer.units > n_ + 1 && j < n_; j += kLanes) add_block(j);
  }

  // The scores of token t's labels, as a padded row that lasts until the next call.
  float* score(const Sparse& features, Index t, float scale) {
    const Sparse& rows = scorer_.rows;
    float* scores = scores_.data();
    std::fill_n(scores, scorer_.units, 0.0f);
    const Index final_entry = features.starts[features.count] - 1;
    for (Index k = features.starts[t]; k < features.starts[t + 1]; ++k) {
      prefetch(rows.starts + features.ids[std::min(k + 2 * kAhead, final_entry)]);
      const Index ahead = rows.starts[features.ids[std::min(k + kAhead, final_entry)]];
      prefetch(rows.ids + ahead);
      prefetch(rows.values + ahead);
      const Index first = rows.starts[features.ids[k]], last = rows.starts[features.ids[k] + 1];
      if (last - first == scorer_.units) {
        add_scaled(scores, rows.values + first, scorer_.units, scale);
      } else {
        for (Index e = first; e < last; ++e) scores[rows.ids[e]] += scale * rows.values[e];
      }
    }
    add_parts(scores);
    std::fill(scores + n_, scores + padded(n_), -kInfinity);
    return scores;
  }

  // After score(): writes the labels that `pruning` keeps, ascending, and returns how many.
  int keep(const Pruning& pruning, Id* labels) {
    const float* scores = scores_.data();
    const float top = row_max(scores, padded(n_));
    Ranked *first = found_.data(), *last = first;
    for (Index j = 0; j < n_; j += kLanes) {
      for (unsigned hits = not_less(load(scores + j), broadcast(top - pruning.gap)); hits;
           hits &= hits - 1) {
        const Id label = Id(j + lowest_bit(hits));
        *last = {top - scores[label], label};
        last += std::isfinite(last->first);
      }
    }
    const bool crowded = last - first > pruning.most;
    if (crowded) std::nth_element(first, first + pruning.most, last);
    const int count = crowded ? pruning.most : int(last - first);
    for (int k = 0; k < count; ++k) labels[k] = first[k].second;
    if (crowded) std::sort(labels, labels + count);
    return count;
  }

 private:
  static constexpr Index kAhead = 12;
  using Ranked = std::pair<float, Id>;  // how far behind the best, and the label

  // Sorted labels share most parts with their neighbours. So each vector of labels lists the few
  // parts that any of them has, with a 1 in the lanes of those that do.
  void add_block(Index first) {
    const Sparse& parts = scorer_.parts;
    const Index start = Index(block_parts_.size());
    for (Index j = first; j < std::min(n_, first + kLanes); ++j) {
      for (Index e = parts.starts[j]; e < parts.starts[j + 1]; ++e) {
        const std::size_t at =
            std::find(block_parts_.begin() + start, block_parts_.end(), parts.ids[e]) -
            block_parts_.begin();
        if (at == block_parts_.size()) {
          block_parts_.push_back(parts.ids[e]);
          members_.resize(members_.size() + kLanes);
        }
        members_[at * kLanes + j - first] = 1;
      }
    }
    block_ends_.push_back(Index(block_parts_.size()));
  }

  void add_parts(float* scores) const {
    Index e = 0;
    for (std::size_t b = 0; b < block_ends_.size(); ++b) {
      Vec sum = load(scores + b * kLanes);
      for (; e < block_ends_[b]; ++e) {
        sum = mul_add(broadcast(scores[block_parts_[e]]), load(&members_[e * kLanes]), sum);
      }
      store(scores + b * kLanes, sum);
    }
  }

  const SparseScorer& scorer_;
  const Index n_;
  Scratch scores_;
  std::vector<Ranked> found_;
  std::vector<Id> block_parts_;
  std::vector<Index> block_ends_;
  std::vector<float> members_;
};

// `allowed` [T, N] may be null. `labels` and `scores` need room for `pruning.most` a token.
inline void candidates(const SparseScorer& scorer, const Sparse& features, const bool* allowed,
                       const Pruning& pruning, Index* starts, Id* labels, float* scores) {
  CandidateFinder finder(scorer);
  starts[0] = 0;
  for (Index t = 0; t < features.count; ++t) {
    float* all = finder.score(features, t, 1);
    for (Index j = 0; allowed && j < scorer.labels; ++j) {
      if (!allowed[t * scorer.labels + j]) all[j] = -kInfinity;
    }
    starts[t + 1] = starts[t] + finder.keep(pruning, labels + starts[t]);
    for (Index k = starts[t]; k < starts[t + 1]; ++k) scores[k] = all[labels[k]];
  }
}
