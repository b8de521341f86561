// Searches under an n-gram model of any order.
#pragma once

#include <vector>

#include "ngrams.hpp"

namespace fasttag {

// Positions are nodes and words are edges. Sentence s runs from offsets[s] to offsets[s + 1].
struct WordGraph {
  Index sentences;
  const Index* offsets;
  const Index* first_edges;  // [positions + 1]: the edges that leave each position
  const Index* ends;
  const Id* words;
  const float* scores;  // added to the model's; at most 0
};

struct Paths {
  std::vector<Index> sentences, offsets{0}, edges;  // of each path, the best of a sentence first
  std::vector<double> scores;
};

// Up to `count` paths a sentence. A position keeps only its `beam` best states, if that is not 0.
Paths viterbi_paths(const Ngrams& model, const WordGraph& graph, Index count, Index beam);
// The same paths, best first. It needs scores that never rise.
Paths dijkstra_paths(const Ngrams& model, const WordGraph& graph, Index count);

constexpr Index kLargestBag = 256;

// The likeliest order of the words, as their places in `words`. Exact if `beam` is 0.
std::vector<Index> best_order(const Ngrams& model, const std::vector<Id>& words, Index beam);

}  // namespace fasttag
