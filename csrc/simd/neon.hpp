// Four floats in AArch64 NEON. scalar.hpp describes the operations.

constexpr int kLanes = 4;
using Vec = float32x4_t;

inline Vec broadcast(float x) { return vdupq_n_f32(x); }
inline Vec load(const float* p) { return vld1q_f32(p); }
inline void store(float* p, Vec v) { vst1q_f32(p, v); }

#include "partial4.hpp"

inline Vec add(Vec a, Vec b) { return vaddq_f32(a, b); }
inline Vec sub(Vec a, Vec b) { return vsubq_f32(a, b); }
inline Vec mul(Vec a, Vec b) { return vmulq_f32(a, b); }
inline Vec mul_add(Vec a, Vec b, Vec c) { return vfmaq_f32(c, a, b); }
inline Vec max(Vec a, Vec b) { return vmaxq_f32(a, b); }

inline float max_lane(Vec v) { return vmaxvq_f32(v); }
inline float sum_lanes(Vec v) { return vaddvq_f32(v); }

inline unsigned not_less(Vec a, Vec b) {
  const std::uint32_t bits[4] = {1, 2, 4, 8};
  return vaddvq_u32(vbicq_u32(vld1q_u32(bits), vcltq_f32(a, b)));
}

inline Vec shift_into_exponent(Vec v) {
  return vreinterpretq_f32_u32(vshlq_n_u32(vreinterpretq_u32_f32(v), 23));
}
