// What the integer network of network.hpp computes once for each distinct word.

// No word may list more than 256 rows, whose sum fits 16 bits.
FASTTAG_INLINE void sum_embeddings(const IntegerNetwork& net, const Id* ids, Index count,
                                   std::int16_t* code, std::int8_t* direct) {
  const Index code_size = net.code, width = code_size + net.direct;
  const std::int16_t zeros[kIntegerBlock] = {};
  for (Index first = 0; first < width; first += kIntegerBlock) {
    constexpr Index kVectors = kIntegerBlock / kShorts;
    Shorts sums[kVectors];
    for (Index v = 0; v < kVectors; ++v) sums[v] = load_shorts(zeros);
    for (Index k = 0; k < count; ++k) {
      const std::int8_t* row = net.embeddings + ids[k] * width + first;
      for (Index v = 0; v < kVectors; ++v)
        sums[v] = add_shorts(sums[v], load_bytes(row + v * kShorts));
    }
    for (Index v = 0; v < kVectors; ++v) {
      const Index j = first + v * kShorts;
      if (first < code_size) {
        store_shorts(code + j, clamp_from_zero(sums[v], kLargestUnit));
      } else {
        store_shorts(direct + 2 * (j - code_size), sums[v]);
      }
    }
  }
}

// Two thirds of a code are zeros, so only the pairs that hold anything are multiplied.
struct SparseCode {
  std::int16_t values[kLargestCode];
  std::uint8_t places[kLargestCode / 2 + 1];  // where each of those pairs starts
  int count;

  FASTTAG_INLINE void list_pairs(Index size) {
    int listed = 0;
    for (Index k = 0; k < size; k += 2) {
      std::int32_t pair;
      std::memcpy(&pair, values + k, sizeof pair);
      places[listed] = std::uint8_t(k);
      listed += pair != 0;
    }
    count = listed;
  }
};

// A strip of a record's columns, whose sums fill the registers. 5H is a multiple of its width.
constexpr Index kStripVectors = 10, kStrip = kStripVectors * kLanes;

template <std::size_t... V>
FASTTAG_INLINE void multiply_strip(const SparseCode& code, const std::int16_t* weights, Index width,
                                   std::int8_t* out, std::index_sequence<V...>) {
  const Ints half = broadcast_int(1 << (kWindowShift - 1));
  Ints lows[] = {(void(V), half)...}, highs[] = {(void(V), half)...};
  for (int k = 0; k < code.count; ++k) {
    const Shorts pair = broadcast_pair(code.values + code.places[k]);
    const std::int16_t* row = weights + code.places[k] * width;
    ((lows[V] = dot_pairs(lows[V], pair, load_shorts(row + 2 * V * kShorts))), ...);
    ((highs[V] = dot_pairs(highs[V], pair, load_shorts(row + (2 * V + 1) * kShorts))), ...);
  }
  (store_bytes<kWindowShift>(out + V * kShorts, lows[V], highs[V]), ...);
}

inline void word_records(const IntegerNetwork& net, const Sparse& words, std::int8_t* records) {
  constexpr Index kWordsAtOnce = 16;
  const Index size = net.record_size(), places = kWindow * net.hidden;
  const Index width = net.code + net.direct, last_entry = words.starts[words.count];
  Index asked = words.starts[0];
  const auto ask_for_rows = [&](Index count) {
    for (const Index last = std::min(asked + count, last_entry); asked < last; ++asked) {
      prefetch(net.embeddings + words.ids[asked] * width);
      prefetch(net.embeddings + (words.ids[asked] + 1) * width - 1);
    }
  };
  SparseCode codes[kWordsAtOnce];
  ask_for_rows(words.starts[std::min(kWordsAtOnce, words.count)] - asked);
  for (Index first = 0; first < words.count; first += kWordsAtOnce) {
    const Index count = std::min(kWordsAtOnce, words.count - first);
    const Index* starts = words.starts + first;
    std::int8_t* out = records + first * size;
    for (Index i = 0; i < count; ++i) {
      sum_embeddings(net, words.ids + starts[i], starts[i + 1] - starts[i], codes[i].values,
                     out + i * size + places);
    }
    for (Index i = 0; i < count; ++i) codes[i].list_pairs(net.code);
    // The next words' rows arrive a few at a time, while these words are multiplied.
    const Index share = (starts[count] - starts[0]) * kStrip / (places * count) + 2;
    for (Index j = 0; j < places; j += kStrip) {
      for (Index i = 0; i < count; ++i) {
        ask_for_rows(share);
        multiply_strip(codes[i], net.window + 2 * j, places, out + i * size + j,
                       std::make_index_sequence<kStripVectors / 2>());
      }
    }
  }
}
