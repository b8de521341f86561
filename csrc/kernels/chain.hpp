// One sentence of a lattice. Its start and end scores count as part of the first and last
// emissions, so no algorithm needs to know of them.

struct Chain {
  const Lattice& lattice;
  Index first, length;

  Chain(const Lattice& whole, Index sentence)
      : lattice(whole),
        first(whole.offsets[sentence]),
        length(whole.offsets[sentence + 1] - first) {}

  FASTTAG_INLINE double emission(Index t, int j) const {
    const Index cell = (first + t) * lattice.labels + j;
    double score = lattice.emissions ? lattice.emissions[cell] : lattice.wide_emissions[cell];
    if (t == 0 && lattice.start) score += lattice.start[j];
    if (t == length - 1 && lattice.end) score += lattice.end[j];
    return score;
  }

  FASTTAG_INLINE void prefetch_emissions(Index t) const {
    const Index size = lattice.labels * (lattice.emissions ? sizeof(float) : sizeof(double));
    const void* all =
        lattice.emissions ? static_cast<const void*>(lattice.emissions) : lattice.wide_emissions;
    const char* row = static_cast<const char*>(all) + (first + t) * size;
    for (Index at = 0; at < 3 * Index(kCacheLine); at += kCacheLine) prefetch(row + at);
  }

  // From label i at token t - 1 to label j at token t.
  FASTTAG_INLINE double transition(Index t, int i, int j) const {
    const Index n = lattice.labels, cell = i * n + j;
    double score = lattice.transitions[cell];
    if (const Index* starts = lattice.pair_features.starts) {
      for (Index k = starts[first + t]; k < starts[first + t + 1]; ++k) {
        score += lattice.pair_weights[lattice.pair_features.ids[k] * n * n + cell];
      }
    }
    return score;
  }

  double score(const Id* path) const {
    double total = 0;
    for (Index t = 0; t < length; ++t) {
      total += emission(t, path[t]) + (t ? transition(t, path[t - 1], path[t]) : 0);
    }
    return total;
  }
};

// Reads a chain's emissions, in order, as padded rows whose maximum is 0. That keeps float32
// precise whatever their size.
class CentredEmissions {
 public:
  explicit CentredEmissions(Index labels) : n_(labels) { narrowed_.resize(kBlock * n_ + kLanes); }

  // Token t's emissions as they are: unpadded, and without start and end scores.
  FASTTAG_INLINE const float* raw(const Chain& chain, Index t) {
    if (chain.lattice.emissions) return chain.lattice.emissions + (chain.first + t) * n_;
    if ((t & (kBlock - 1)) == 0) narrow(chain, t);
    const double* later = chain.lattice.wide_emissions + (chain.first + t + 2 * kBlock) * n_;
    for (Index k = 0; k < n_; k += kCacheLine / sizeof(double)) prefetch(later + k);
    return narrowed_.data() + (t & (kBlock - 1)) * n_;
  }

  // Returns the amount taken out. If that is not finite, it is the sentence's score.
  FASTTAG_INLINE double read(const Chain& chain, Index t, Index stride, float* row) {
    const Lattice& lattice = chain.lattice;
    const float* source = raw(chain, t);
    const Index last = stride - kLanes;
    const Vec tail = load_first(source + last, int(n_ - last), broadcast(-kInfinity));
    Vec top = tail;
    unsigned invalid = not_less(tail, broadcast(kInfinity));
    for (Index j = 0; j < last; j += kLanes) {
      top = max(top, load(source + j));
      invalid |= not_less(load(source + j), broadcast(kInfinity));
    }
    const float taken = max_lane(top);
    for (Index j = 0; j < last; j += kLanes)
      store(row + j, sub(load(source + j), broadcast(taken)));
    store(row + last, sub(tail, broadcast(taken)));
    const bool at_edge = (t == 0 && lattice.start) || (t == chain.length - 1 && lattice.end);
    if (!invalid && !at_edge && std::fabs(taken) < kCentredInFloat) return taken;
    return centre_in_double(chain, t, stride, row);
  }

 private:
  static constexpr Index kBlock = 16;
  static constexpr float kCentredInFloat = 128;

  void narrow(const Chain& chain, Index t) {
    const double* wide = chain.lattice.wide_emissions + (chain.first + t) * n_;
    const Index count = std::min(kBlock, chain.length - t) * n_;
    float* out = narrowed_.data();
    for (Index k = 0; k < count; ++k) out[k] = float(wide[k]);
  }

  double centre_in_double(const Chain& chain, Index t, Index stride, float* row) const {
    double top = -kInfinity;
    for (int j = 0; j < n_; ++j) {
      if (!(chain.emission(t, j) < kInfinity)) return kNaN;
      top = std::max(top, chain.emission(t, j));
    }
    for (int j = 0; j < n_; ++j) row[j] = float(chain.emission(t, j) - top);
    std::fill(row + n_, row + stride, -kInfinity);
    return top;
  }

  const Index n_;
  Scratch narrowed_;
};

// Calls solve(solver, chain, sentence) for every sentence, with one Solver a thread.
template <class Solver, class Solve>
void for_each_chain(const Lattice& lattice, int threads, Solve solve) {
  for_each_sentence<Solver>(lattice, threads,
                            [&](Solver& solver, Index s) { solve(solver, Chain(lattice, s), s); });
}
