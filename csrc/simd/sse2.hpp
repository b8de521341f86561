// Four floats in SSE2, the x86-64 baseline. scalar.hpp describes the operations.

constexpr int kLanes = 4;
using Vec = __m128;

inline Vec broadcast(float x) { return _mm_set1_ps(x); }
inline Vec load(const float* p) { return _mm_loadu_ps(p); }
inline void store(float* p, Vec v) { _mm_storeu_ps(p, v); }

#include "partial4.hpp"

inline Vec add(Vec a, Vec b) { return _mm_add_ps(a, b); }
inline Vec sub(Vec a, Vec b) { return _mm_sub_ps(a, b); }
inline Vec mul(Vec a, Vec b) { return _mm_mul_ps(a, b); }
inline Vec mul_add(Vec a, Vec b, Vec c) { return add(mul(a, b), c); }
inline Vec max(Vec a, Vec b) { return _mm_max_ps(a, b); }

inline float max_lane(Vec v) {
  v = max(v, _mm_movehl_ps(v, v));
  return _mm_cvtss_f32(max(v, _mm_shuffle_ps(v, v, 1)));
}

inline float sum_lanes(Vec v) {
  v = add(v, _mm_movehl_ps(v, v));
  return _mm_cvtss_f32(add(v, _mm_shuffle_ps(v, v, 1)));
}

inline unsigned not_less(Vec a, Vec b) { return _mm_movemask_ps(_mm_cmpnlt_ps(a, b)); }

inline Vec shift_into_exponent(Vec v) {
  return _mm_castsi128_ps(_mm_slli_epi32(_mm_castps_si128(v), 23));
}
