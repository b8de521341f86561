// best[t][j] = emit[t][j] + max_i (best[t-1][i] + trans[i][j])
// No back-pointers: tracing back redoes one column a token, O(N) beside the O(N²) going forward.
// Each step waits for the one before it, so reading the emissions and adding up the path's score
// stand inside these loops, where they fill the wait.

class Viterbi {
 public:
  explicit Viterbi(const Lattice& lattice)
      : n_(lattice.labels), emit_(n_), trans_(lattice, Transitions::kScores) {}

  void reload_transitions() { trans_.reload(); }

  double solve(const Chain& chain, Id* path) {
    if (chain.length == 0) return 0;
    const double score = with_stride(padded(n_), [&](auto stride) {
      return forward_if_tame(chain, stride) ? trace_back(chain, stride, true, path) : kNaN;
    });
    if (!std::isnan(score)) return score;
    const double status = forward_centred(chain, padded(n_));
    if (std::isfinite(status)) return trace_back(chain, padded(n_), false, path);
    std::fill_n(path, chain.length, 0);
    return status;
  }

 private:
  // Scores drift away from 0 as they add up, and float32 loses the differences between them.
  static constexpr Index kRecentreEvery = 8;
  static constexpr float kLargestEmission = 64;

  static bool is_centred(const Chain& chain, Index t) {
    return (t & (kRecentreEvery - 1)) == 0 || t == chain.length - 1;
  }

  // Takes the emissions as they are, and gives up if they turn out too large for that.
  template <class Stride>
  bool forward_if_tame(const Chain& chain, Stride stride) {
    float* best = best_.resize(chain.length * stride);
    if (!std::isfinite(emit_.read(chain, 0, stride, best))) return false;
    const Index last = stride - kLanes;
    unsigned wild = 0;
    for (Index t = 1; t < chain.length; ++t, best += stride) {
      float* next = best + stride;
      if (t == chain.length - 1) {
        wild |= !std::isfinite(emit_.read(chain, t, stride, next));
      } else {
        const float* source = emit_.raw(chain, t);
        for (Index j = 0; j < stride; j += kLanes) {
          const Vec v =
              j < last ? load(source + j) : load_first(source + j, int(n_ - j), broadcast(0));
          wild |= not_less(v, broadcast(kLargestEmission));
          store(next + j, v);
        }
      }
      trans_.select(chain.first + t);
      product<MaxPlus>({best, n_}, trans_.rows(), stride, next, next);
      if (is_centred(chain, t)) {
        const float top = row_max(next, stride);
        if (wild || !(top > -kRecentreEvery * kLargestEmission)) return false;
        subtract(next, stride, top);
      }
    }
    return true;
  }

  double forward_centred(const Chain& chain, Index stride) {
    float* best = best_.resize(chain.length * stride);
    double taken = emit_.read(chain, 0, stride, best);
    for (Index t = 1; t < chain.length; ++t, best += stride) {
      float* next = best + stride;
      taken += emit_.read(chain, t, stride, next);
      trans_.select(chain.first + t);
      product<MaxPlus>({best, n_}, trans_.rows(), stride, next, next);
      if (const float top = row_max(next, stride); top > -kInfinity) subtract(next, stride, top);
    }
    return std::isfinite(taken) ? row_max(best, stride) : taken;
  }

  template <class Stride>
  double trace_back(const Chain& chain, Stride stride, bool tame, Id* path) {
    const float* best = best_.data() + (chain.length - 1) * stride;
    Id label = Id(std::max_element(best, best + n_) - best);
    double score = 0;
    for (Index t = chain.length - 1; t > 0; --t) {
      const Id after = path[t] = label;
      const double emission = chain.emission(t, after);
      const float reached = best[after];
      best -= stride;
      chain.prefetch_emissions(std::max<Index>(0, t - 16));
      trans_.select(chain.first + t);
      const float* column = trans_.columns() + after * stride;
      // Where the stored score is the plain sum, finding it is quicker than finding a maximum.
      label = tame && !is_centred(chain, t)
                  ? first_reaching(best, column, stride, float(emission), reached)
                  : argmax_of_sum(best, column, stride);
      score += emission + chain.transition(t, label, after);
    }
    return score + chain.emission(0, path[0] = label);
  }

  const Index n_;
  CentredEmissions emit_;
  Transitions trans_;
  Scratch best_;
};

inline void viterbi(const Lattice& lattice, Id* path, double* scores, int threads) {
  for_each_chain<Viterbi>(lattice, threads, [&](Viterbi& solver, const Chain& chain, Index s) {
    scores[s] = solver.solve(chain, path + chain.first);
  });
}
