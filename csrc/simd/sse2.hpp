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
inline Vec if_less(Vec a, Vec b, Vec yes, Vec no) {
  const Vec is_less = _mm_cmplt_ps(a, b);
  return _mm_or_ps(_mm_and_ps(is_less, yes), _mm_andnot_ps(is_less, no));
}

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

inline Vec over_root(Vec a, Vec b) { return _mm_div_ps(a, _mm_sqrt_ps(b)); }

typedef FASTTAG_INT_LANES(__m128i) Ints;
using Shorts = __m128i;

inline Shorts load_shorts(const void* p) { return _mm_loadu_si128(static_cast<const __m128i*>(p)); }
inline Shorts load_bytes(const std::int8_t* p) {
  const __m128i eight = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(p));
  return _mm_srai_epi16(_mm_unpacklo_epi8(eight, eight), 8);
}
inline void store_shorts(void* p, Shorts v) { _mm_storeu_si128(static_cast<__m128i*>(p), v); }
inline Shorts broadcast_pair(const std::int16_t* p) {
  std::int32_t bits;
  std::memcpy(&bits, p, sizeof bits);
  return _mm_set1_epi32(bits);
}
inline Shorts add_shorts(Shorts a, Shorts b) { return _mm_add_epi16(a, b); }
inline Shorts clamp_from_zero(Shorts v, std::int16_t top) {
  return _mm_min_epi16(_mm_max_epi16(v, _mm_setzero_si128()), _mm_set1_epi16(top));
}

inline Ints broadcast_int(std::int32_t x) { return Ints(_mm_set1_epi32(x)); }
inline Ints widen_shorts(const void* p) {
  const __m128i four = _mm_loadl_epi64(static_cast<const __m128i*>(p));
  return Ints(_mm_srai_epi32(_mm_unpacklo_epi16(four, four), 16));
}
inline Ints dot_pairs(Ints sum, Shorts a, Shorts b) {
  return Ints(_mm_add_epi32(__m128i(sum), _mm_madd_epi16(a, b)));
}
inline std::int32_t sum_ints(Ints lanes) {
  __m128i v = __m128i(lanes);
  v = _mm_add_epi32(v, _mm_shuffle_epi32(v, 0x4E));
  return _mm_cvtsi128_si32(_mm_add_epi32(v, _mm_shuffle_epi32(v, 0xB1)));
}
inline Vec to_floats(Ints v) { return _mm_cvtepi32_ps(__m128i(v)); }
template <int Shift>
inline void store_bytes(std::int8_t* p, Ints low, Ints high) {
  const __m128i shorts =
      _mm_packs_epi32(_mm_srai_epi32(__m128i(low), Shift), _mm_srai_epi32(__m128i(high), Shift));
  _mm_storel_epi64(reinterpret_cast<__m128i*>(p), _mm_packs_epi16(shorts, shorts));
}
