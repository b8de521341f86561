// Forward-backward on a trellis. Going back, each state's probability is shared among its sources
// in proportion to what they brought it going forward. All terms lie in [0, 1], so nothing
// overflows.

class TrellisMarginals {
 public:
  explicit TrellisMarginals(const Trellis& trellis) : trellis_(trellis), columns_(trellis) {}

  double solve(Index sentence, float* marginals) {
    const Index length = trellis_.offsets[sentence + 1] - trellis_.offsets[sentence];
    if (length == 0) return 0;
    std::fill_n(marginals, length * trellis_.labels, 0.0f);
    const double log_z = columns_.forward<true>(sentence, {});
    if (!std::isfinite(log_z)) return log_z;
    shares_.assign(1, 1);
    for (Index c = length + 1; c > 1; --c) {
      share_back(c);
      const Columns::Column& column = columns_.column(c - 1);
      float* row = marginals + (c - 2) * trellis_.labels;
      for (Index s = column.first; s < column.last; ++s) {
        row[column.candidates.labels[columns_.state(s).slot]] += shares_[s - column.first];
      }
    }
    return log_z;
  }

 private:
  static constexpr float kNoise = 1e-30f;  // above what a forbidden move lets through

  // Turns the probabilities of column c's states into those of the column before it.
  void share_back(Index c) {
    const Columns::Column &before = columns_.column(c - 1), &column = columns_.column(c);
    const Index stride = padded(column.candidates.count);
    const Index cells = stride * (columns_.grouped(c) ? before.candidates.count : 1);
    float* grid = grid_.resize(cells);
    std::fill_n(grid, cells, 0.0f);
    for (Index s = column.first; s < column.last; ++s) {
      grid[columns_.state(s).group * stride + columns_.state(s).slot] = shares_[s - column.first];
    }
    shares_.resize(before.last - before.first);
    double total = 0;
    for (Index first = before.first, last; first < before.last; first = last) {
      last = columns_.end_of_group(c, first);
      columns_.sum_group(c, first, last, parts_, unused_.resize(stride));
      const float* targets = grid + (columns_.grouped(c) ? columns_.state(first).slot * stride : 0);
      for (Index s = first; s < last; ++s) {
        const float share = dot(parts_.data() + (s - first) * stride, targets, stride);
        total += shares_[s - before.first] = share > kNoise ? share : 0;
      }
    }
    for (float& share : shares_) share = float(share / total);
  }

  const Trellis& trellis_;
  Columns columns_;
  std::vector<float> shares_;
  Scratch grid_, parts_, unused_;
};

inline void trellis_marginals(const Trellis& trellis, float* marginals, double* log_z,
                              int threads) {
  for_each_sentence<TrellisMarginals>(trellis, threads, [&](TrellisMarginals& solver, Index s) {
    log_z[s] = solver.solve(s, marginals + trellis.offsets[s] * trellis.labels);
  });
}
