// best[t][j][k] = emit[t][k] + max_i (best[t-1][i][j] + move(i, j)[k])
// For a second-order trellis that has all labels at each token and only a table of moves.
// As in first order there are no back-pointers.

class Viterbi2 {
 public:
  explicit Viterbi2(const Trellis& trellis)
      : trellis_(trellis), n_(trellis.labels), stride_(padded(n_)), moves_(trellis) {
    float* table = table_.resize(n_ * n_ * stride_);
    for (Id j = 0; j < n_; ++j) {
      for (Id i = 0; i < n_; ++i, table += stride_) {
        pad_row(moves_.after(0, i, j), n_, -kInfinity, table);
      }
    }
    emit_.resize(stride_);
  }

  // The sentence must have two tokens or more.
  double solve(Index first, Index length, Id* path) {
    std::fill_n(path, length, 0);
    const double taken = forward(trellis_.emissions + first * n_, length);
    if (!std::isfinite(taken)) return taken;
    const float* best = best_.data() + (length - 2) * n_ * stride_;
    float top = -kInfinity;
    for (Id j = 0; j < n_; ++j) {
      for (Id k = 0; k < n_; ++k) {
        const float score = best[j * stride_ + k] + moves_.after(-1, j, k)[n_];
        if (score > top) top = score, path[length - 2] = j, path[length - 1] = k;
      }
    }
    for (Index t = length - 1; t > 1; --t) {
      best -= n_ * stride_;
      const float* column = table_.data() + path[t - 1] * n_ * stride_ + path[t];
      float reached = -kInfinity;
      for (Id i = 0; i < n_; ++i) {
        const float score = best[i * stride_ + path[t - 1]] + column[i * stride_];
        if (score > reached) reached = score, path[t - 2] = i;
      }
    }
    return taken + top;
  }

 private:
  double forward(const float* emissions, Index length) {
    const Index cells = n_ * stride_;
    float *best = best_.resize((length - 1) * cells), *emit = emit_.data();
    const Id border = Id(n_);
    pad_row(emissions + n_, n_, -kInfinity, emit);
    for (Id j = 0; j < n_; ++j) {
      const float opening = emissions[j] + moves_.after(0, border, border)[j];
      pad_row(moves_.after(0, border, j), n_, -kInfinity, best + j * stride_);
      for (Index k = 0; k < n_; ++k) best[j * stride_ + k] += opening + emit[k];
    }
    double taken = 0;
    for (Index t = 2; t < length; ++t, best += cells) {
      // Taking the best score out of the emissions keeps the next column near 0.
      const float top = row_max(best, cells);
      if (!std::isfinite(top)) return top;
      taken += top;
      pad_row(emissions + t * n_, n_, -kInfinity, emit);
      subtract(emit, stride_, top);
      // Every other token reads the table backwards, starting with what is still in the cache.
      for (Index step = 0; step < n_; ++step) {
        pace_.spend(cells);
        const Index j = t % 2 ? step : n_ - 1 - step;
        product<MaxPlus>({best + j, n_, stride_}, table_.data() + j * cells, stride_, emit,
                         best + cells + j * stride_);
      }
    }
    return taken;
  }

  const Trellis& trellis_;
  const Index n_, stride_;
  Moves moves_;
  Pace pace_;
  Scratch table_, best_, emit_;  // table_ is [j][i][k]
};

inline void viterbi2(const Trellis& trellis, Id* path, double* scores, int threads) {
  if (trellis.lists) {
    return for_each_sentence<ListViterbi2>(trellis, threads, [&](ListViterbi2& solver, Index s) {
      const Index first = trellis.offsets[s];
      scores[s] = solver.solve(first, trellis.offsets[s + 1] - first, path + first);
    });
  }
  struct Solvers {
    explicit Solvers(const Trellis& trellis) : dense(trellis), general(trellis) {}
    Viterbi2 dense;
    BestPaths general;
  };
  for_each_sentence<Solvers>(trellis, threads, [&](Solvers& solvers, Index s) {
    const Index first = trellis.offsets[s], length = trellis.offsets[s + 1] - first;
    if (length < 2) return solvers.general.solve(s, {}, 1, path + first, scores + s);
    scores[s] = solvers.dense.solve(first, length, path + first);
  });
}
