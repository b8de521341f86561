// VNNI speeds up the integer kernels alone, so only they are compiled for it.
#include "prelude.hpp"

#ifdef FASTTAG_X86
#define FASTTAG_VNNI 1
FASTTAG_BEGIN_TARGET("avx512vnni,avx512f,avx512bw,avx2,fma")
namespace fasttag::avx512_vnni {
#include "../simd/avx512.hpp"

#include "../kernels/row_math.hpp"
#include "../kernels/pair_product.hpp"
#include "../kernels/word_records.hpp"
#include "../kernels/token_scores.hpp"

extern const IntegerKernels kIntegerKernels;
const IntegerKernels kIntegerKernels = {word_records, token_scores};
}  // namespace fasttag::avx512_vnni
FASTTAG_END_TARGET
#endif
