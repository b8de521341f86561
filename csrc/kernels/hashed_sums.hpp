// sums[item][j] = sum_k weights[(keys[item][k] >> shift) + j], for a ranker's 64 lanes j.

inline void sum_hashed(const std::int8_t* weights, int shift, const std::uint64_t* keys,
                       Index items, Index count, std::int16_t* sums, Index sums_step) {
  constexpr Index kRankerLanes = 64, kVectors = kRankerLanes / kShorts, kAhead = 48;
  const std::int16_t zeros[kShorts] = {};
  const std::uint64_t* const end = keys + items * count;
  const auto fetch = [&](const std::uint64_t* key) {
    prefetch(weights + (*key >> shift));
    prefetch(weights + (*key >> shift) + kRankerLanes - 1);
  };
  for (Index k = 0; k < std::min(kAhead, items * count); ++k) fetch(keys + k);
  for (Index item = 0; item < items; ++item, sums += sums_step) {
    Shorts own[kVectors];
    for (Shorts& part : own) part = load_shorts(zeros);
    for (Index k = 0; k < count; ++k, ++keys) {
      if (end - keys > kAhead) fetch(keys + kAhead);
      const std::int8_t* row = weights + (*keys >> shift);
      for (Index v = 0; v < kVectors; ++v)
        own[v] = add_shorts(own[v], load_bytes(row + v * kShorts));
    }
    for (Index v = 0; v < kVectors; ++v) store_shorts(sums + v * kShorts, own[v]);
  }
}
