// Each file in targets/ includes this inside its own namespace, after its vector operations.
// That is why the files here have no include guards and include nothing. Order matters.

#include "row_math.hpp"
#include "semiring.hpp"
#include "sum_rows.hpp"
#include "sentences.hpp"
#include "chain.hpp"
#include "transitions.hpp"
#include "long_trace.hpp"
#include "viterbi.hpp"
#include "log_space.hpp"
#include "forward_backward.hpp"
#include "sentence_lattice.hpp"
#include "sure_outside.hpp"
#include "span_viterbi.hpp"
#include "sure_labels.hpp"
#include "decoder.hpp"
#include "crf_gradient.hpp"
#include "dropout.hpp"
#include "adagrad.hpp"
#include "matrix_product.hpp"
#include "network_batch.hpp"
#include "network_gradient.hpp"
#include "network_training.hpp"
#include "pair_product.hpp"
#include "hashed_sums.hpp"
#include "word_records.hpp"
#include "token_scores.hpp"
#include "candidates.hpp"
#include "list_chain.hpp"
#include "sparse_adagrad.hpp"
#include "margin.hpp"
#include "long_vectors.hpp"
#include "moves.hpp"
#include "selection.hpp"
#include "columns.hpp"
#include "best_paths.hpp"
#include "trellis_marginals.hpp"
#include "list_viterbi2.hpp"
#include "viterbi2.hpp"

extern const Kernels kKernels;
const Kernels kKernels = {kName,
                          viterbi,
                          forward_backward,
                          crf_gradient,
                          sum_rows,
                          run_pass<AdaGrad>,
                          dot_products,
                          mix_vectors,
                          best_paths,
                          trellis_marginals,
                          viterbi2,
                          margin,
                          candidates,
                          run_pass<SparseAdaGrad>,
                          matrix_product,
                          network_gradient,
                          network_pass,
                          sum_slots,
                          sum_hashed,
                          new_decoder,
                          {word_records, token_scores}};
