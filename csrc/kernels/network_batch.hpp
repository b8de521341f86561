// A few sentences for one step of a network's training, with dropout applied.

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  // From 0 up to 1. Knuth's linear congruential generator, of which only the high bits are used.
  float next() {
    state_ = state_ * 6364136223846793005u + 1442695040888963407u;
    return float(state_ >> 40) / float(1 << 24);
  }

 private:
  std::uint64_t state_;
};

// Rows of factors that hide a share of a layer's units. They are cut from one random stock.
class UnitDropout {
 public:
  UnitDropout(float share, Index units, std::uint64_t seed)
      : random_(seed), factors_(kStarts + units) {
    for (float& factor : factors_) factor = random_.next() < share ? 0 : 1 / (1 - share);
    kept_ = 1 / (1 - share);
  }

  const float* next() { return factors_.data() + Index(random_.next() * kStarts); }
  float kept_factor() const { return kept_; }

 private:
  static constexpr Index kStarts = 4096;
  Random random_;
  std::vector<float> factors_;
  float kept_;
};

struct NetworkBatch {
  std::vector<Index> sentences;  // their numbers in the whole set
  std::vector<Index> starts{0};  // of each token's features
  std::vector<Id> ids;
  std::vector<Id> vector_ids;
  // Each token's row among the codes, where rows of zeros separate the sentences. Its window
  // starts at the row `windows[t]`.
  std::vector<Index> windows;

  Index tokens() const { return Index(windows.size()); }
  Sparse features() const { return {tokens(), starts.data(), ids.data(), nullptr}; }

  void clear() {
    sentences.clear();
    starts.resize(1);
    vector_ids.clear();
    windows.clear();
  }

  void add(const NetworkSet& data, Index sentence, float dropout, float vector_dropout,
           Random& random) {
    const Index first = data.offsets[sentence], last = data.offsets[sentence + 1];
    const Sparse& all = data.features;
    Index count = starts.back();
    ids.resize(count + all.starts[last] - all.starts[first] + 1);
    for (Index t = first; t < last; ++t) {
      // One draw for the token hides its rare features together, as a new word would lack them.
      const float novelty = random.next();
      for (Index k = all.starts[t]; k < all.starts[t + 1]; ++k) {
        const Id id = ids[count] = all.ids[k];
        const bool is_known = !data.rarities || data.rarities[id] <= novelty;
        count += is_known & (random.next() >= dropout);
      }
      starts.push_back(count);
      const bool shows_vector = data.vector_ids && random.next() >= vector_dropout;
      vector_ids.push_back(shows_vector ? data.vector_ids[t] : -1);
      windows.push_back(tokens() + kWindowReach * Index(sentences.size()));
    }
    sentences.push_back(sentence);
  }
};
