// Eight floats in AVX2 with FMA. scalar.hpp describes the operations.

constexpr int kLanes = 8;
using Vec = __m256;

inline Vec broadcast(float x) { return _mm256_set1_ps(x); }
inline Vec load(const float* p) { return _mm256_loadu_ps(p); }
inline void store(float* p, Vec v) { _mm256_storeu_ps(p, v); }

inline __m256i first_lanes(int n) {
  return _mm256_cmpgt_epi32(_mm256_set1_epi32(n), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

inline Vec load_first(const float* p, int n, Vec rest) {
  const __m256i mask = first_lanes(n);
  return _mm256_blendv_ps(rest, _mm256_maskload_ps(p, mask), _mm256_castsi256_ps(mask));
}

// The masked store is slow on AMD's processors.
inline void store_first(float* p, int n, Vec v) {
  if (n == kLanes) return store(p, v);
  __m128 rest = _mm256_castps256_ps128(v);
  if (n & 4) _mm_storeu_ps(p, rest), rest = _mm256_extractf128_ps(v, 1), p += 4;
  if (n & 2) std::memcpy(p, &rest, 2 * sizeof(float)), rest = _mm_movehl_ps(rest, rest), p += 2;
  if (n & 1) _mm_store_ss(p, rest);
}

inline Vec add(Vec a, Vec b) { return _mm256_add_ps(a, b); }
inline Vec sub(Vec a, Vec b) { return _mm256_sub_ps(a, b); }
inline Vec mul(Vec a, Vec b) { return _mm256_mul_ps(a, b); }
inline Vec mul_add(Vec a, Vec b, Vec c) { return _mm256_fmadd_ps(a, b, c); }
inline Vec max(Vec a, Vec b) { return _mm256_max_ps(a, b); }
inline Vec if_less(Vec a, Vec b, Vec yes, Vec no) {
  return _mm256_blendv_ps(no, yes, _mm256_cmp_ps(a, b, _CMP_LT_OQ));
}

inline float max_lane(Vec v) {
  v = max(v, _mm256_permute2f128_ps(v, v, 1));
  v = max(v, _mm256_permute_ps(v, 0x4E));
  return _mm256_cvtss_f32(max(v, _mm256_permute_ps(v, 0xB1)));
}

inline float sum_lanes(Vec v) {
  v = add(v, _mm256_permute2f128_ps(v, v, 1));
  v = add(v, _mm256_permute_ps(v, 0x4E));
  return _mm256_cvtss_f32(add(v, _mm256_permute_ps(v, 0xB1)));
}

inline unsigned not_less(Vec a, Vec b) {
  return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_NLT_UQ));
}

inline Vec shift_into_exponent(Vec v) {
  return _mm256_castsi256_ps(_mm256_slli_epi32(_mm256_castps_si256(v), 23));
}

inline Vec over_root(Vec a, Vec b) { return _mm256_div_ps(a, _mm256_sqrt_ps(b)); }

typedef FASTTAG_INT_LANES(__m256i) Ints;
using Shorts = __m256i;

inline Shorts load_shorts(const void* p) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(p));
}
inline Shorts load_bytes(const std::int8_t* p) {
  return _mm256_cvtepi8_epi16(_mm_loadu_si128(reinterpret_cast<const __m128i*>(p)));
}
inline void store_shorts(void* p, Shorts v) { _mm256_storeu_si256(static_cast<__m256i*>(p), v); }
inline Shorts broadcast_pair(const std::int16_t* p) {
  std::int32_t bits;
  std::memcpy(&bits, p, sizeof bits);
  return _mm256_set1_epi32(bits);
}
inline Shorts add_shorts(Shorts a, Shorts b) { return _mm256_add_epi16(a, b); }
inline Shorts clamp_from_zero(Shorts v, std::int16_t top) {
  return _mm256_min_epi16(_mm256_max_epi16(v, _mm256_setzero_si256()), _mm256_set1_epi16(top));
}

inline Ints broadcast_int(std::int32_t x) { return Ints(_mm256_set1_epi32(x)); }
inline Ints widen_shorts(const void* p) {
  return Ints(_mm256_cvtepi16_epi32(_mm_loadu_si128(static_cast<const __m128i*>(p))));
}
inline Ints dot_pairs(Ints sum, Shorts a, Shorts b) {
  return Ints(_mm256_add_epi32(__m256i(sum), _mm256_madd_epi16(a, b)));
}
inline std::int32_t sum_ints(Ints lanes) {
  const __m256i v = __m256i(lanes);
  __m128i half = _mm_add_epi32(_mm256_castsi256_si128(v), _mm256_extracti128_si256(v, 1));
  half = _mm_add_epi32(half, _mm_shuffle_epi32(half, 0x4E));
  return _mm_cvtsi128_si32(_mm_add_epi32(half, _mm_shuffle_epi32(half, 0xB1)));
}
inline Vec to_floats(Ints v) { return _mm256_cvtepi32_ps(__m256i(v)); }
template <int Shift>
inline void store_bytes(std::int8_t* p, Ints low, Ints high) {
  const __m256i shorts = _mm256_packs_epi32(_mm256_srai_epi32(__m256i(low), Shift),
                                            _mm256_srai_epi32(__m256i(high), Shift));
  const __m128i bytes =
      _mm_packs_epi16(_mm256_castsi256_si128(shorts), _mm256_extracti128_si256(shorts, 1));
  // Packing works within each half, which leaves the middle quarters swapped.
  _mm_storeu_si128(reinterpret_cast<__m128i*>(p), _mm_shuffle_epi32(bytes, 0xD8));
}
