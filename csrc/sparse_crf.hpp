// A CRF for many labels. Its weights belong to units: the N labels, the border of the sentence, and
// then the parts that composite labels share. U is the number of units.
#pragma once

#include "types.hpp"

namespace fasttag {

// A label's score is the sum, over a token's features, of its own weight and those of its parts.
struct SparseScorer {
  int labels = 0, units = 0;
  Sparse rows;   // of each feature: ascending units, with weights
  Sparse parts;  // of each label, and of the border
};

// A token keeps its `most` best labels, of those within `gap` of the best.
struct Pruning {
  int most;
  float gap;
};

// A move scores transitions[j][k], plus the same for each part of j and each part of k. In second
// order it also scores triples[histories[heads[i]][heads[j]]][heads[k]], where row 0 stays 0.
struct SparseCrfState {
  SparseScorer scorer;
  Pruning pruning;
  float *weights, *weight_squares;           // the values of scorer.rows; [features]
  double *transitions, *transition_squares;  // [U, U]; no squares: transitions stay fixed
  int head_count;                            // H
  const Id *heads, *histories;               // [N + 1], [H, H]; null in first order
  float *triples, *triple_squares;           // [rows, H]
};

}  // namespace fasttag
