#include "kernels.hpp"
#include "platform.hpp"

namespace fasttag {

namespace baseline {
extern const Kernels kKernels;
}
namespace avx2 {
extern const Kernels kKernels;
}
namespace avx512 {
extern const Kernels kKernels;
}
namespace avx512_vnni {
extern const IntegerKernels kIntegerKernels;
}
namespace neon {
extern const Kernels kKernels;
}

namespace {

#if defined(FASTTAG_X86) && defined(_MSC_VER)
bool cpu_reports(int leaf, int word, int bit) {
  int words[4];
  __cpuidex(words, leaf, 0);
  return (words[word] >> bit) & 1;
}
bool system_saves(unsigned registers) {
  return cpu_reports(1, 2, 27) && (_xgetbv(0) & registers) == registers;
}
bool has_avx2() { return system_saves(0x06) && cpu_reports(7, 1, 5) && cpu_reports(1, 2, 12); }
bool has_avx512() { return system_saves(0xE6) && cpu_reports(7, 1, 16) && cpu_reports(7, 1, 30); }
bool has_vnni() { return cpu_reports(7, 2, 11); }
#elif defined(FASTTAG_X86)
bool has_avx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }
bool has_avx512() {
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw");
}
bool has_vnni() { return __builtin_cpu_supports("avx512vnni"); }
#endif

#ifdef FASTTAG_X86
Kernels best_avx512() {
  Kernels kernels = avx512::kKernels;
  if (has_vnni()) kernels.integers = avx512_vnni::kIntegerKernels;
  return kernels;
}
#endif

}  // namespace

std::vector<const Kernels*> usable_kernels() {
  std::vector<const Kernels*> usable{&baseline::kKernels};
#if defined(FASTTAG_X86)
  if (has_avx2()) usable.push_back(&avx2::kKernels);
  static const Kernels widest = best_avx512();
  if (has_avx2() && has_avx512()) usable.push_back(&widest);
#elif defined(FASTTAG_ARM)
  usable.push_back(&neon::kKernels);
#endif
  return usable;
}

}  // namespace fasttag
