// What differs between compilers and processors, apart from the vector operations.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#if defined(__x86_64__) || defined(_M_X64)
#define FASTTAG_X86 1
// GCC 12 warns about the deliberately undefined vectors inside its own AVX-512 header.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif
#elif defined(__aarch64__) || defined(_M_ARM64)
#define FASTTAG_ARM 1
#include <arm_neon.h>
#endif

#ifdef __linux__
#include <sys/mman.h>
#endif

#ifdef _MSC_VER
#include <intrin.h>
#define FASTTAG_INLINE __forceinline
#define FASTTAG_NOINLINE __declspec(noinline)
#else
#define FASTTAG_INLINE inline __attribute__((always_inline))
#define FASTTAG_NOINLINE __attribute__((noinline))
#endif

// An x86 register as 32-bit lanes. Given the intrinsics' own type, whose lanes have 64 bits, GCC
// keeps two copies of each sum in a loop.
#ifdef __GNUC__
#define FASTTAG_INT_LANES(Register) std::int32_t __attribute__((vector_size(sizeof(Register))))
#else
#define FASTTAG_INT_LANES(Register) Register
#endif

// Functions defined between BEGIN and END may use the named instructions. A compiler flag would
// do too much: the linker could hand that file's copy of a std:: template to the baseline code.
#define FASTTAG_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define FASTTAG_BEGIN_TARGET(name) \
  FASTTAG_PRAGMA(clang attribute push(__attribute__((target(name))), apply_to = function))
#define FASTTAG_END_TARGET FASTTAG_PRAGMA(clang attribute pop)
#elif defined(__GNUC__)
#define FASTTAG_BEGIN_TARGET(name) FASTTAG_PRAGMA(GCC push_options) FASTTAG_PRAGMA(GCC target(name))
#define FASTTAG_END_TARGET FASTTAG_PRAGMA(GCC pop_options)
#else
#define FASTTAG_BEGIN_TARGET(name)
#define FASTTAG_END_TARGET
#endif

namespace fasttag {

constexpr std::size_t kCacheLine = 64;

FASTTAG_INLINE void prefetch([[maybe_unused]] const void* address) {
#ifndef _MSC_VER
  __builtin_prefetch(address);
#endif
}

// For a large table that is read at random, before it is first written: fewer misses in the TLB.
inline void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] std::size_t size) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = 1 << 21;
  if (std::align(kHugePage, kHugePage, start, size))
    madvise(start, size / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

FASTTAG_INLINE int lowest_bit(std::uint64_t bits) {
#ifdef _MSC_VER
  unsigned long index;
  _BitScanForward64(&index, bits);
  return static_cast<int>(index);
#else
  return __builtin_ctzll(bits);
#endif
}

// The first of four keys that equals `key`, or 4. No branch depends on which it is.
FASTTAG_INLINE int position_in_four(const std::uint64_t* keys, std::uint64_t key) {
#ifdef FASTTAG_X86
  const __m128i wanted = _mm_set1_epi64x(static_cast<long long>(key));
  const auto* pairs = reinterpret_cast<const __m128i*>(keys);
  const __m128 a = _mm_castsi128_ps(_mm_cmpeq_epi32(_mm_loadu_si128(pairs), wanted));
  const __m128 b = _mm_castsi128_ps(_mm_cmpeq_epi32(_mm_loadu_si128(pairs + 1), wanted));
  const int equal =
      _mm_movemask_ps(_mm_and_ps(_mm_shuffle_ps(a, b, 0x88), _mm_shuffle_ps(a, b, 0xDD)));
#else
  int equal = 0;
  for (int k = 0; k < 4; ++k) equal |= (keys[k] == key) << k;
#endif
  return lowest_bit(equal | 16);
}

// While alive, this thread treats subnormal floats as zero. x86 is ~100 times slower on them.
class FlushSubnormals {
 public:
#ifdef FASTTAG_X86
  FlushSubnormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | 0x8040); }
  ~FlushSubnormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_;
#else
  FlushSubnormals() {}
#endif
};

// Uninitialised floats that start on a cache line. Growing it discards the contents.
class Scratch {
 public:
  float* resize(std::size_t count) {
    if (count > capacity_) {
      constexpr std::size_t slack = kCacheLine / sizeof(float);
      storage_.reset();
      storage_.reset(new float[count + slack]);
      const auto address = reinterpret_cast<std::uintptr_t>(storage_.get());
      data_ = storage_.get() + (kCacheLine - address % kCacheLine) / sizeof(float);
      capacity_ = count;
    }
    return data_;
  }
  float* data() const { return data_; }

 private:
  std::unique_ptr<float[]> storage_;
  float* data_ = nullptr;
  std::size_t capacity_ = 0;
};

}  // namespace fasttag
