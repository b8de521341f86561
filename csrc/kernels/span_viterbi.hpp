// Viterbi for the labels B, E, I, O and S of many types, in time linear in the number of types.
// Only B and I of its own type lead to an I or an E. The other labels, the "openings", follow
// any "closed" label: O, an E or an S. With k the best of those, i loses every opening j unless
//   best[i] + max_j (trans[i][j] - trans[k][j]) >= best[k]
// and after most tokens that leaves just O. As with SureLabels, it gives up wherever rounding
// could change the answer.

class SpanViterbi {
 public:
  // Label N stands for the border of the sentence.
  SpanViterbi(int n, const double* transitions, const double* start, const double* end)
      : n_(n), types_(n / 4), stride_(padded(types_)) {
    const auto move = [&](Index i, Index j) {
      return i == n_ ? start[j] : j == n_ ? end[i] : transitions[i * n_ + j];
    };
    applies_ = n_ % 4 == 1 && types_ > 0 && types_ <= kMostTypes;
    for (Index i = 0; applies_ && i <= n_; ++i) {
      for (Index j = 0; j < n_ + (i < n_); ++j) {
        const bool is_legal = is_closed(i) ? !continues(j) : continues(j) && type(i) == type(j);
        applies_ &= is_legal ? std::fabs(move(i, j)) < kLargestScore : move(i, j) == -kInfinity;
      }
    }
    if (!applies_) return;
    for (Index i = 0; i <= n_; ++i) {
      for (Index j = 0; j <= n_; ++j) moves_.push_back(i + j < 2 * n_ ? float(move(i, j)) : 0);
    }
    fill_tables();
  }

  bool applies() const { return applies_; }

  // False if the sentence needs the whole search. It reads a vector past the last emission.
  bool solve(const float* emissions, Index length, Id* path) {
    if (length == 0) return true;
    if (Index(steps_.size()) < length) steps_.resize(length);
    best_.resize(length * 4 * stride_);
    const auto go = [&](auto stride) { return forward(emissions, length, stride); };
    return with_stride(stride_, go) && trace_back(length, path);
  }

 private:
  static constexpr Index kMostTypes = 31;  // so that the closed labels have a bit each
  static constexpr float kLargestScore = 128, kMargin = 0.005f;
  // A token's row has a padded part for each role, in this order. Among the labels, O precedes S.
  enum Role { kBegin, kEnd, kInside, kSingle };
  static constexpr int kOutsideBit = 63, kFirstSingleBit = 32;
  static constexpr std::uint64_t kOnlyOutside = std::uint64_t(1) << kOutsideBit;

  struct Step {
    float outside;          // the best score of O
    std::uint64_t hopeful;  // a bit for each closed label that may precede an opening
  };

  Index outside() const { return 3 * types_; }
  Index label(Index role, Index type) const { return role * types_ + (role == kSingle) + type; }
  Index type(Index label) const { return label % types_; }  // of a B, an E or an I
  bool is_closed(Index label) const { return label >= outside() || label / types_ == kEnd; }
  bool continues(Index label) const { return label >= types_ && label < outside(); }
  float move(Index i, Index j) const { return moves_[i * (n_ + 1) + j]; }

  // Each of these tables has the shape of a token's row.
  float* table(Scratch& tables, Index number) { return tables.data() + number * 4 * stride_; }

