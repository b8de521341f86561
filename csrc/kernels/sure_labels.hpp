// The best path without most of Viterbi's work. A token's best label k is sure if no other j could
// catch up with it, whatever the neighbours' labels:
//   emit[k] - emit[j] > max_i (trans[i][j] - trans[i][k]) + max_l (trans[j][l] - trans[k][l])
// If some moves are illegal, that never holds, and SureOutside finds the sure tokens instead.
// Only the runs of tokens between sure ones are searched. Wherever rounding could change the
// answer this gives up, so that a path that it finds is the very one that Viterbi would find.

class SureLabels {
 public:
  // Label N stands for the border of the sentence.
  SureLabels(int n, const double* transitions, const double* start, const double* end)
      : n_(n), stride_(padded(n)) {
    const auto move = [&](Index i, Index j) {
      return i == n_ ? start[j] : j == n_ ? end[i] : transitions[i * n_ + j];
    };
    applies_ = n_ <= kMostLabels;
    if (!applies_) return;
    for (Scratch* table : {&rows_, &columns_, &gains_}) {
      std::fill_n(table->resize((n_ + 1) * stride_), (n_ + 1) * stride_, -kInfinity);
    }
    std::fill_n(padding_.resize(stride_), stride_, -kInfinity);
    std::fill_n(padding_.data(), n_, 0.0f);
    best_.resize(kLongestRun * stride_);
    bool has_illegal_moves = false;
    for (Index i = 0; i <= n_; ++i) {
      for (Index j = 0; j < n_; ++j) {
        for (const double score : {move(i, j), move(j, i)}) {
          has_illegal_moves |= score == -kInfinity;
          applies_ &= score == -kInfinity || std::fabs(score) < kLargestScore;
        }
        rows_.data()[i * stride_ + j] = float(move(i, j));
        columns_.data()[i * stride_ + j] = float(move(j, i));
      }
    }
    if (has_illegal_moves) {
      applies_ &= outside_.emplace(n_, move).label() >= 0;
      return;
    }
    for (Index k = 0; applies_ && k < n_; ++k) {
      for (Index j = 0; j < n_; j += kLanes) {
        store(gains_.data() + k * stride_ + j,
              add(most_gained(rows_, k, j), most_gained(columns_, k, j)));
      }
    }
  }

  // Where hardly a token is outside, as with words' borders, most calls had better search.
  bool applies_now() {
    if (!calls_to_skip_) return applies_;
    --calls_to_skip_;
    return false;
  }

  // Calls redo(s) for each sentence that needs the whole search. Arguments are as for Decoder.
  template <class Redo>
  void solve(const float* emissions, const Index* offsets, Index sentences, Id* path, Redo redo) {
    const auto solve_all = [&](auto stride) {
      const Index base = offsets[0];
      const Index tokens = offsets[sentences] - base;
      if (Index(tops_.size()) <= tokens) {
        tops_.resize(tokens + 1);
        unsure_.resize(tokens + 1);
        hopeful_.resize(tokens + 1);
      }
      const Index* unsure = outside_ ? outside_labels(emissions, tokens, stride, path)
                                     : best_labels(emissions, tokens, stride, path);
      for (Index s = 0; s < sentences; ++s) {
        const Index start = offsets[s] - base, end = offsets[s + 1] - base;
        bool is_clear = true;
        while (*unsure < end) {
          const Index first = *unsure++;
          Index last = first + 1;
          for (; *unsure == last && last < end; ++unsure) ++last;
          const Index before = first > start ? path[first - 1] : n_;
          const Index after = last < end ? path[last] : n_;
          is_clear = is_clear && solve_run(emissions, first, last, before, after, stride, path);
        }
        if (!is_clear) redo(s);
      }
    };
    if (stride_ == kMostLabels) return solve_all(std::integral_constant<Index, kMostLabels>());
    with_stride(stride_, solve_all);
  }

 private:
  static constexpr Index kMostLabels = 64, kLongestRun = 48, kSkippedCalls = 16;
  static constexpr float kLargestScore = 128, kMargin = 0.005f;

  // For the labels from j on: the most that they score above label k in any row.
  Vec most_gained(const Scratch& table, Index k, Index j) const {
    Vec most = broadcast(-kInfinity);
    for (const float* row = table.data(); row <= table.data() + n_ * stride_; row += stride_) {
      most = max(most, sub(load(row + j), broadcast(row[k])));
    }
    return most;
  }

  // A bit for each j at which value(j) is not below `least`.
  template <class Stride, class Value>
  static FASTTAG_INLINE std::uint64_t reaching(Stride stride, Value value, float least) {
    std::uint64_t bits = 0;
    for (Index j = 0; j < stride; j += kLanes) {
      bits |= std::uint64_t(not_less(value(j), broadcast(least))) << j;
    }
    return bits;
  }

  template <class Stride, class Value>
  static FASTTAG_INLINE float largest(Stride stride, Value value) {
    Vec top = value(0);
    for (Index j = kLanes; j < stride; j += kLanes) top = max(top, value(j));
    return max_lane(top);
  }

  static bool is_single(std::uint64_t bits) { return (bits & (bits - 1)) == 0; }

  // The lanes past the row's end hold the next row, and are made minus infinity.
  template <class Stride>
  FASTTAG_INLINE Vec emission(const float* row, Index j, Stride stride) const {
    return j + kLanes < stride ? load(row + j) : add(load(row + j), load(padding_.data() + j));
  }

