// What the integer network of network.hpp computes for each token. Its sums are exact, and so
// alike on every processor.

// `Units` is the size of the hidden layer: a number, or a constant with which the loops unroll.
template <class Units>
class TokenScorer {
 public:
  TokenScorer(Units units, const IntegerNetwork& net, const std::int8_t* records)
      : units_(units), net_(net), records_(records), size_(net.record_size()) {}

  void score(const Id* ids, const Index* offsets, Index sentences, float* scores) {
    const Index end = offsets[sentences], most = std::min(kMostTokens, kMostSums / units_);
    for (Index t = offsets[0]; t < std::min(offsets[0] + most + kWindowReach, end); ++t) {
      ask_for(record(ids[t]), size_);
    }
    for (Index first = offsets[0]; first < end; first += most, scores += most * net_.labels) {
      const Index count = std::min(most, end - first);
      for (Index t = first; t < first + count;) {
        while (offsets[1] <= t) ++offsets;
        const Index last = std::min(offsets[1], first + count);
        sum_windows(ids, offsets[0], offsets[1], t, last, t - first);
        t = last;
      }
      pad_to_tile(hidden_, count, units_);
      // The next tokens' records arrive while these tokens are multiplied.
      for (Index i = 0; i < count; ++i) {
        coming_[i] = record(ids[std::min(first + most + kWindowReach + i, end - 1)]);
      }
      const bool last_is_alone = net_.labels % kLanes == 1;
      for_each_block<3>(net_.labels - last_is_alone, [&](auto vectors, Index j, int) {
        score_labels<vectors>(count, j, scores);
      });
      if (last_is_alone) score_last_label(count, scores);
    }
  }

 private:
  static constexpr Index kMostTokens = 32, kMostSums = kMostTokens * kMostUnits / 4;

  const std::int8_t* record(Id id) const { return records_ + (id + 1) * size_; }

  static FASTTAG_INLINE void ask_for(const std::int8_t* record, Index size) {
    for (Index at = 0; at < size; at += kCacheLine) prefetch(record + at);
  }

  // For the tokens [first, last) of the sentence [start, end). The first goes to `row`.
  FASTTAG_INLINE void sum_windows(const Id* ids, Index start, Index end, Index first, Index last,
                                  Index row) {
    const Units units = units_;
    const Index size = size_;
    const std::int8_t* zeros = records_;
    const std::int16_t* bias = net_.bias;
    const auto at = [=](Index t) {
      return t >= start && t < end ? zeros + (ids[t] + 1) * size : zeros;
    };
    const std::int8_t *two_before = at(first - 2), *before = at(first - 1);
    const std::int8_t *own = at(first), *after = at(first + 1);
    for (Index t = first; t < last; ++t, ++row) {
      const std::int8_t* two_after = at(t + 2);
      for (Index j = 0; j < units; j += kShorts) {
        Shorts sum = add_shorts(load_shorts(bias + j), load_bytes(two_before + j));
        sum = add_shorts(sum, load_bytes(before + units + j));
        sum = add_shorts(sum, load_bytes(own + 2 * units + j));
        sum = add_shorts(sum, load_bytes(after + 3 * units + j));
        sum = add_shorts(sum, load_bytes(two_after + 4 * units + j));
        store_shorts(hidden_ + row * units + j, clamp_from_zero(sum, kLargestUnit));
      }
      directs_[row] = own + kWindow * units;
      two_before = before;
      before = own;
      own = after;
      after = two_after;
    }
  }

  // The labels from `first` on.
  template <int Vectors>
  FASTTAG_NOINLINE void score_labels(Index count, Index first, float* scores) const {
    const Index n = net_.labels, ahead = first == 0 ? size_ : 0;
    const int last_lanes = int(std::min<Index>(kLanes, n - first - (Vectors - 1) * kLanes));
    const float *output_steps = net_.output_steps + first,
                *direct_steps = net_.direct_steps + first;
    const auto write = [=](const std::int8_t* direct, int v, Ints sums, float* out) {
      const Index j = v * kLanes;
      // Two roundings, since not every processor has a fused multiply-add.
      const Vec score = add(mul(to_floats(sums), load(output_steps + j)),
                            mul(to_floats(widen_shorts(direct + 2 * j)), load(direct_steps + j)));
      store_first(out + j, v + 1 < Vectors ? kLanes : last_lanes, score);
    };
    pair_product<Vectors>(hidden_, count, units_, net_.units, net_.outputs + 2 * first, net_.direct,
                          [=](Index i, const PairSums<Vectors>& sums) {
                            ask_for(coming_[i], ahead);
                            const std::int8_t* direct = directs_[i] + 2 * first;
                            float* out = scores + i * n + first;
                            write(direct, 0, sums.first, out);
                            if (Vectors > 1) write(direct, 1, sums.second, out);
                            if (Vectors > 2) write(direct, 2, sums.third, out);
                          });
  }

  // A label that would have a vector to itself, as the last of 17 would, is summed across the
  // lanes.
  void score_last_label(Index count, float* scores) const {
    const Index n = net_.labels;
    const float output_step = net_.output_steps[n - 1], direct_step = net_.direct_steps[n - 1];
    for (Index i = 0; i < count; ++i) {
      Ints sums = broadcast_int(0);
      for (Index j = 0; j < units_; j += kShorts) {
        const Shorts hidden = load_shorts(hidden_ + i * units_ + j);
        sums = dot_pairs(sums, hidden, load_shorts(net_.last_outputs + j));
      }
      std::int16_t direct;
      std::memcpy(&direct, directs_[i] + 2 * (n - 1), sizeof direct);
      scores[i * n + n - 1] = float(sum_ints(sums)) * output_step + float(direct) * direct_step;
    }
  }

  const Units units_;
  const IntegerNetwork net_;
  const std::int8_t* const records_;
  const Index size_;
  const std::int8_t *directs_[kMostTokens], *coming_[kMostTokens];
  alignas(kCacheLine) std::int16_t hidden_[kMostSums + kTileRows * kMostUnits];
};

// Token t's record is number ids[t] + 1. Record 0 holds zeros, and stands outside the sentences.
inline void token_scores(const IntegerNetwork& net, const std::int8_t* records, const Id* ids,
                         const Index* offsets, Index sentences, float* scores) {
  const std::integral_constant<Index, 64> usual;
  if (net.hidden == usual) {
    TokenScorer(usual, net, records).score(ids, offsets, sentences, scores);
  } else {
    TokenScorer(net.hidden, net, records).score(ids, offsets, sentences, scores);
  }
}
