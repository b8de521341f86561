#include "prelude.hpp"

namespace fasttag::baseline {
constexpr const char* kName = "baseline";
#ifdef FASTTAG_X86
#include "../simd/sse2.hpp"
#else
#include "../simd/scalar.hpp"
#endif

#include "../kernels/all.hpp"
}  // namespace fasttag::baseline
