// Beginnings that use the same words and end in the same state have the same future, so only the
// best of them is kept: about 2^n states in place of n! orders.
#include <algorithm>
#include <array>
#include <tuple>

#include "interrupt.hpp"
#include "word_graph.hpp"

namespace fasttag {
namespace {

struct Beginning {
  std::array<std::uint64_t, kLargestBag / 64> used;
  Id state;
  double gain;  // over the words' unigram scores, so that a beam does not favour common words
  Index before, place;

  bool has(Index k) const { return used[k / 64] >> (k % 64) & 1; }
};

void recombine(std::vector<Beginning>& level, Index beam) {
  std::sort(level.begin(), level.end(), [](const Beginning& a, const Beginning& b) {
    return std::tie(a.used, a.state, b.gain, a.before) <
           std::tie(b.used, b.state, a.gain, b.before);
  });
  const auto same = [](const Beginning& a, const Beginning& b) {
    return a.used == b.used && a.state == b.state;
  };
  level.erase(std::unique(level.begin(), level.end(), same), level.end());
  std::stable_sort(level.begin(), level.end(),
                   [](const auto& a, const auto& b) { return a.gain > b.gain; });
  if (beam && Index(level.size()) > beam) level.resize(beam);
  level.shrink_to_fit();
}

}  // namespace

std::vector<Index> best_order(const Ngrams& model, const std::vector<Id>& words, Index beam) {
  const Index n = Index(words.size());
  Pace pace;
  std::vector<Index> twin(n, -1);  // of equal words, the earlier goes first
  for (Index k = 0; k < n; ++k) {
    for (Index j = 0; j < k; ++j) twin[k] = words[j] == words[k] ? j : twin[k];
  }
  std::vector<std::vector<Beginning>> levels(n + 1);
  levels[0].push_back({{}, model.start(), 0, -1, -1});
  for (Index size = 1; size <= n; ++size) {
    for (Index b = 0; b < Index(levels[size - 1].size()); ++b) {
      pace.spend(16 * n);
      const Beginning& from = levels[size - 1][b];
      for (Index k = 0; k < n; ++k) {
        if (from.has(k) || (twin[k] >= 0 && !from.has(twin[k]))) continue;
        const Ngrams::Step step = model.step(from.state, words[k]);
        Beginning next{from.used, step.state,
                       from.gain + step.score - model.step(0, words[k]).score, b, k};
        next.used[k / 64] |= std::uint64_t(1) << (k % 64);
        if (size == n) next.gain += model.step(step.state, model.end_word()).score;
        levels[size].push_back(next);
      }
    }
    recombine(levels[size], beam);
  }
  std::vector<Index> order(n);
  for (Index size = n, b = 0; size > 0; b = levels[size][b].before, --size)
    order[size - 1] = levels[size][b].place;
  return order;
}

}  // namespace fasttag
