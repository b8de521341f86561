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
