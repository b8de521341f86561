// best[t][j] = emit[t][j] + max_i (best[t-1][i] + trans[i][j])
// No back-pointers: tracing back redoes one column a token, O(N) beside the O(N²) going forward.

class Viterbi {
 public:
  explicit Viterbi(const Lattice& lattice)
      : n_(lattice.labels), stride_(padded(n_)), trans_(lattice, Transitions::kScores) {}

  double solve(const Chain& chain, Id* path) {
    if (chain.length == 0) return 0;
    std::fill_n(path, chain.length, 0);
    if (const double status = forward(chain); !std::isfinite(status)) return status;
    const float* best = best_.data() + (chain.length - 1) * stride_;
    Id label = Id(std::max_element(best, best + n_) - best);
    for (Index t = chain.length - 1; t > 0; --t) {
      path[t] = label;
      best -= stride_;
      trans_.select(chain.first + t);
      label = argmax_of_sum(best, trans_.columns() + label * stride_, stride_);
    }
    path[0] = label;
    return chain.score(path);
  }

 private:
  // Scores drift away from 0 as they add up, and float32 loses the differences between them.
  static constexpr Index kRecentreEvery = 16;

  double forward(const Chain& chain) {
    float* best = best_.resize(chain.length * stride_);
    const double taken = chain.load_centred(best);
    if (!std::isfinite(taken)) return taken;
    for (Index t = 1; t < chain.length; ++t, best += stride_) {
      float* next = best + stride_;
      trans_.select(chain.first + t);
      product<MaxPlus>({best, n_}, trans_.rows(), stride_, next, next);
      if (t % kRecentreEvery == 0) {
        const float top = row_max(next, stride_);
        if (top == -kInfinity) return top;
        subtract(next, stride_, top);
      }
    }
    return row_max(best, stride_);
  }

  const Index n_, stride_;
  Transitions trans_;
  Scratch best_;
};

inline void viterbi(const Lattice& lattice, Id* path, double* scores, int threads) {
  for_each_chain<Viterbi>(lattice, threads, [&](Viterbi& solver, const Chain& chain, Index s) {
    scores[s] = solver.solve(chain, path + chain.first);
  });
}
