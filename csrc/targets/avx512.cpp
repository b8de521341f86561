#include "prelude.hpp"

#ifdef FASTTAG_X86
FASTTAG_BEGIN_TARGET("avx512f,avx512bw,avx2,fma")
namespace fasttag::avx512 {
constexpr const char* kName = "avx512";
#include "../simd/avx512.hpp"

#include "../kernels/all.hpp"
}  // namespace fasttag::avx512
FASTTAG_END_TARGET
#endif
