// The recurrence of viterbi2.hpp over each token's candidates. Lists are short, so the cost is in
// mispredicted loops: a list is taken one, two or four at a time, so most need one round.

class ListViterbi2 {
 public:
  explicit ListViterbi2(const Trellis& trellis) : moves_(trellis) {}

  double solve(Index first, Index length, Id* path) {
    if (length == 0) return 0;
    std::fill_n(path, length, 0);
    // Two columns of border come before the tokens, and one after.
    columns_.resize(length + 3);
    Index cells = kBatch;
    columns_[0] = columns_[1] = {moves_.border(), 0, kBatch};
    for (Index c = 2; c < length + 3; ++c) {
      const Candidates next = c < length + 2 ? moves_.candidates(first + c - 2) : moves_.border();
      if (next.count == 0) return -kInfinity;
      columns_[c] = {next, cells, (next.count + kBatch - 1) / kBatch * kBatch};
      cells += columns_[c].stride * columns_[c - 1].list.count;
    }
    best_.resize(cells)[0] = 0;
    double taken = 0;
    float top = 0;
    for (Index c = 2; c < length + 3; ++c) {
      taken += top;
      const int count = columns_[c].list.count;
      top = count == 1 ? step<1>(c, top) : count == 2 ? step<2>(c, top) : step<kBatch>(c, top);
      if (top == -kInfinity) return top;
    }
    const float* ends = best_.data() + columns_.back().at;
    Index k = 0, j = 0;
    while (ends[j * kBatch] < top) ++j;
    for (Index c = length + 2; c > 2; --c) {
      path[c - 3] = columns_[c - 1].list.labels[j];
      k = std::exchange(j, best_source(c, j, k));
    }
    return taken + top;
  }

 private:
  static constexpr int kBatch = 4;

  struct Column {
    Candidates list;
    Index at, stride;  // of its scores [the previous list, this list]
  };

  // Fills column c, less `offset`, and returns its best score.
  template <int Width>
  FASTTAG_INLINE float step(Index c, float offset) {
    const Column two = columns_[c - 2], one = columns_[c - 1], next = columns_[c];
    const float* before = best_.data() + one.at;
    float top = -kInfinity;
    for (int base = 0; base < next.list.count; base += Width) {
      Index labels[Width];
      float emit[Width];
      for (int k = 0; k < Width; ++k) {
        const int slot = std::min(base + k, next.list.count - 1);
        labels[k] = next.list.labels[slot];
        emit[k] = next.list.scores[slot] - offset;
      }
      pace_.spend(Index(Width) * one.list.count * two.list.count);
      float* out = best_.data() + next.at + base;
      for (int j = 0; j < one.list.count; ++j, out += next.stride) {
        float reached[Width], highest = -kInfinity;
        std::fill_n(reached, Width, -kInfinity);
        for (int i = 0; i < two.list.count; ++i) {
          const float* row = moves_.after(0, two.list.labels[i], one.list.labels[j]);
          const float score = before[i * one.stride + j];
          for (int k = 0; k < Width; ++k) reached[k] = std::max(score + row[labels[k]], reached[k]);
        }
        for (int k = 0; k < Width; ++k) highest = std::max(out[k] = reached[k] + emit[k], highest);
        top = std::max(top, highest);
      }
    }
    return top;
  }

  FASTTAG_INLINE Index best_source(Index c, Index j, Index k) {
    const Column &two = columns_[c - 2], &one = columns_[c - 1];
    Index best = 0;
    float top = -kInfinity;
    for (int i = 0; i < two.list.count; ++i) {
      const float* row = moves_.after(0, two.list.labels[i], one.list.labels[j]);
      const float score =
          best_.data()[one.at + i * one.stride + j] + row[columns_[c].list.labels[k]];
      best += (i - best) * (score > top);
      top = std::max(score, top);
    }
    return best;
  }

  Moves moves_;
  Pace pace_;
  std::vector<Column> columns_;
  Scratch best_;
};
