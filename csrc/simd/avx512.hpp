// Sixteen floats in AVX-512F. scalar.hpp describes the operations.

constexpr int kLanes = 16;
using Vec = __m512;

inline Vec broadcast(float x) { return _mm512_set1_ps(x); }
inline Vec load(const float* p) { return _mm512_loadu_ps(p); }
inline void store(float* p, Vec v) { _mm512_storeu_ps(p, v); }

inline __mmask16 first_lanes(int n) { return static_cast<__mmask16>((1u << n) - 1); }

inline Vec load_first(const float* p, int n, Vec rest) {
  return _mm512_mask_loadu_ps(rest, first_lanes(n), p);
}

inline void store_first(float* p, int n, Vec v) { _mm512_mask_storeu_ps(p, first_lanes(n), v); }

inline Vec add(Vec a, Vec b) { return _mm512_add_ps(a, b); }
inline Vec sub(Vec a, Vec b) { return _mm512_sub_ps(a, b); }
inline Vec mul(Vec a, Vec b) { return _mm512_mul_ps(a, b); }
inline Vec mul_add(Vec a, Vec b, Vec c) { return _mm512_fmadd_ps(a, b, c); }
inline Vec max(Vec a, Vec b) { return _mm512_max_ps(a, b); }

inline float max_lane(Vec v) { return _mm512_reduce_max_ps(v); }
inline float sum_lanes(Vec v) { return _mm512_reduce_add_ps(v); }
inline unsigned not_less(Vec a, Vec b) { return _mm512_cmp_ps_mask(a, b, _CMP_NLT_UQ); }

inline Vec shift_into_exponent(Vec v) {
  return _mm512_castsi512_ps(_mm512_slli_epi32(_mm512_castps_si512(v), 23));
}
