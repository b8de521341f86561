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
