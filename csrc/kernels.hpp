// The kernels of one instruction set, and the choice between the sets.
// A sentence's score is minus infinity if it has no path, and NaN if it holds NaN or +infinity.
#pragma once

#include <memory>
#include <vector>

#include "network.hpp"
#include "sparse_crf.hpp"
#include "trellis.hpp"
#include "types.hpp"

namespace fasttag {

// Viterbi for a few sentences a call, with the transitions prepared once.
struct Decoder {
  virtual ~Decoder() = default;
  // `emissions` and `path` start at token offsets[0], and 16 more floats may be read after the
  // emissions. Returns false if a sentence's score is not finite.
  virtual bool solve(const float* emissions, const Index* offsets, Index sentences, Id* path) = 0;
};

// Item i is the sum of the `count` rows that start at rows[i * step].
struct Slots {
  const float* const* rows;
  Index items, count, step;
};

struct IntegerKernels {
  void (*word_records)(const IntegerNetwork&, const Sparse& words, std::int8_t* records);
  void (*token_scores)(const IntegerNetwork&, const std::int8_t* records, const Id* ids,
                       const Index* offsets, Index sentences, float* scores);
};

struct Kernels {
  const char* name;
  void (*viterbi)(const Lattice&, Id* path, double* scores, int threads);
  void (*forward_backward)(const Lattice&, float* marginals, double* log_z, int threads);
  void (*crf_gradient)(const Lattice&, const Supervision&, const Gradient&, int threads);
  void (*sum_rows)(const Sparse&, const float* table, Index width, bool accumulate, float* out,
                   int threads);
  double (*adagrad)(const TrainingSet&, const AdaGradState&, const AdaGradPass&);
  void (*dot_products)(const std::vector<const float*>& left,
                       const std::vector<const float*>& right, Index size, double* out,
                       int threads);
  void (*mix_vectors)(const std::vector<const float*>& vectors, const double* factors, Index size,
                      float* out, int threads);
  void (*best_paths)(const Trellis&, const Beam&, Index count, Id* paths, double* scores,
                     int threads);
  void (*trellis_marginals)(const Trellis&, float* marginals, double* log_z, int threads);
  void (*viterbi2)(const Trellis&, Id* path, double* scores, int threads);
  void (*margin)(const TrainingSet&, const MarginState&, const MarginPass&, Id* errors,
                 float* violations);
  void (*candidates)(const SparseScorer&, const Sparse& features, const bool* allowed,
                     const Pruning&, Index* starts, Id* labels, float* scores);
  double (*sparse_adagrad)(const TrainingSet&, const SparseCrfState&, const AdaGradPass&);
  void (*matrix_product)(const Matrix&, const float* right, Index width, bool accumulate,
                         float* out);
  double (*network_gradient)(const NetworkSet&, const Network&, const NetworkGradient&);
  double (*network_pass)(const NetworkSet&, const Network&, const NetworkMemory&,
                         const AdaGradPass&, const NetworkRates&);
  // The rest are for callers that have small pieces of work, and loops of their own.
  void (*sum_slots)(const Slots&, Index width, float* out, Index out_step);
  void (*sum_hashed)(const std::int8_t* weights, int shift, const std::uint64_t* keys, Index items,
                     Index count, std::int16_t* sums, Index sums_step);
  std::unique_ptr<Decoder> (*new_decoder)(int labels, const double* transitions,
                                          const double* start, const double* end);
  IntegerKernels integers;
};

// The sets that this processor can run, slowest first.
std::vector<const Kernels*> usable_kernels();

}  // namespace fasttag
