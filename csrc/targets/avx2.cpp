#include "prelude.hpp"

#ifdef FASTTAG_X86
FASTTAG_BEGIN_TARGET("avx2,fma")
namespace fasttag::avx2 {
constexpr const char* kName = "avx2";
#include "../simd/avx2.hpp"

#include "../kernels/all.hpp"
}  // namespace fasttag::avx2
FASTTAG_END_TARGET
#endif
