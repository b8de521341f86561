// A vector times a matrix, in either semiring: the inner loop of every dense kernel.

struct MaxPlus {
  static constexpr float kZero = -kInfinity;
  static FASTTAG_INLINE Vec plus(Vec a, Vec b) { return max(a, b); }
  static FASTTAG_INLINE Vec times(Vec a, Vec b) { return add(a, b); }
  static FASTTAG_INLINE Vec accumulate(Vec sum, Vec a, Vec b) { return max(sum, add(a, b)); }
};

struct SumProduct {
  static constexpr float kZero = 0;
  static FASTTAG_INLINE Vec plus(Vec a, Vec b) { return add(a, b); }
  static FASTTAG_INLINE Vec times(Vec a, Vec b) { return mul(a, b); }
  static FASTTAG_INLINE Vec accumulate(Vec sum, Vec a, Vec b) { return mul_add(a, b, sum); }
};

// `count` floats, `step` apart.
struct Strided {
  const float* first;
  Index count;
  Index step = 1;
};

// Width vectors of the result stay in registers. Narrow blocks keep several partial sums, so that
// the processor never waits for the previous row.
template <class Ring, int Width>
FASTTAG_INLINE void product_block(Strided x, const float* rows, Index stride, const float* factor,
                                  float* out) {
  constexpr int kSets = Width <= 2 ? 4 : 2;
  Vec sums[kSets][Width];
  for (int s = 0; s < kSets; ++s) {
    for (int v = 0; v < Width; ++v) sums[s][v] = broadcast(Ring::kZero);
  }
  const float* next = x.first;
  Index left = x.count;
  if (left >= kSets) {
    for (int s = 0; s < kSets; ++s, next += x.step, rows += stride) {
      for (int v = 0; v < Width; ++v)
        sums[s][v] = Ring::times(broadcast(*next), load(rows + v * kLanes));
    }
    left -= kSets;
  }
  for (; left >= kSets; left -= kSets) {
    for (int s = 0; s < kSets; ++s, next += x.step, rows += stride) {
      const Vec xi = broadcast(*next);
      for (int v = 0; v < Width; ++v) {
        sums[s][v] = Ring::accumulate(sums[s][v], xi, load(rows + v * kLanes));
      }
    }
  }
  for (; left > 0; --left, next += x.step, rows += stride) {
    const Vec xi = broadcast(*next);
    for (int v = 0; v < Width; ++v) {
      sums[0][v] = Ring::accumulate(sums[0][v], xi, load(rows + v * kLanes));
    }
  }
  for (int v = 0; v < Width; ++v) {
    Vec sum = Ring::plus(sums[0][v], sums[1][v]);
    if constexpr (kSets == 4) sum = Ring::plus(sum, Ring::plus(sums[2][v], sums[3][v]));
    store(out + v * kLanes, factor ? Ring::times(sum, load(factor + v * kLanes)) : sum);
  }
}

// out[j] = factor[j] * sum_i x[i] * rows[i][j], for the first `width` columns of padded rows.
// `factor` may be null or `out`.
template <class Ring>
FASTTAG_INLINE void product(Strided x, const float* rows, Index stride, Index width,
                            const float* factor, float* out) {
  for (Index j = 0; j < width; j += 4 * kLanes) {
    const float* part = factor ? factor + j : nullptr;
    switch ((width - j) / kLanes) {
      case 1: product_block<Ring, 1>(x, rows + j, stride, part, out + j); break;
      case 2: product_block<Ring, 2>(x, rows + j, stride, part, out + j); break;
      case 3: product_block<Ring, 3>(x, rows + j, stride, part, out + j); break;
      default: product_block<Ring, 4>(x, rows + j, stride, part, out + j);
    }
  }
}

template <class Ring>
FASTTAG_INLINE void product(Strided x, const float* rows, Index stride, const float* factor,
                            float* out) {
  product<Ring>(x, rows, stride, stride, factor, out);
}
