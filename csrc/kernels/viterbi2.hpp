// best[t][j][k] = emit[t][k] + max_i (best[t-1][i][j] + move(i, j)[k])
// For a second-order trellis that has all labels at each token and only a table of moves.
// As in first order there are no back-pointers. The table is too large for the nearest cache, so
// several sentences advance together, and share each tile of it, the moves (i, j)[k] of one j.

class Viterbi2 {
 public:
  explicit Viterbi2(const Trellis& trellis)
      : trellis_(trellis),
        n_(trellis.labels),
        stride_(padded(n_)),
        cells_(n_ * stride_),
        moves_(trellis) {
    float* table = table_.resize(n_ * n_ * stride_);
    prefer_huge_pages(table, n_ * cells_ * sizeof(float));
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
    const Index most_cells = std::max(kUsualCells, kCellsPerMove * n_ * cells_);
    Index cells = 0, longest = 0;
    for (; first < last && Index(runs_.size()) < kTogether; ++first) {
      const Index start = trellis_.offsets[first], length = trellis_.offsets[first + 1] - start;
      if (length < 2) continue;
      if (cells && cells + length * cells_ > most_cells) break;
      runs_.push_back({first, start, length, cells, emit_.data() + runs_.size() * stride_, 0});
      cells += (length - 1) * cells_;
      longest = std::max(longest, length);
    }
    prefer_huge_pages(best_.resize(cells), cells * sizeof(float));
    for (const Run& run : runs_) open(run);
    for (Index t = 2; t < longest; ++t) step(t);
    for (const Run& run : runs_) scores[run.sentence] = trace_back(run, path + run.start);
    return first;
  }

 private:
  static constexpr Index kTogether = 8, kInRegisters = 4;
  // Room for their scores. The larger the table, the more it costs to read it for each sentence.
  static constexpr Index kUsualCells = 1 << 22, kCellsPerMove = 4;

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
    Index count = 0;
    Run* going[kTogether];
    for (Run& run : runs_) {
      if (!run.reaches(t)) continue;
      // Taking the best score out of the emissions keeps the next column near 0.
      const float top = row_max(column(run, t - 1), cells_);
      run.taken += top;
      pad_row(trellis_.emissions + (run.start + t) * n_, n_, -kInfinity, run.emit);
      subtract(run.emit, stride_, top);
      if (run.reaches(t)) going[count++] = &run;
    }
    // Every other token reads the table backwards, starting with what is still in the cache.
    for (Index done = 0; done < n_; ++done) {
      const Index j = t % 2 ? done : n_ - 1 - done;
      const Index to_next_tile = done + 1 == n_ ? 0 : t % 2 ? cells_ : -cells_;
      pace_.spend(count * cells_);
      Index r = 0;
      for (; r + kInRegisters <= count; r += kInRegisters) {
        advance_together(going + r, t, j, r ? 0 : to_next_tile);
      }
      for (; r < count; ++r) {
        const Strided before{column(*going[r], t - 1) + j, n_, stride_};
        float* out = column(*going[r], t) + j * stride_;
        product<MaxPlus>(before, table_.data() + j * cells_, stride_, going[r]->emit, out);
      }
    }
  }

  // Each move is loaded once for kInRegisters sentences, and the one `ahead` of it is fetched.
  void advance_together(Run* const* runs, Index t, Index j, Index ahead) {
    float* before = before_.resize(n_ * kInRegisters);
    for (int r = 0; r < kInRegisters; ++r) {
      const float* scores = column(*runs[r], t - 1) + j;
      for (Index i = 0; i < n_; ++i) before[i * kInRegisters + r] = scores[i * stride_];
    }
    for_each_block<kLanes == 16 ? 4 : 2>(stride_, [&](auto vectors, Index first, int) {
      Vec best[kInRegisters][vectors];
      for (auto& own : best) {
        for (Vec& part : own) part = broadcast(-kInfinity);
      }
      const float* moves = table_.data() + j * cells_ + first;
      for (Index i = 0; i < n_; ++i, moves += stride_) {
        for (int v = 0; v < vectors; ++v) {
          if (v * kLanes % 16 == 0) prefetch(moves + v * kLanes + ahead);
          const Vec move = load(moves + v * kLanes);
          for (int r = 0; r < kInRegisters; ++r) {
            best[r][v] = max(best[r][v], add(broadcast(before[i * kInRegisters + r]), move));
          }
        }
      }
      for (int r = 0; r < kInRegisters; ++r) {
        for (int v = 0; v < vectors; ++v) {
          const Index k = first + v * kLanes;
          store(column(*runs[r], t) + j * stride_ + k, add(best[r][v], load(runs[r]->emit + k)));
        }
      }
    });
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
  Scratch table_, best_, emit_, before_, reached_;  // table_ is [j][i][k]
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
