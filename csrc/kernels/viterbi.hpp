// best[t][j] = emit[t][j] + max_i (best[t-1][i] + trans[i][j])
// No back-pointers: tracing back redoes one column a token, O(N) beside the O(N²) going forward.
// Each step waits for the one before it, so reading the emissions and adding up the path's score
// stand inside these loops, where they fill the wait.

class Viterbi {
 public:
  explicit Viterbi(const Lattice& lattice)
      : n_(lattice.labels), emit_(n_), trans_(lattice, Transitions::kScores) {
    std::fill_n(first_lane_.resize(kLanes), kLanes, -kInfinity);
    first_lane_.data()[0] = 0;
  }

  void reload_transitions() { trans_.reload(); }

  double solve(const Chain& chain, Id* path) {
    if (chain.length == 0) return 0;
    const double score = with_stride(padded(n_), [&](auto stride) {
      const bool last_is_alone = n_ > 1 && n_ == stride - kLanes + 1;
      const bool is_tame = last_is_alone ? forward_if_tame<true>(chain, stride)
                                         : forward_if_tame<false>(chain, stride);
      return is_tame ? trace_back(chain, stride, true, path) : kNaN;
    });
    if (!std::isnan(score)) return score;
    const double status = forward_centred(chain, padded(n_));
    if (std::isfinite(status)) return trace_back(chain, padded(n_), false, path);
    std::fill_n(path, chain.length, 0);
    return status;
  }

 private:
  static constexpr Index kLongSentence = 256;
  static constexpr float kLargestEmission = 64;

  static bool is_centred(const Chain& chain, Index t) {
    return (t & (kRecentreEvery - 1)) == 0 || t == chain.length - 1;
  }

  // next = emissions + the best way into each label. If `LastIsAlone`, as with 17 labels, the last
  // would have a vector to itself, and takes its maximum across the lanes instead.
  template <bool LastIsAlone, class Stride>
  FASTTAG_INLINE void advance(const float* best, Stride stride, float* next) const {
    if (!LastIsAlone) return product<MaxPlus>({best, n_}, trans_.rows(), stride, next, next);
    const Index last = stride - kLanes;
    const float* column = trans_.columns() + last * stride;
    Vec top = add(load(best), load(column));
    for (Index j = kLanes; j < last; j += kLanes)
      top = max(top, add(load(best + j), load(column + j)));
    // The way from the label itself comes last, since its score is the last to be ready.
    const Vec way =
        max(broadcast(max_lane(top)), add(broadcast(best[last]), broadcast(column[last])));
    const Vec emission = add(load(next + last), load(first_lane_.data()));
    product<MaxPlus>({best, last + 1}, trans_.rows(), stride, last, next, next);
    store(next + last, add(way, emission));
  }

  // Fills token t's row from the one before it. False if the scores are too large for this way.
  template <bool LastIsAlone, class Stride>
  FASTTAG_INLINE bool step(const Chain& chain, Stride stride, Index t) {
    float* next = best_.data() + t * stride;
    const Index last = stride - kLanes;
    unsigned wild = 0;
    if (t == chain.length - 1) {
      wild = !std::isfinite(emit_.read(chain, t, stride, next));
    } else {
      const float* source = emit_.raw(chain, t);
      for (Index j = 0; j < stride; j += kLanes) {
        const Vec v = j < last      ? load(source + j)
                      : LastIsAlone ? broadcast(source[j])
                                    : load_first(source + j, int(n_ - j), broadcast(0));
        wild |= not_less(v, broadcast(kLargestEmission));
        store(next + j, v);
      }
    }
    trans_.select(chain.first + t);
    advance<LastIsAlone>(next - stride, stride, next);
    if (!is_centred(chain, t)) return !wild;
    const float top = row_max(next, stride);
    subtract(next, stride, top);
    return !wild && top > -kRecentreEvery * kLargestEmission;
  }

  // Takes the emissions as they are, and gives up if they turn out too large for that.
  template <bool LastIsAlone, class Stride>
  FASTTAG_INLINE bool forward_if_tame(const Chain& chain, Stride stride) {
    if (!std::isfinite(emit_.read(chain, 0, stride, best_.resize(chain.length * stride)))) {
      return false;
    }
    for (Index t = 1; t < chain.length; ++t) {
      if (!step<LastIsAlone>(chain, stride, t)) return false;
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
  FASTTAG_INLINE double trace_back(const Chain& chain, Stride stride, bool tame, Id* path) {
    const float* best = best_.data() + (chain.length - 1) * stride;
    const bool is_long = tame && chain.length > kLongSentence && !trans_.varies();
    Id label = Id(std::max_element(best, best + n_) - best);
    double score = 0;
    for (Index t = chain.length - 1; t > 0; --t) {
      const Id after = path[t] = label;
      if (is_long && t < chain.length - 1) {
        score = chain.lattice.emissions
                    ? trace_long(chain, chain.lattice.emissions, stride, t, score, path)
                    : trace_long(chain, chain.lattice.wide_emissions, stride, t, score, path);
        return score + chain.emission(0, path[0]);
      }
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

  template <class Emission, class Stride>
  double trace_long(const Chain& chain, const Emission* emissions, Stride stride, Index last,
                    double score, Id* path) const {
    const LongTrace<Emission, Stride> tracer{emissions + chain.first * n_,
                                             chain.lattice.transitions,
                                             best_.data(),
                                             trans_.columns(),
                                             n_,
                                             stride};
    return tracer.trace(last, score, path);
  }

  const Index n_;
  CentredEmissions emit_;
  Transitions trans_;
  Scratch best_;
  Scratch first_lane_;  // added to a vector, it makes the other lanes minus infinity
};

inline void viterbi(const Lattice& lattice, Id* path, double* scores, int threads) {
  for_each_chain<Viterbi>(lattice, threads, [&](Viterbi& solver, const Chain& chain, Index s) {
    scores[s] = solver.solve(chain, path + chain.first);
  });
}
