#include "ngrams.hpp"

#include <algorithm>
#include <cmath>

#include "parallel.hpp"
#include "platform.hpp"

namespace fasttag {

Ngrams::Ngrams(Index nodes, Id words, const Id* parents, const Id* last_words, float* scores,
               const float* backoffs, Id start_word, Id end_word)
    : unigrams_(words), links_(nodes), end_word_(end_word) {
  constexpr Index kAhead = 16;
  while ((Index(1) << (64 - shift_)) < 2 * (nodes - words)) --shift_;
  slots_.reserve(std::size_t(1) << (64 - shift_));
  prefer_huge_pages(slots_.data(), slots_.capacity() * sizeof(Slot));
  slots_.resize(std::size_t(1) << (64 - shift_));
  std::vector<bool> has_children(nodes);
  for (Index node = 1; node < nodes; ++node) has_children[parents[node]] = true;
  for (Index node = 1; node < nodes; ++node) {
    const Index ahead = std::min(node + kAhead, nodes - 1);
    prefetch(&slots_[home(key_of(parents[ahead], last_words[ahead]))]);
    prefetch(&slots_[home(key_of(links_[parents[ahead]].shorter, last_words[ahead]))]);
    const Id parent = parents[node], word = last_words[node];
    const Step shorter = parent ? step(links_[parent].shorter, word) : Step{0, 0};
    if (std::isnan(scores[node])) scores[node] = links_[parent].backoff + shorter.score;
    links_[node] = {backoffs[node], shorter.state};
    const Step own{scores[node],
                   has_children[node] || backoffs[node] != 0 ? Id(node) : shorter.state};
    if (parent) {
      slots_[place(key_of(parent, word))] = {key_of(parent, word), own};
    } else {
      unigrams_[word] = own;
    }
  }
  start_ = unigrams_[start_word].state;
}

std::size_t Ngrams::place(std::uint64_t key) const {
  std::size_t at = home(key);
  while (slots_[at].key != key && slots_[at].key != 0) at = (at + 1) & (slots_.size() - 1);
  return at;
}

const Ngrams::Step* Ngrams::find(Id state, Id word) const {
  if (state == 0) return &unigrams_[word];
  const Slot& slot = slots_[place(key_of(state, word))];
  return slot.key ? &slot.step : nullptr;
}

Ngrams::Step Ngrams::step(Id state, Id word) const {
  for (float backoff = 0;; state = links_[state].shorter) {
    if (const Step* found = find(state, word)) return {backoff + found->score, found->state};
    backoff += links_[state].backoff;
  }
}

// Each look-up waits for memory, and needs the one before it. So several sentences take turns:
// each asks for its next slot, and reads it a round later.
void Ngrams::score_range(const Id* words, const Index* offsets, Index first, Index last,
                         float* out) const {
  constexpr int kTurns = 16;
  struct Reader {
    const Id *next, *end;
    float* out;
    Id state, word;
    float backoff;
  } readers[kTurns];
  const auto open = [&](Index s) {
    const Id *next = words + offsets[s], *end = words + offsets[s + 1];
    return Reader{next, end, out + offsets[s] + s, start_, next < end ? *next : end_word_, 0};
  };
  int busy = 0;
  while (busy < kTurns && first < last) readers[busy++] = open(first++);
  while (busy) {
    for (int k = 0; k < busy; ++k) {
      Reader& reader = readers[k];
      const Step* found = find(reader.state, reader.word);
      if (!found) {
        reader.backoff += links_[reader.state].backoff;
        if ((reader.state = links_[reader.state].shorter) == 0) found = &unigrams_[reader.word];
      }
      if (found) {
        *reader.out++ = reader.backoff + found->score;
        if (reader.next == reader.end) {
          reader = first < last ? open(first++) : readers[--busy];
        } else {
          reader.word = ++reader.next < reader.end ? *reader.next : end_word_;
          reader.state = found->state, reader.backoff = 0;
        }
      }
      prefetch(&slots_[home(key_of(reader.state, reader.word))]);
      prefetch(&links_[reader.state]);
    }
  }
}

void Ngrams::score(const Id* words, const Index* offsets, Index sentences, float* out,
                   int threads) const {
  Tasks tasks(offsets, sentences, /*grain=*/1 << 14);
  tasks.run(threads, [&] {
    for (Task task; tasks.take(task);) score_range(words, offsets, task.first, task.last, out);
  });
}

}  // namespace fasttag
