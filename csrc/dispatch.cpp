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
bool has_avx512() { return system_saves(0xE6) && cpu_reports(7, 1, 16); }
#elif defined(FASTTAG_X86)
bool has_avx2() { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }
bool has_avx512() { return __builtin_cpu_supports("avx512f"); }
#endif

}  // namespace

std::vector<const Kernels*> usable_kernels() {
  std::vector<const Kernels*> usable{&baseline::kKernels};
#if defined(FASTTAG_X86)
  if (has_avx2()) usable.push_back(&avx2::kKernels);
  if (has_avx2() && has_avx512()) usable.push_back(&avx512::kKernels);
#elif defined(FASTTAG_ARM)
  usable.push_back(&neon::kKernels);
#endif
  return usable;
}

}  // namespace fasttag
