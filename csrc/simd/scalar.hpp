// One float as a "vector": the baseline on processors with no SSE2.
// This file is also the list of what an instruction set must provide.

constexpr int kLanes = 1;
using Vec = float;

inline Vec broadcast(float x) { return x; }
inline Vec load(const float* p) { return *p; }
inline void store(float* p, Vec v) { *p = v; }
// The first n lanes, 1 <= n <= kLanes. Memory past them is not touched; those lanes get `rest`.
inline Vec load_first(const float* p, int /*n*/, Vec /*rest*/) { return *p; }
inline void store_first(float* p, int /*n*/, Vec v) { *p = v; }

inline Vec add(Vec a, Vec b) { return a + b; }
inline Vec sub(Vec a, Vec b) { return a - b; }
inline Vec mul(Vec a, Vec b) { return a * b; }
inline Vec mul_add(Vec a, Vec b, Vec c) { return a * b + c; }
inline Vec max(Vec a, Vec b) { return a > b ? a : b; }
inline Vec if_less(Vec a, Vec b, Vec yes, Vec no) { return a < b ? yes : no; }

inline float max_lane(Vec v) { return v; }
inline float sum_lanes(Vec v) { return v; }
// Bit k is set where a[k] < b[k] is false, so also where either is NaN.
inline unsigned not_less(Vec a, Vec b) { return !(a < b); }

// Moves each lane's lowest bits into its exponent field.
inline Vec shift_into_exponent(Vec v) {
  std::uint32_t bits;
  std::memcpy(&bits, &v, sizeof bits);
  bits <<= 23;
  std::memcpy(&v, &bits, sizeof bits);
  return v;
}

inline Vec over_root(Vec a, Vec b) { return a / std::sqrt(b); }

// Ints holds kLanes integers of 32 bits, and Shorts twice as many of 16 bits.
using Ints = std::int32_t;
struct Shorts {
  std::int16_t first, second;
};

inline Shorts load_shorts(const void* p) {
  Shorts pair;
  std::memcpy(&pair, p, sizeof pair);
  return pair;
}
inline Shorts load_bytes(const std::int8_t* p) { return {p[0], p[1]}; }
inline void store_shorts(void* p, Shorts v) { std::memcpy(p, &v, sizeof v); }
// The two numbers at p, in every lane.
inline Shorts broadcast_pair(const std::int16_t* p) { return {p[0], p[1]}; }
inline Shorts add_shorts(Shorts a, Shorts b) {
  return {std::int16_t(a.first + b.first), std::int16_t(a.second + b.second)};
}
inline Shorts clamp_from_zero(Shorts v, std::int16_t top) {
  return {std::clamp<std::int16_t>(v.first, 0, top), std::clamp<std::int16_t>(v.second, 0, top)};
}

inline Ints broadcast_int(std::int32_t x) { return x; }
inline Ints widen_shorts(const void* p) {
  std::int16_t value;
  std::memcpy(&value, p, sizeof value);
  return value;
}
inline Ints dot_pairs(Ints sum, Shorts a, Shorts b) {
  return sum + a.first * b.first + a.second * b.second;
}
inline std::int32_t sum_ints(Ints v) { return v; }
inline Vec to_floats(Ints v) { return float(v); }
// Each number is shifted right, and then held within the range of a byte.
template <int Shift>
inline void store_bytes(std::int8_t* p, Ints low, Ints high) {
  p[0] = std::int8_t(std::clamp(low >> Shift, -128, 127));
  p[1] = std::int8_t(std::clamp(high >> Shift, -128, 127));
}