  // Writes each token's best label, and lists the unsure tokens. The list ends with `tokens`.
  template <class Stride>
  const Index* best_labels(const float* emissions, Index tokens, Stride stride, Id* path) {
    float* tops = tops_.data();
    Index* unsure = unsure_.data();
    const float *gains = gains_.data(), *row = emissions;
    std::uint64_t* hopeful = hopeful_.data();
    const Index n = n_;
    const std::uint64_t all_labels = ~std::uint64_t(0) >> (64 - n);
    // In three loops, since a token's steps wait for each other but not for other tokens.
    for (Index t = 0; t < tokens; ++t, row += n) {
      tops[t] = largest(stride, [&](Index j) { return emission(row, j, stride); });
    }
    row = emissions;
    for (Index t = 0; t < tokens; ++t, row += n) {
      const auto score = [&](Index j) { return load(row + j); };
      path[t] = Id(std::min<Index>(lowest_bit(reaching(stride, score, tops[t])), n - 1));
    }
    row = emissions;
    for (Index t = 0; t < tokens; ++t, row += n) {
      const float top = tops[t], *gain = gains + path[t] * stride;
      const auto hope = [&](Index j) { return add(load(row + j), load(gain + j)); };
      const std::uint64_t labels = reaching(stride, hope, top - kMargin);
      const bool is_sure = is_single(labels);
      hopeful[t] = labels & all_labels;
      *unsure = t;
      unsure += !(is_sure & (std::fabs(top) < kLargestScore));
    }
    *unsure = tokens;
    return unsure_.data();
  }

  // The same for SureOutside.
  template <class Stride>
  const Index* outside_labels(const float* emissions, Index tokens, Stride stride, Id* path) {
    const float* gains = outside_->gains(emissions, tokens, stride);
    const Index label = outside_->label();
    std::fill_n(path, tokens, Id(label));
    Index count = 0;
    for (Index t = 0; t < tokens; ++t) {
      unsure_[count] = t;
      count += !((gains[t] < -kMargin) & (std::fabs(emissions[t * n_ + label]) < kLargestScore));
    }
    unsure_[count] = tokens;
    for (Index k = 0; k < count; ++k) {
      const float* row = emissions + unsure_[k] * n_;
      tops_[unsure_[k]] = largest(stride, [&](Index j) { return emission(row, j, stride); });
    }
    if (4 * count > 3 * tokens) calls_to_skip_ = kSkippedCalls;
    return unsure_.data();
  }

  // No best path has another label than these at the earlier token, so the rest need no moves.
  template <class Stride>
  FASTTAG_INLINE void add_best_moves(const float* earlier, std::uint64_t labels, Stride stride,
                                     float* best) const {
    Vec ways[kMostLabels / kLanes];
    for (Index j = 0; j < stride; j += kLanes) ways[j / kLanes] = broadcast(-kInfinity);
    for (; labels; labels &= labels - 1) {
      const Index i = lowest_bit(labels);
      for (Index j = 0; j < stride; j += kLanes) {
        const Vec way = add(broadcast(earlier[i]), load(rows_.data() + i * stride + j));
        ways[j / kLanes] = max(ways[j / kLanes], way);
      }
    }
    for (Index j = 0; j < stride; j += kLanes)
      store(best + j, add(load(best + j), ways[j / kLanes]));
  }

  // Viterbi on the tokens [first, last), between two known labels.
  template <class Stride>
  bool solve_run(const float* emissions, Index first, Index last, Index before, Index after,
                 Stride stride, Id* path) {
    if (last - first > kLongestRun) return false;
    float* best = best_.data();
    for (Index t = first; t < last; ++t, best += stride) {
      const float *row = emissions + t * n_, top = tops_[t];
      const auto score = [&](Index j) { return emission(row, j, stride); };
      if (!(std::fabs(top) < kLargestScore) || reaching(stride, score, kInfinity)) return false;
      for (Index j = 0; j < stride; j += kLanes) {
        const Vec centred = sub(score(j), broadcast(top));
        store(best + j,
              t > first ? centred : add(centred, load(rows_.data() + before * stride + j)));
      }
      if (t == first) continue;
      if (outside_) {
        product<MaxPlus>({best - stride, n_}, rows_.data(), stride, best, best);
      } else {
        add_best_moves(best - stride, hopeful_[t - 1], stride, best);
      }
    }
    for (Index t = last - 1; t >= first; --t) {
      best -= stride;
      const float* column = columns_.data() + after * stride;
      const auto total = [&](Index j) { return add(load(best + j), load(column + j)); };
      const std::uint64_t winners = reaching(stride, total, largest(stride, total) - kMargin);
      if (!is_single(winners) || largest(stride, total) == -kInfinity) return false;
      after = path[t] = lowest_bit(winners);
    }
    return true;
  }

  const Index n_, stride_;
  bool applies_;
  Index calls_to_skip_ = 0;
  std::optional<SureOutside> outside_;
  Scratch rows_, columns_;  // [from][to] and [to][from]
  Scratch gains_;           // [k][j]: the right side of the rule above
  Scratch padding_, best_;
  std::vector<float> tops_;
  std::vector<Index> unsure_;
  std::vector<std::uint64_t> hopeful_;  // for each token, a bit for each label that could catch up
};
