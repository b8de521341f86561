// A back-off n-gram model as a machine of states. Scores are logarithms, in any one base.
//   score(w | h) = the n-gram's own if hw is listed, else backoff(h) + score(w | h less its first
//   word)
// A state is the longest end of the history that can still change a score.
#pragma once

#include <vector>

#include "types.hpp"

namespace fasttag {

class Ngrams {
 public:
  struct Step {
    float score;
    Id state;
  };

  // Node 0 is the empty history and node w + 1 is the word w; longer n-grams follow, by order.
  // A score of NaN is filled in by backing off.
  Ngrams(Index nodes, Id words, const Id* parents, const Id* last_words, float* scores,
         const float* backoffs, Id start_word, Id end_word);

  Id start() const { return start_; }
  Id end_word() const { return end_word_; }
  Step step(Id state, Id word) const;

  // Writes a score for each word and for each sentence's end: sentence s starts at offsets[s] + s.
  void score(const Id* words, const Index* offsets, Index sentences, float* out, int threads) const;

 private:
  struct Slot {
    std::uint64_t key = 0;  // 0 is free: only states above 0 have slots
    Step step{};
  };
  struct Link {
    float backoff;
    Id shorter;
  };

  static std::uint64_t key_of(Id state, Id word) {
    return std::uint64_t(state) << 32 | unsigned(word);
  }
  std::size_t home(std::uint64_t key) const { return key * 0x9E3779B97F4A7C15u >> shift_; }
  std::size_t place(std::uint64_t key) const;
  const Step* find(Id state, Id word) const;
  void score_range(const Id* words, const Index* offsets, Index first, Index last,
                   float* out) const;

  std::vector<Step> unigrams_;
  std::vector<Slot> slots_;
  std::vector<Link> links_;
  int shift_ = 63;
  Id start_ = 0, end_word_;
};

}  // namespace fasttag
