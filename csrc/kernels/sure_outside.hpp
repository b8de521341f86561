// Which tokens surely have the label o, such as the O between spans. Any run of other labels can
// give way to o, also where moves are illegal. So a token is sure if every run around it loses:
//   sum_t max_j (emit[t][j] - emit[t][o] + entry[j]) + exit < 0
// where entry and exit are the most that a move into j, or out of the run, gains over o's.

class SureOutside {
 public:
  // move(i, j) also takes N, for the border of the sentence.
  template <class Move>
  SureOutside(Index n, Move move) : n_(n) {
    for (Index k = 0; k < n; ++k) {
      const bool may_fill = std::isfinite(move(n, k) + move(k, k) + move(k, n));
      if (may_fill && (label_ < 0 || move(k, k) > move(label_, label_))) label_ = k;
    }
    float* entries = entries_.resize(padded(n));
    std::fill_n(entries, padded(n), -kInfinity);
    for (Index j = 0, o = label_; o >= 0 && j < n; ++j) {
      if (j == o) continue;
      double entry = move(n, j) - move(n, o);
      for (Index i = 0; i < n; ++i) entry = std::max(entry, move(i, j) - move(o, o));
      entries[j] = float(entry);
      exit_ = std::max({exit_, float(move(j, o) - move(o, o)), float(move(j, n) - move(o, n))});
    }
  }

  // Negative if no label can fill a sentence.
  Index label() const { return label_; }

  // For each token, the most that a run around it gains. A run may cross into another sentence,
  // which only makes that larger.
  template <class Stride>
  const float* gains(const float* emissions, Index tokens, Stride stride) {
    float* own = own_.resize(tokens);
    float* gains = gains_.resize(tokens);
    const float* row = emissions;
    for (Index t = 0; t < tokens; ++t, row += n_) {
      Vec top = add(load(row), load(entries_.data()));
      for (Index j = kLanes; j < stride; j += kLanes) {
        top = max(top, add(load(row + j), load(entries_.data() + j)));
      }
      own[t] = max_lane(top) - row[label_];
    }
    float before = 0, after = 0;
    for (Index t = 0; t < tokens; ++t) {
      gains[t] = own[t] + before;
      before = positive_part(gains[t]);
    }
    for (Index t = tokens - 1; t >= 0; --t) {
      gains[t] += after + exit_;
      after = positive_part(own[t] + after);
    }
    return gains;
  }

 private:
  // Without a branch. NaN stays, and so makes tokens unsure.
  static FASTTAG_INLINE float positive_part(float x) { return 0.5f * (x + std::fabs(x)); }

  const Index n_;
  Index label_ = -1;
  float exit_ = -kInfinity;
  Scratch entries_, own_, gains_;
};
