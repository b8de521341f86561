// A lattice that shows one sentence of a larger set at a time, with emissions made for it.

class SentenceLattice {
 public:
  explicit SentenceLattice(const Lattice& whole)
      : lattice_(whole), pair_starts_(whole.pair_features.starts) {
    lattice_.sentences = 1;
    lattice_.offsets = offsets_;
    lattice_.wide_emissions = nullptr;
  }

  SentenceLattice(const TrainingSet& data, int labels, const double* transitions,
                  const float* pair_weights)
      : SentenceLattice(without_emissions(data, labels, transitions, pair_weights)) {}

  SentenceLattice(const SentenceLattice&) = delete;

  const Lattice& get() const { return lattice_; }

  // `first` counts in `pair_starts`, which by default are those of the whole set.
  Chain show(Index first, Index length, const float* emissions,
             const Index* pair_starts = nullptr) {
    offsets_[1] = length;
    lattice_.emissions = emissions;
    if (pair_starts_)
      lattice_.pair_features.starts = (pair_starts ? pair_starts : pair_starts_) + first;
    return Chain(lattice_, 0);
  }

 private:
  static Lattice without_emissions(const TrainingSet& data, int labels, const double* transitions,
                                   const float* pair_weights) {
    Lattice lattice;
    lattice.labels = labels;
    lattice.transitions = transitions;
    lattice.pair_features = data.pair_features;
    lattice.pair_weights = pair_weights;
    return lattice;
  }

  Index offsets_[2] = {0, 0};
  Lattice lattice_;
  const Index* pair_starts_;
};
