#include "prelude.hpp"

#ifdef FASTTAG_ARM
namespace fasttag::neon {
constexpr const char* kName = "neon";
#include "../simd/neon.hpp"

#include "../kernels/all.hpp"
}  // namespace fasttag::neon
#endif
