// The n best paths. Any path follows an earlier one back from the end, leaves it at some column by
// a worse move, and takes the best moves from there. So tracing a path back lists its own detours,
// and the next path is the cheapest detour not yet taken: O(T·N) a path.

class BestPaths {
 public:
  explicit BestPaths(const Trellis& trellis) : trellis_(trellis), columns_(trellis) {}

  // Path r starts at paths[r * T]. Scores past the last path are minus infinity.
  void solve(Index sentence, const Beam& beam, Index count, Id* paths, double* scores) {
    const Index length = trellis_.offsets[sentence + 1] - trellis_.offsets[sentence];
    std::fill_n(scores, count, -kInfinity);
    for (Index r = 0; r < count; ++r) std::fill_n(paths + r * trellis_.tokens(), length, 0);
    scores[0] = length ? columns_.forward<false>(sentence, beam) : 0;
    // A beam can lose every legal path; that is no reason to say that there is none.
    if (scores[0] == -kInfinity && beam.prunes()) scores[0] = columns_.forward<false>(sentence, {});
    if (!length || !std::isfinite(scores[0])) return;
    detours_.assign(1, {scores[0], 0, length + 1, columns_.column(length + 1).first});
    visited_.resize(count * (length + 2));
    for (Index r = 0; r < count && !detours_.empty(); ++r) {
      pace_.spend(length * trellis_.labels);
      std::pop_heap(detours_.begin(), detours_.end());
      const Detour taken = detours_.back();
      detours_.pop_back();
      Index* states = &visited_[r * (length + 2)];
      if (r) std::copy_n(&visited_[taken.path * (length + 2)], length + 2, states);
      states[taken.column] = taken.state;
      for (Index c = taken.column; c > 1; --c) {
        states[c - 1] = step_back(c, states[c], r, taken.score, count - r - 1);
      }
      for (Index c = 1; c <= length; ++c) {
        paths[r * trellis_.tokens() + c - 1] = label(c, states[c]);
      }
      scores[r] = taken.score;
    }
  }

 private:
  struct Detour {
    double score;
    Index path, column, state;
    bool operator<(const Detour& other) const { return score < other.score; }
  };

  Id label(Index c, Index s) const {
    return columns_.column(c).candidates.labels[columns_.state(s).slot];
  }

  // The best source of state s. The others are listed as detours, if any more paths are `wanted`.
  FASTTAG_INLINE Index step_back(Index c, Index s, Index path, double score, Index wanted) {
    const auto [first, last] = columns_.sources(c, s);
    if (last - first == 1) return first;
    float* reached = reached_.resize(last - first);
    const Id target = label(c, s);
    Index best = 0;
    float top = -kInfinity;
    for (Index k = 0; k < last - first; ++k) {
      reached[k] = columns_.state(first + k).score + columns_.moves_from(c, first + k)[target];
      best = reached[k] > top ? k : best;
      top = std::max(top, reached[k]);
    }
    for (Index k = 0; wanted && k < last - first; ++k) {
      if (k == best || reached[k] == -kInfinity) continue;
      add({score - (double(reached[best]) - reached[k]), path, c - 1, first + k}, wanted);
    }
    return first + best;
  }

  void add(const Detour& detour, Index wanted) {
    detours_.push_back(detour);
    std::push_heap(detours_.begin(), detours_.end());
    if (Index(detours_.size()) < 4 * wanted + 64) return;
    std::nth_element(detours_.rbegin(), detours_.rend() - wanted, detours_.rend());
    detours_.resize(wanted);
    std::make_heap(detours_.begin(), detours_.end());
  }

  const Trellis& trellis_;
  Columns columns_;
  std::vector<Detour> detours_;
  std::vector<Index> visited_;  // each path's state in each column
  Scratch reached_;
  Pace pace_;
};

inline void best_paths(const Trellis& trellis, const Beam& beam, Index count, Id* paths,
                       double* scores, int threads) {
  for_each_sentence<BestPaths>(trellis, threads, [&](BestPaths& solver, Index s) {
    solver.solve(s, beam, count, paths + trellis.offsets[s], scores + s * count);
  });
}
