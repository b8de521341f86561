// Prints how many floats a second this core can add and then take the maximum of, in registers.
#include <algorithm>
#include <chrono>
#include <cstdio>

#if defined(__AVX512F__)
#include <immintrin.h>
using Vec = __m512;
Vec maximum(Vec a, Vec b) { return _mm512_max_ps(a, b); }
#elif defined(__AVX__)
#include <immintrin.h>
using Vec = __m256;
Vec maximum(Vec a, Vec b) { return _mm256_max_ps(a, b); }
#else
#include <arm_neon.h>
using Vec = float32x4_t;
Vec maximum(Vec a, Vec b) { return vmaxq_f32(a, b); }
#endif

int main(int count, char**) {
  constexpr int kChains = 14, kRounds = 1 << 22;
  const Vec step = Vec{} + float(count);
  Vec chains[kChains];
  for (int k = 0; k < kChains; ++k) chains[k] = step * float(k);
  double least = 1e9;
  for (int run = 0; run < 20; ++run) {
    const auto start = std::chrono::steady_clock::now();
    for (int round = 0; round < kRounds; ++round) {
      for (Vec& chain : chains) chain = maximum(chain + step, step);
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    least = std::min(least, taken.count());
  }
  for (const Vec& chain : chains) least += chain[0] < 0;  // so that the work is not optimised away
  std::printf("%g\n", double(kChains) * kRounds * sizeof(Vec) / sizeof(float) / least);
}
