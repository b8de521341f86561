// A lattice in its most general form: first or second order, with all labels or a list of them at
// each token. The label N stands for the border of the sentence, so there are M = N + 1 in all.
#pragma once

#include "types.hpp"

namespace fasttag {

// Weights that belong to a feature and a history together. A history's code is j for the previous
// label, M + i for the one before it, or (2 + i) * M + j for both.
struct HistoryWeights {
  Sparse features;                 // of each token
  Sparse histories;                // of each feature: ascending codes, all of one kind
  const float* weights = nullptr;  // [entries of histories, N]
};

struct Trellis {
  int labels = 0, order = 1;
  Index sentences = 0;
  const Index* offsets = nullptr;
  // Token t has the ascending labels, and the scores, of list lists[t] of `candidates`; or else
  // all labels, with these emissions [T, N].
  Sparse candidates;
  const Id* lists = nullptr;
  const float* emissions = nullptr;
  // The scores of the next label after (i, j) are row contexts[i][j] of rows [R, M]. In first
  // order they are row j.
  const Id* contexts = nullptr;
  const float* rows = nullptr;
  const float* penalties = nullptr;  // optional [M, M], added from row to column
  Sparse pair_features;              // optional, as in Lattice
  const float* pair_weights = nullptr;
  // In place of rows: the log-softmax of these [T, N] plus the history's weights.
  const float* local_scores = nullptr;
  HistoryWeights history;

  Index tokens() const { return offsets[sentences]; }
};

// A state survives its token only if it passes all three rules.
struct Beam {
  Index width = 0;       // among this many best; 0 for any number
  double fraction = 1;   // among this share of the token's states
  double threshold = 0;  // at least this probability, relative to the best

  bool prunes() const { return width > 0 || fraction < 1 || threshold > 0; }
};

}  // namespace fasttag
