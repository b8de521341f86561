// Sixteen floats in AVX-512 F and BW. scalar.hpp describes the operations.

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
inline Vec if_less(Vec a, Vec b, Vec yes, Vec no) {
  return _mm512_mask_blend_ps(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), no, yes);
}

inline float max_lane(Vec v) { return _mm512_reduce_max_ps(v); }
inline float sum_lanes(Vec v) { return _mm512_reduce_add_ps(v); }
inline unsigned not_less(Vec a, Vec b) { return _mm512_cmp_ps_mask(a, b, _CMP_NLT_UQ); }

inline Vec shift_into_exponent(Vec v) {
  return _mm512_castsi512_ps(_mm512_slli_epi32(_mm512_castps_si512(v), 23));
}

inline Vec over_root(Vec a, Vec b) { return _mm512_div_ps(a, _mm512_sqrt_ps(b)); }

typedef FASTTAG_INT_LANES(__m512i) Ints;
using Shorts = __m512i;

inline Shorts load_shorts(const void* p) {
  return _mm512_loadu_si512(static_cast<const __m512i*>(p));
}
inline Shorts load_bytes(const std::int8_t* p) {
  return _mm512_cvtepi8_epi16(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(p)));
}
inline void store_shorts(void* p, Shorts v) { _mm512_storeu_si512(static_cast<__m512i*>(p), v); }
inline Shorts broadcast_pair(const std::int16_t* p) {
  std::int32_t bits;
  std::memcpy(&bits, p, sizeof bits);
  return _mm512_set1_epi32(bits);
}
inline Shorts add_shorts(Shorts a, Shorts b) { return _mm512_add_epi16(a, b); }
inline Shorts clamp_from_zero(Shorts v, std::int16_t top) {
  return _mm512_min_epi16(_mm512_max_epi16(v, _mm512_setzero_si512()), _mm512_set1_epi16(top));
}

inline Ints broadcast_int(std::int32_t x) { return Ints(_mm512_set1_epi32(x)); }
inline Ints widen_shorts(const void* p) {
  return Ints(_mm512_cvtepi16_epi32(_mm256_loadu_si256(static_cast<const __m256i*>(p))));
}
inline Ints dot_pairs(Ints sum, Shorts a, Shorts b) {
#ifdef FASTTAG_VNNI
  return Ints(_mm512_dpwssd_epi32(__m512i(sum), a, b));
#else
  return Ints(_mm512_add_epi32(__m512i(sum), _mm512_madd_epi16(a, b)));
#endif
}
inline std::int32_t sum_ints(Ints lanes) {
  const __m512i v = __m512i(lanes);
  return _mm512_reduce_add_epi32(v);
}
inline Vec to_floats(Ints v) { return _mm512_cvtepi32_ps(__m512i(v)); }
template <int Shift>
inline void store_bytes(std::int8_t* p, Ints low, Ints high) {
  auto* halves = reinterpret_cast<__m128i*>(p);
  _mm_storeu_si128(halves, _mm512_cvtsepi32_epi8(_mm512_srai_epi32(__m512i(low), Shift)));
  _mm_storeu_si128(halves + 1, _mm512_cvtsepi32_epi8(_mm512_srai_epi32(__m512i(high), Shift)));
}
