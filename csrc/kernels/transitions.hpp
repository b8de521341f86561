// A lattice's transitions as padded float matrices, less their maximum: as scores, or
// exponentiated. Without pair features all tokens share one matrix, and select() does nothing.

class Transitions {
 public:
  enum Form { kScores, kFactors };

  Transitions(const Lattice& lattice, Form form)
      : lattice_(lattice), form_(form), n_(lattice.labels), stride_(padded(n_)) {
    const float fill = form == kScores ? -kInfinity : 0;
    std::fill_n(rows_.resize(n_ * stride_), n_ * stride_, fill);
    std::fill_n(columns_.resize(n_ * stride_), n_ * stride_, fill);
    shared_.resize(n_ * n_);
    summed_.resize(padded(n_ * n_));
    reload();
  }

  // Reads the lattice's shared matrix again.
  void reload() {
    shared_top_ = *std::max_element(lattice_.transitions, lattice_.transitions + n_ * n_);
    if (shared_top_ == -kInfinity) shared_top_ = 0;
    for (Index k = 0; k < n_ * n_; ++k) {
      shared_.data()[k] = float(lattice_.transitions[k] - shared_top_);
    }
    if (!varies()) build(0, 0);
  }

  bool varies() const { return lattice_.pair_features.starts != nullptr; }

  // Makes the matrix the one that leads into `token`. Every dense pass calls this for each token.
  FASTTAG_INLINE void select(Index token) {
    pace_.spend(n_ * n_);
    if (varies()) {
      build(lattice_.pair_features.starts[token], lattice_.pair_features.starts[token + 1]);
    }
  }

  const float* rows() const { return rows_.data(); }        // [from][to]
  const float* columns() const { return columns_.data(); }  // [to][from]
  double taken() const { return taken_; }

 private:
  void build(Index first_entry, Index last_entry) {
    const Index cells = n_ * n_;
    float* sum = summed_.data();
    pad_row(shared_.data(), cells, -kInfinity, sum);
    for (Index k = first_entry; k < last_entry; ++k) {
      add_scaled(sum, lattice_.pair_weights + lattice_.pair_features.ids[k] * cells, cells, 1);
    }
    float top = row_max(sum, padded(cells));
    if (top == -kInfinity) top = 0;
    subtract(sum, padded(cells), top);
    taken_ = shared_top_ + top;
    if (form_ == kFactors) exponentiate(sum, padded(cells));
    for (Index i = 0; i < n_; ++i) {
      pad_row(sum + i * n_, n_, form_ == kScores ? -kInfinity : 0, rows_.data() + i * stride_);
      for (Index j = 0; j < n_; ++j) columns_.data()[j * stride_ + i] = sum[i * n_ + j];
    }
  }

  const Lattice& lattice_;
  const Form form_;
  const Index n_, stride_;
  Scratch shared_, summed_, rows_, columns_;
  Pace pace_;
  double shared_top_ = 0, taken_ = 0;
};
