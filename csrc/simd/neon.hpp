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
inline Vec if_less(Vec a, Vec b, Vec yes, Vec no) { return vbslq_f32(vcltq_f32(a, b), yes, no); }

inline float max_lane(Vec v) { return vmaxvq_f32(v); }
inline float sum_lanes(Vec v) { return vaddvq_f32(v); }

inline unsigned not_less(Vec a, Vec b) {
  const std::uint32_t bits[4] = {1, 2, 4, 8};
  return vaddvq_u32(vbicq_u32(vld1q_u32(bits), vcltq_f32(a, b)));
}

inline Vec shift_into_exponent(Vec v) {
  return vreinterpretq_f32_u32(vshlq_n_u32(vreinterpretq_u32_f32(v), 23));
}

inline Vec over_root(Vec a, Vec b) { return vdivq_f32(a, vsqrtq_f32(b)); }

using Ints = int32x4_t;
using Shorts = int16x8_t;

inline Shorts load_shorts(const void* p) {
  return vreinterpretq_s16_s8(vld1q_s8(static_cast<const std::int8_t*>(p)));
}
inline Shorts load_bytes(const std::int8_t* p) { return vmovl_s8(vld1_s8(p)); }
inline void store_shorts(void* p, Shorts v) {
  vst1q_s8(static_cast<std::int8_t*>(p), vreinterpretq_s8_s16(v));
}
inline Shorts broadcast_pair(const std::int16_t* p) {
  std::int32_t bits;
  std::memcpy(&bits, p, sizeof bits);
  return vreinterpretq_s16_s32(vdupq_n_s32(bits));
}
inline Shorts add_shorts(Shorts a, Shorts b) { return vaddq_s16(a, b); }
inline Shorts clamp_from_zero(Shorts v, std::int16_t top) {
  return vminq_s16(vmaxq_s16(v, vdupq_n_s16(0)), vdupq_n_s16(top));
}

inline Ints broadcast_int(std::int32_t x) { return vdupq_n_s32(x); }
inline Ints widen_shorts(const void* p) {
  return vmovl_s16(vreinterpret_s16_s8(vld1_s8(static_cast<const std::int8_t*>(p))));
}
inline Ints dot_pairs(Ints sum, Shorts a, Shorts b) {
  const Ints low = vmull_s16(vget_low_s16(a), vget_low_s16(b));
  return vaddq_s32(sum, vpaddq_s32(low, vmull_high_s16(a, b)));
}
inline std::int32_t sum_ints(Ints v) { return vaddvq_s32(v); }
inline Vec to_floats(Ints v) { return vcvtq_f32_s32(v); }
template <int Shift>
inline void store_bytes(std::int8_t* p, Ints low, Ints high) {
  vst1_s8(p, vqmovn_s16(vcombine_s16(vqshrn_n_s32(low, Shift), vqshrn_n_s32(high, Shift))));
}
