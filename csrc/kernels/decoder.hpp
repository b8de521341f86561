// Viterbi as an object that lasts between sentences.

class KeptViterbi : public Decoder {
 public:
  KeptViterbi(int n, const double* transitions, const double* start, const double* end)
      : transitions_(transitions, transitions + Index(n) * n),
        start_(start, start + n),
        end_(end, end + n),
        lattice_(bare(n)),
        solver_(lattice_.get()),
        spans_(n, transitions, start, end),
        sure_labels_(n, transitions, start, end) {}

  bool solve(const float* emissions, const Index* offsets, Index sentences, Id* path) override {
    bool is_finite = true;
    const auto search = [&](Index s) {
      const Index first = offsets[s] - offsets[0], length = offsets[s + 1] - offsets[s];
      const float* scores = emissions + first * lattice_.get().labels;
      is_finite &= std::isfinite(solver_.solve(lattice_.show(0, length, scores), path + first));
    };
    if (spans_.applies()) {
      for (Index s = 0; s < sentences; ++s) {
        const Index first = offsets[s] - offsets[0], length = offsets[s + 1] - offsets[s];
        const float* scores = emissions + first * lattice_.get().labels;
        if (!spans_.solve(scores, length, path + first)) search(s);
      }
    } else if (sure_labels_.applies_now()) {
      sure_labels_.solve(emissions, offsets, sentences, path, search);
    } else {
      for (Index s = 0; s < sentences; ++s) search(s);
    }
    return is_finite;
  }

 private:
  Lattice bare(int n) const {
    Lattice lattice;
    lattice.labels = n;
    lattice.transitions = transitions_.data();
    // Scores of 0 would only send the first and last token the slow way.
    const auto any = [](const std::vector<double>& scores) {
      return std::count(scores.begin(), scores.end(), 0.0) < Index(scores.size());
    };
    if (any(start_) || any(end_)) lattice.start = start_.data(), lattice.end = end_.data();
    return lattice;
  }

  const std::vector<double> transitions_, start_, end_;
  SentenceLattice lattice_;
  Viterbi solver_;
  SpanViterbi spans_;
  SureLabels sure_labels_;
};

inline std::unique_ptr<Decoder> new_decoder(int labels, const double* transitions,
                                            const double* start, const double* end) {
  return std::unique_ptr<Decoder>(new KeptViterbi(labels, transitions, start, end));
}
