// Hides a random share of a sentence's features.

class Dropout {
 public:
  Dropout(float share, std::uint64_t seed)
      : threshold_(std::uint32_t(share * 4294967296.0)), state_(seed) {}

  // The result lasts until the next call.
  Sparse kept(const Sparse& all, Index first, Index length) {
    const std::size_t most = all.starts[first + length] - all.starts[first] + 1;
    if (ids_.size() < most) ids_.resize(most), values_.resize(most);
    starts_.resize(length + 1);
    // Local copies stay in registers.
    std::uint64_t state = state_;
    const std::uint32_t threshold = threshold_;
    const Sparse from = all;
    Id* ids = ids_.data();
    Index count = 0;
    for (Index t = 0; t < length; ++t) {
      for (Index k = from.starts[first + t], stop = from.starts[first + t + 1]; k < stop; ++k) {
        ids[count] = from.ids[k];
        if (from.values) values_[count] = from.values[k];
        // Knuth's 64-bit linear congruential generator, of which only the high bits are used.
        state = state * 6364136223846793005u + 1442695040888963407u;
        count += std::uint32_t(state >> 32) >= threshold;
      }
      starts_[t + 1] = count;
    }
    state_ = state;
    return {length, starts_.data(), ids_.data(), all.values ? values_.data() : nullptr};
  }

 private:
  const std::uint32_t threshold_;
  std::uint64_t state_;
  std::vector<Index> starts_;
  std::vector<Id> ids_;
  std::vector<float> values_;
};