  void fill_tables() {
    const Index size = 4 * stride_;
    std::fill_n(inner_moves_.resize(size), size, -kInfinity);
    for (Scratch* tables : {&openings_, &leads_}) {
      std::fill_n(tables->resize((n_ + 1) * size), (n_ + 1) * size, -kInfinity);
    }
    outside_leads_.resize(n_ + 1);
    for (Index x = 0; x < types_; ++x) {
      float* inner = inner_moves_.data() + x;
      inner[0] = move(label(kBegin, x), label(kInside, x));
      inner[stride_] = move(label(kInside, x), label(kInside, x));
      inner[2 * stride_] = move(label(kBegin, x), label(kEnd, x));
      inner[3 * stride_] = move(label(kInside, x), label(kEnd, x));
    }
    for (Index k = 0; k <= n_; ++k) {
      if (!is_closed(k)) continue;
      outside_leads_[k] = lead(outside(), k);
      for (Index x = 0; x < types_; ++x) {
        for (const Role role : {kBegin, kSingle}) {
          table(openings_, k)[role * stride_ + x] = move(k, label(role, x));
        }
        for (const Role role : {kEnd, kSingle}) {
          table(leads_, k)[role * stride_ + x] = lead(label(role, x), k);
        }
      }
    }
  }

  // The maximum in the rule above, and the margin.
  float lead(Index i, Index k) const {
    float most = -kInfinity;
    for (Index j = 0; j <= n_; ++j) {
      if (!continues(j)) most = std::max(most, move(i, j) - move(k, j));
    }
    return most + kMargin;
  }

  // The Es and Ss whose scores, with `leads` added, are not below `least`.
  template <class Stride>
  FASTTAG_INLINE std::uint64_t reaching(const float* row, const float* leads, float least,
                                        Stride stride) const {
    std::uint64_t bits = 0;
    for (Index x = 0; x < stride; x += kLanes) {
      for (const Index role : {kEnd, kSingle}) {
        const Index at = role * stride + x;
        const Vec score = leads ? add(load(row + at), load(leads + at)) : load(row + at);
        const Index shift = (role == kSingle) * kFirstSingleBit + x;
        bits |= std::uint64_t(not_less(score, broadcast(least))) << shift;
      }
    }
    const std::uint64_t real = (std::uint64_t(1) << types_) - 1;  // the padding may hold NaN
    return bits & (real | real << kFirstSingleBit);
  }

  struct Closed {
    Index label;
    float score;
  };

  FASTTAG_INLINE Closed closed_at(int bit, const float* row, float outside_score) const {
    if (bit == kOutsideBit) return {outside(), outside_score};
    const Index role = bit < kFirstSingleBit ? kEnd : kSingle, x = bit % kFirstSingleBit;
    return {label(role, x), row[role * stride_ + x]};
  }

  // Sets the step's hopeful labels, and gives the best closed label.
  template <class Stride>
  FASTTAG_INLINE Closed choose_hopeful(const float* row, Step& step, Stride stride) {
    step.hopeful = kOnlyOutside;
    Closed best{outside(), step.outside};
    const std::uint64_t rivals = reaching(row, table(leads_, outside()), step.outside, stride);
    if (!rivals) return best;
    Vec tops = broadcast(step.outside);
    for (Index x = 0; x < stride; x += kLanes) {
      tops = max(tops, max(load(row + kEnd * stride + x), load(row + kSingle * stride + x)));
    }
    const std::uint64_t leaders = reaching(row, nullptr, max_lane(tops), stride) & rivals;
    best = closed_at(lowest_bit(leaders | kOnlyOutside), row, step.outside);
    step.hopeful = reaching(row, table(leads_, best.label), best.score, stride);
    if (!(step.outside + outside_leads_[best.label] < best.score)) step.hopeful |= kOnlyOutside;
    return best;
  }

