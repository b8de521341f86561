// best[t][j][k] = emit[t][k] + max_i (best[t-1][i][j] + move(i, j)[k])
// For a second-order trellis that has all labels at each token and only a table of moves.
// As in first order there are no back-pointers. The table is too large for the nearest cache, so
// several sentences advance together, and share each part of it once it is there.

class Viterbi2 {
 public:
  explicit Viterbi2(const Trellis& trellis)
      : trellis_(trellis),
        n_(trellis.labels),
        stride_(padded(n_)),
        cells_(n_ * stride_),
        moves_(trellis) {
    float* table = table_.resize(n_ * n_ * stride_);
    for (Id j = 0; j < n_; ++j) {
      for (Id i = 0; i < n_; ++i, table += stride_) {
        pad_row(moves_.after(0, i, j), n_, -kInfinity, table);
      }
    }
    emit_.resize(kTogether * stride_);
  }

  // Solves sentence `first` and perhaps some more before `last`, and returns the next one.
  // It passes over those of under two tokens.
  Index solve_some(Index first, Index last, Id* path, double* scores) {
    runs_.clear();
    Index cells = 0, longest = 0;
    for (; first < last && Index(runs_.size()) < kTogether; ++first) {
      const Index start = trellis_.offsets[first], length = trellis_.offsets[first + 1] - start;
      if (length < 2) continue;
      if (cells && cells + length * cells_ > kMostCells) break;
      runs_.push_back({first, start, length, cells, emit_.data() + runs_.size() * stride_, 0});
      cells += (length - 1) * cells_;
      longest = std::max(longest, length);
    }
    best_.resize(cells);
    for (const Run& run : runs_) open(run);
    for (Index t = 2; t < longest; ++t) step(t);
    for (const Run& run : runs_) scores[run.sentence] = trace_back(run, path + run.start);
    return first;
  }

 private:
  static constexpr Index kTogether = 4, kMostCells = 1 << 22;

  struct Run {
    Index sentence, start, length, at;  // `at` is its place in best_
    float* emit;
    double taken;  // out of its scores; not finite if it has no path

    bool reaches(Index t) const { return t < length && std::isfinite(taken); }
  };

  float* column(const Run& run, Index t) { return best_.data() + run.at + (t - 1) * cells_; }

  void open(const Run& run) {
    const float* emissions = trellis_.emissions + run.start * n_;
    float* best = column(run, 1);
    const Id border = Id(n_);
    for (Id j = 0; j < n_; ++j, best += stride_) {
      const float opening = emissions[j] + moves_.after(0, border, border)[j];
      pad_row(moves_.after(0, border, j), n_, -kInfinity, best);
      for (Index k = 0; k < n_; ++k) best[k] += opening + emissions[n_ + k];
    }
  }

  void step(Index t) {
    for (Run& run : runs_) {
      if (!run.reaches(t)) continue;
      // Taking the best score out of the emissions keeps the next column near 0.
      const float top = row_max(column(run, t - 1), cells_);
      run.taken += top;
      pad_row(trellis_.emissions + (run.start + t) * n_, n_, -kInfinity, run.emit);
      subtract(run.emit, stride_, top);
    }
    // Every other token reads the table backwards, starting with what is still in the cache.
    for (Index done = 0; done < n_; ++done) {
      const Index j = t % 2 ? done : n_ - 1 - done;
      for (const Run& run : runs_) {
        if (!run.reaches(t)) continue;
        pace_.spend(cells_);
        product<MaxPlus>({column(run, t - 1) + j, n_, stride_}, table_.data() + j * cells_, stride_,
                         run.emit, column(run, t) + j * stride_);
      }
    }
  }

  double trace_back(const Run& run, Id* path) {
    std::fill_n(path, run.length, 0);
    if (!std::isfinite(run.taken)) return run.taken;
    const Index last = run.length - 1;
    const float* best = column(run, last);
    float top = -kInfinity;
    for (Id j = 0; j < n_; ++j) {
      for (Id k = 0; k < n_; ++k) {
        const float score = best[j * stride_ + k] + moves_.after(-1, j, k)[n_];
        if (score > top) top = score, path[last - 1] = j, path[last] = k;
      }
    }
    for (Index t = last; t > 1; --t) {
      best -= cells_;
      const float* moves = table_.data() + path[t - 1] * cells_ + path[t];
      // Gathered first, so that the loads do not wait on comparisons.
      float* reached = reached_.resize(stride_);
      for (Id i = 0; i < n_; ++i) reached[i] = best[i * stride_ + path[t - 1]] + moves[i * stride_];
      path[t - 2] = Id(std::max_element(reached, reached + n_) - reached);
    }
    return run.taken + top;
  }

  const Trellis& trellis_;
  const Index n_, stride_, cells_;
  Moves moves_;
  Pace pace_;
  std::vector<Run> runs_;
  Scratch table_, best_, emit_, reached_;  // table_ is [j][i][k]
};

inline void viterbi2(const Trellis& trellis, Id* path, double* scores, int threads) {
  if (trellis.lists) {
    return for_each_sentence<ListViterbi2>(trellis, threads, [&](ListViterbi2& solver, Index s) {
      const Index first = trellis.offsets[s];
      scores[s] = solver.solve(first, trellis.offsets[s + 1] - first, path + first);
    });
  }
  Tasks tasks(trellis.offsets, trellis.sentences, kTokensPerTask);
  tasks.run(threads, [&] {
    Viterbi2 dense(trellis);
    BestPaths general(trellis);
    for (Task task; tasks.take(task);) {
      for (Index s = task.first; s < task.last;) s = dense.solve_some(s, task.last, path, scores);
      for (Index s = task.first; s < task.last; ++s) {
        const Index first = trellis.offsets[s];
        if (trellis.offsets[s + 1] - first < 2) general.solve(s, {}, 1, path + first, scores + s);
      }
    }
  });
}
