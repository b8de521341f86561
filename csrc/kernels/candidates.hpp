// Scores all labels of a token from sparse rows, and keeps the few that the chain need look at.

class CandidateFinder {
 public:
  explicit CandidateFinder(const SparseScorer& scorer)
      : scorer_(scorer), n_(scorer.labels), found_(padded(n_)) {
    scores_.resize(padded(scorer.units));
    behind_.resize(padded(n_) + kLanes);
    for (Index j = 0; scorer.units > n_ + 1 && j < n_; j += kLanes) add_block(j);
    std::copy(members_.begin(), members_.end(), aligned_members_.resize(members_.size()));
  }

  // The scores of token t's labels, as a padded row that lasts until the next call.
  float* score(const Sparse& features, Index t, float scale) {
    const Sparse& rows = scorer_.rows;
    float* scores = scores_.data();
    pace_.spend(scorer_.units);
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
    float* behind = behind_.data();
    int count = 0;
    for (Index j = 0; j < n_; j += kLanes) {
      for (unsigned hits = not_less(load(scores + j), broadcast(top - pruning.gap)); hits;
           hits &= hits - 1) {
        found_[count] = Id(j + lowest_bit(hits));
        behind[count] = top - scores[found_[count]];
        count += std::isfinite(behind[count]);
      }
    }
    const float limit = count > pruning.most ? limit_for(pruning.most, count) : kInfinity;
    int kept = 0, ties = pruning.most - count_below(limit, count);
    for (int k = 0; k < count; ++k) {
      found_[kept] = found_[k];
      kept += behind[k] < limit || (behind[k] == limit && ties-- > 0);
    }
    std::copy_n(found_.data(), kept, labels);
    return kept;
  }

 private:
  static constexpr Index kAhead = 12;
  static constexpr int kSums = 4;  // kept apart, so that no addition waits for the last

  int count_below(float limit, int count) {
    float* behind = behind_.data();
    int below = 0;
    for (int k = 0; k < count; ++k) below += behind[k] < limit;
    return below;
  }

  // A distance from the best that at most `most` labels are under, and at least that many reach.
  // Halving the interval has none of the mispredicted branches that selection has.
  float limit_for(int most, int count) {
    if (count_below(std::numeric_limits<float>::min(), count) > most) return 0;
    float low = 0, high = 2 * *std::max_element(behind_.data(), behind_.data() + count) + 1;
    for (float middle = high / 2; low < middle && middle < high; middle = low / 2 + high / 2) {
      const int below = count_below(middle, count);
      if (below == most) return middle;
      (below < most ? low : high) = middle;
    }
    return low;
  }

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
    while (block_parts_.size() % kSums) block_parts_.push_back(0);
    members_.resize(block_parts_.size() * kLanes);
    block_ends_.push_back(Index(block_parts_.size()));
  }

  void add_parts(float* scores) const {
    Index e = 0;
    for (std::size_t b = 0; b < block_ends_.size(); ++b) {
      Vec sums[kSums] = {load(scores + b * kLanes), broadcast(0), broadcast(0), broadcast(0)};
      while (e < block_ends_[b]) {
        for (int s = 0; s < kSums; ++s, ++e) {
          const Vec members = load(aligned_members_.data() + e * kLanes);
          sums[s] = mul_add(broadcast(scores[block_parts_[e]]), members, sums[s]);
        }
      }
      store(scores + b * kLanes, add(add(sums[0], sums[1]), add(sums[2], sums[3])));
    }
  }

  const SparseScorer& scorer_;
  const Index n_;
  Pace pace_;
  Scratch scores_, aligned_members_, behind_;
  std::vector<Id> found_, block_parts_;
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