  // Each row counts from the best closed label of the row before it.
  template <class Stride>
  bool forward(const float* emit, Index length, Stride stride) {
    const float* inner = inner_moves_.data();
    const float* earlier = table(leads_, n_);  // whose Bs and Is are minus infinity
    const Index types = types_, o = outside();
    Vec sums = broadcast(0), largest = broadcast(0);
    Closed best{n_, 0};
    for (Index t = 0; t < length; ++t, emit += n_) {
      float* row = best_.data() + t * 4 * stride;
      const float* opening = table(openings_, best.label);
      float to_outside = move(best.label, o);
      if (t && (steps_[t - 1].hopeful & (steps_[t - 1].hopeful - 1))) {
        to_outside = best_openings(earlier, steps_[t - 1], best.score, row, stride);
        opening = row;
      }
      for (Index x = 0; x < stride; x += kLanes) {
        const Vec begin = load(emit + x), end = load(emit + kEnd * types + x);
        const Vec inside = load(emit + kInside * types + x), single = load(emit + o + 1 + x);
        const Vec begun = sub(load(earlier + x), broadcast(best.score));
        const Vec went_on = sub(load(earlier + kInside * stride + x), broadcast(best.score));
        const auto way = [&](Index at) {
          return max(add(begun, load(inner + at)), add(went_on, load(inner + stride + at)));
        };
        store(row + x, add(begin, load(opening + x)));
        store(row + kSingle * stride + x, add(single, load(opening + kSingle * stride + x)));
        store(row + kInside * stride + x, add(inside, way(x)));
        store(row + kEnd * stride + x, add(end, way(2 * stride + x)));
        sums = add(sums, add(add(begin, end), add(inside, single)));
        largest = max(largest, max(max(begin, end), max(inside, single)));
      }
      if (!(std::fabs(emit[o]) < kLargestScore)) return false;
      steps_[t].outside = emit[o] + to_outside;
      best = choose_hopeful(row, steps_[t], stride);
      if (!(std::fabs(best.score) < 4 * kLargestScore)) return false;
      earlier = row;
    }
    return std::isfinite(sum_lanes(sums)) && max_lane(largest) < kLargestScore;
  }

  // Writes the best ways into the Bs and Ss to `row`, and gives that into O.
  template <class Stride>
  FASTTAG_INLINE float best_openings(const float* earlier, const Step& step, float top, float* row,
                                     Stride stride) {
    float to_outside = -kInfinity;
    std::fill_n(row, Index(stride), -kInfinity);
    std::fill_n(row + kSingle * stride, Index(stride), -kInfinity);
    for (std::uint64_t bits = step.hopeful; bits; bits &= bits - 1) {
      const Closed from = closed_at(lowest_bit(bits), earlier, step.outside);
      const float* opening = table(openings_, from.label);
      for (Index x = 0; x < stride; x += kLanes) {
        for (const Index at : {x, kSingle * stride + x}) {
          const Vec way = add(broadcast(from.score - top), load(opening + at));
          store(row + at, max(load(row + at), way));
        }
      }
      to_outside = std::max(to_outside, from.score - top + move(from.label, outside()));
    }
    return to_outside;
  }

  bool trace_back(Index length, Id* path) {
    Index after = n_;
    for (Index t = length - 1; t >= 0; --t) {
      const float* row = best_.data() + t * 4 * stride_;
      Closed best{outside(), -kInfinity};
      float second = -kInfinity;
      const auto offer = [&](Closed from) {
        const float score = from.score + move(from.label, after);
        second = std::max(second, std::min(score, best.score));
        if (score > best.score) best = {from.label, score};
      };
      if (continues(after)) {
        const Index x = after - types_ * (after < 2 * types_ ? kEnd : kInside);
        for (const Index role : {kBegin, kInside}) offer({label(role, x), row[role * stride_ + x]});
      } else if (steps_[t].hopeful == kOnlyOutside) {
        best.score = 0;
      } else {
        for (std::uint64_t bits = steps_[t].hopeful; bits; bits &= bits - 1) {
          offer(closed_at(lowest_bit(bits), row, steps_[t].outside));
        }
      }
      if (!(second < best.score - kMargin)) return false;
      after = best.label;
      path[t] = Id(after);
    }
    return true;
  }

  const Index n_, types_, stride_;
  bool applies_;
  std::vector<float> moves_;  // [N + 1][N + 1]
  Scratch inner_moves_;       // from B to I, I to I, B to E and I to E
  Scratch openings_;          // for each closed label, its moves to the Bs and Ss
  Scratch leads_;             // for each closed label, the leads of the Es and Ss over it
  std::vector<float> outside_leads_;
  Scratch best_;
  std::vector<Step> steps_;
};
