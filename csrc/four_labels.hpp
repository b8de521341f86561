// The scores of a segmenter's labels B, E, M and S, as one vector.
#pragma once

#include <algorithm>
#include <cstring>

#include "platform.hpp"

namespace fasttag {

#ifdef FASTTAG_X86

struct Four {
  __m128 lanes;
};

FASTTAG_INLINE Four load_four(const float* from) { return {_mm_loadu_ps(from)}; }
FASTTAG_INLINE Four load_aligned(const float* from) { return {_mm_load_ps(from)}; }
FASTTAG_INLINE void store_four(float* to, Four four) { _mm_storeu_ps(to, four.lanes); }
FASTTAG_INLINE Four plus(Four a, Four b) { return {_mm_add_ps(a.lanes, b.lanes)}; }
FASTTAG_INLINE Four minus(Four a, Four b) { return {_mm_sub_ps(a.lanes, b.lanes)}; }
FASTTAG_INLINE Four larger(Four a, Four b) { return {_mm_max_ps(a.lanes, b.lanes)}; }

// A bit for each lane.
FASTTAG_INLINE int is_greater(Four a, Four b) {
  return _mm_movemask_ps(_mm_cmpgt_ps(a.lanes, b.lanes));
}

template <int A, int B, int C, int D>
FASTTAG_INLINE Four picked(Four four) {
  return {_mm_shuffle_ps(four.lanes, four.lanes, _MM_SHUFFLE(D, C, B, A))};
}

#else

struct Four {
  float lanes[4];
};

FASTTAG_INLINE Four load_four(const float* from) { return {{from[0], from[1], from[2], from[3]}}; }
FASTTAG_INLINE Four load_aligned(const float* from) { return load_four(from); }
FASTTAG_INLINE void store_four(float* to, Four four) { std::memcpy(to, four.lanes, sizeof four); }

FASTTAG_INLINE Four plus(Four a, Four b) {
  for (int k = 0; k < 4; ++k) a.lanes[k] += b.lanes[k];
  return a;
}

FASTTAG_INLINE Four minus(Four a, Four b) {
  for (int k = 0; k < 4; ++k) a.lanes[k] -= b.lanes[k];
  return a;
}

FASTTAG_INLINE Four larger(Four a, Four b) {
  for (int k = 0; k < 4; ++k) a.lanes[k] = std::max(a.lanes[k], b.lanes[k]);
  return a;
}

FASTTAG_INLINE int is_greater(Four a, Four b) {
  int bits = 0;
  for (int k = 0; k < 4; ++k) bits |= (a.lanes[k] > b.lanes[k]) << k;
  return bits;
}

template <int A, int B, int C, int D>
FASTTAG_INLINE Four picked(Four four) {
  return {{four.lanes[A], four.lanes[B], four.lanes[C], four.lanes[D]}};
}

#endif

// Each label may follow only two others: B and S follow E or S, and E and M follow B or M.
FASTTAG_INLINE Four first_predecessors(Four scores) { return picked<1, 0, 0, 1>(scores); }
FASTTAG_INLINE Four second_predecessors(Four scores) { return picked<3, 2, 2, 3>(scores); }

FASTTAG_INLINE Four minus_largest(Four scores) {
  const Four halves = larger(scores, picked<2, 3, 0, 1>(scores));
  return minus(scores, larger(halves, picked<1, 0, 3, 2>(halves)));
}

}  // namespace fasttag
