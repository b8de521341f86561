// The plain views that kernels work on. They own nothing; all arrays are row-major and unpadded.
// N is the number of labels and T the number of tokens.
#pragma once

#include <cstdint>
#include <limits>

namespace fasttag {

using Index = std::int64_t;
using Id = std::int32_t;

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

// A sparse matrix: item i lists ids[starts[i]..starts[i + 1]), each with a value.
struct Sparse {
  Index count = 0;
  const Index* starts = nullptr;  // [count + 1]; null if the matrix is absent
  const Id* ids = nullptr;
  const float* values = nullptr;  // null means all 1
};

// Log-space scores for sentences laid end to end. Minus infinity forbids.
struct Lattice {
  int labels = 0;
  Index sentences = 0;
  const Index* offsets = nullptr;          // [sentences + 1]
  const float* emissions = nullptr;        // [T, N], or null if the next is given
  const double* wide_emissions = nullptr;  // [T, N]
  const double* transitions = nullptr;     // [N, N], from row to column
  const double* start = nullptr;           // [N] or null
  const double* end = nullptr;             // [N] or null
  // Optional: each token lists [N, N] matrices that are added to the transitions into it.
  Sparse pair_features;
  const float* pair_weights = nullptr;

  Index tokens() const { return offsets[sentences]; }
};

// What is known of the right labels. Any part may be null.
struct Supervision {
  const Id* gold;          // [T]; a negative k means any label of label_sets[~k]
  const bool* label_sets;  // [sets, N]
  const float* weights;    // [sentences]
};

// Derivatives of the negative log-likelihood.
struct Gradient {
  double* losses;       // [sentences]
  float* emissions;     // [T, N]
  double* transitions;  // [N, N]
  float* pairs;         // [T, N, N], by the transitions into each token; null if not wanted
};

// Labelled sentences as feature ids.
struct TrainingSet : Supervision {
  Index sentences;
  const Index* offsets;
  Sparse features, pair_features;
};

// A CRF's weights, and the summed squared gradient of each of their rows.
struct AdaGradState {
  int labels;
  float *weights, *weight_squares;            // [F, N], [F]
  double *transitions, *transition_squares;   // [N, N], [N]; no squares: transitions stay fixed
  float *pair_weights, *pair_weight_squares;  // [G, N, N], [G]
};

struct AdaGradPass {
  const Index* order;  // the sentences to visit
  Index count;
  float first_rate, last_rate;
  float dropout;
  float tolerance;  // a token whose gold label lacks less probability than this is not updated
  std::uint64_t seed;
  const float* costs;  // optional [gold, N], added to the emissions: the margin to be learned
};

// A CRF's weights as one vector: states, pairs, transitions. The arrays after it may be null.
struct MarginState {
  int labels;
  Index pairs_at, transitions_at;
  float* weights;
  const bool* active;
  float *timed_sums, *variances;
  float* budgets;  // [sentences]
};

struct MarginPass {
  const Index* order;
  Index count;
  double clock;
  bool learn_transitions, fixed_step;
  double error_power, damping, largest_step;
};

}  // namespace fasttag
