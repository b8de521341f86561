// The forward pass over a trellis, keeping only states that have a path. In second order
//   score[t][j, k] = emit[t][k] + max_i (score[t-1][i, j] + move(i, j)[k])
// and the states that share j form a group; in first order all states do. With `Summing`, max is
// log-sum-exp. Column 0 and the last column each hold one state, the border of the sentence.

struct State {
  float score;  // less the column's best
  Id slot;      // its label, as a place in the column's candidates
  Id group;     // the slot of the label before it; 0 in first order
};

class Columns {
 public:
  struct Column {
    Candidates candidates;
    Index first, last;  // its states, sorted by slot
  };

  explicit Columns(const Trellis& trellis) : trellis_(trellis), moves_(trellis) {}

  // Returns the score of the best path, or of all paths.
  template <bool Summing>
  double forward(Index sentence, const Beam& beam) {
    first_token_ = trellis_.offsets[sentence];
    length_ = trellis_.offsets[sentence + 1] - first_token_;
    if (states_.empty()) states_.resize(1024);
    states_[0] = {0, 0, 0};
    columns_.resize(length_ + 2);
    columns_[0] = {moves_.border(), 0, 1};
    double total = 0;
    for (Index c = 1; c <= length_ + 1 && std::isfinite(total); ++c) {
      columns_[c].candidates = c > length_ ? moves_.border() : moves_.candidates(token(c));
      if (columns_[c].candidates.count == 0) return -kInfinity;
      total += fill<Summing>(c, beam);
    }
    return total;
  }

  Index length() const { return length_; }
  const Column& column(Index c) const { return columns_[c]; }
  const State& state(Index s) const { return states_[s]; }
  bool grouped(Index c) const { return trellis_.order == 2 && c <= length_; }

  // The moves into column c from state s of the column before it.
  FASTTAG_INLINE const float* moves_from(Index c, Index s) {
    return moves_.after(token(c), label_two_before(c, s), label_before(c, s));
  }

  // out = the score of state s plus its moves to the candidates of column c, as a padded row.
  FASTTAG_INLINE void reach(Index c, Index s, float* out) {
    const Candidates& next = columns_[c].candidates;
    const float* row = moves_from(c, s);
    const Index stride = padded(next.count);
    if (has_all_labels(c)) {
      pad_row(row, next.count, -kInfinity, out);
    } else {
      store(out + stride - kLanes, broadcast(-kInfinity));
      for (int k = 0; k < next.count; ++k) out[k] = row[next.labels[k]];
    }
    subtract(out, stride, -states_[s].score);
  }

  // The states that lead to state s of column c.
  std::pair<Index, Index> sources(Index c, Index s) const {
    Index first = columns_[c - 1].first;
    if (!grouped(c)) return {first, columns_[c - 1].last};
    while (states_[first].slot != states_[s].group) ++first;
    return {first, end_of_group(c, first)};
  }

  FASTTAG_INLINE Index end_of_group(Index c, Index first) const {
    const Index end = columns_[c - 1].last;
    if (!grouped(c)) return end;
    Index last = first + 1;
    while (last < end && states_[last].slot == states_[first].slot) ++last;
    return last;
  }

  // out = log sum exp over the states [first, last) of what they reach; `block` keeps those rows.
  void sum_group(Index c, Index first, Index last, Scratch& block, float* out) {
    const Index stride = padded(columns_[c].candidates.count);
    pace_.spend((last - first) * stride);
    float* rows = block.resize((last - first) * stride);
    for (Index s = first; s < last; ++s) reach(c, s, rows + (s - first) * stride);
    for (Index k = 0; k < stride; k += kLanes) {
      Vec top = broadcast(-kInfinity), sum = broadcast(0);
      for (Index r = 0; r < last - first; ++r) top = max(top, load(rows + r * stride + k));
      const Vec base = max(top, broadcast(-kLargest));
      for (Index r = 0; r < last - first; ++r) {
        const Vec share = floored_exp(sub(load(rows + r * stride + k), base));
        store(rows + r * stride + k, share);
        sum = add(sum, share);
      }
      float sums[kLanes];
      store(sums, sum);
      store(out + k, top);
      const Index used = std::min<Index>(kLanes, columns_[c].candidates.count - k);
      for (Index lane = 0; lane < used; ++lane) out[k + lane] += std::log(sums[lane]);
      for (Index r = 0; r < last - first; ++r) {
        for (Index lane = 0; lane < used; ++lane) rows[r * stride + k + lane] /= sums[lane];
      }
    }
  }

 private:
  static constexpr float kLargest = std::numeric_limits<float>::max();

  Index token(Index c) const { return c > length_ ? -1 : first_token_ + c - 1; }
  Id label_before(Index c, Index s) const {
    return columns_[c - 1].candidates.labels[states_[s].slot];
  }
  Id label_two_before(Index c, Index s) const {
    if (trellis_.order == 1 || c == 1) return trellis_.labels;
    return columns_[c - 2].candidates.labels[states_[s].group];
  }
  bool has_all_labels(Index c) const {
    return c <= length_ && columns_[c].candidates.count == trellis_.labels;
  }

  FASTTAG_INLINE void max_group(Index c, Index first, Index last, float* out) {
    const Candidates next = columns_[c].candidates;
    pace_.spend((last - first) * next.count);
    const bool dense = has_all_labels(c);
    if (dense && moves_.are_in_table() && next.count >= kLanes) {
      return max_of_table_rows(c, first, last, out);
    }
    for (Index k = 0; k < next.count; k += kLanes) store(out + k, broadcast(-kInfinity));
    for (Index s = first; s < last; ++s) {
      const float* row = moves_from(c, s);
      const float score = states_[s].score;
      if (dense) {
        for (Index k = 0; k < next.count; k += kLanes) {
          const int lanes = int(std::min<Index>(kLanes, next.count - k));
          const Vec move =
              lanes == kLanes ? load(row + k) : load_first(row + k, lanes, broadcast(0));
          store(out + k, max(load(out + k), add(move, broadcast(score))));
        }
      } else {
        for (int k = 0; k < next.count; ++k) out[k] = std::max(out[k], score + row[next.labels[k]]);
      }
    }
  }

  // Rows of a table stay where they are, so the maxima can stay in registers.
  FASTTAG_INLINE void max_of_table_rows(Index c, Index first, Index last, float* out) {
    for_each_block<4>(trellis_.labels, [&](auto vectors, Index start, int columns) {
      // The last vector may overlap the one before it.
      const Index tail = start + columns - kLanes;
      const auto place = [&](int v) { return v + 1 < vectors ? start + v * kLanes : tail; };
      Vec best[vectors];
      for (int v = 0; v < vectors; ++v) best[v] = broadcast(-kInfinity);
      for (Index s = first; s < last; ++s) {
        const float* row = moves_.table_row(label_two_before(c, s), label_before(c, s));
        const Vec score = broadcast(states_[s].score);
        for (int v = 0; v < vectors; ++v) best[v] = max(best[v], add(load(row + place(v)), score));
      }
      if (columns % kLanes) store(out + start + (vectors - 1) * kLanes, broadcast(-kInfinity));
      for (int v = 0; v < vectors; ++v) store(out + place(v), best[v]);
    });
  }

  // Makes the states of column c, and returns the best score, which is taken out of them.
  template <bool Summing>
  FASTTAG_INLINE float fill(Index c, const Beam& beam) {
    const Column before = columns_[c - 1];
    const Candidates next = columns_[c].candidates;
    const Index stride = padded(next.count);
    const Index most =
        grouped(c) ? std::min<Index>(before.candidates.count, before.last - before.first) : 1;
    float* grid = grid_.resize(most * stride);
    if (Index(groups_.size()) < most) groups_.resize(most);
    Index groups = 0;
    for (Index first = before.first, last; first < before.last; first = last, ++groups) {
      last = end_of_group(c, first);
      groups_[groups] = grouped(c) ? states_[first].slot : 0;
      if (Summing) {
        sum_group(c, first, last, block_, grid + groups * stride);
      } else {
        max_group(c, first, last, grid + groups * stride);
      }
    }
    float* tops = tops_.resize(stride);  // each label's best score
    pad_row(next.scores, next.count, -kInfinity, tops);
    for (Index k = 0; k < stride; k += kLanes) {
      Vec best = broadcast(-kInfinity);
      for (float* cells = grid + k; cells < grid + groups * stride; cells += stride) {
        store(cells, add(load(cells), load(tops + k)));
        best = max(load(cells), best);
      }
      store(tops + k, best);
    }
    const float top = row_max(tops, stride);
    columns_[c].first = columns_[c].last = before.last;
    if (!std::isfinite(top)) return top;
    subtract(tops, stride, top);
    const Index width = width_at(c, beam);
    const float threshold = beam.threshold > 0 ? float(std::log(beam.threshold)) : -kLargest;
    list_states(c, groups, top, std::max(threshold, nth_largest_bound(tops, next.count, width)));
    keep_best(columns_[c], width);
    return top;
  }

  Index width_at(Index c, const Beam& beam) const {
    const Index groups = grouped(c) ? columns_[c - 1].candidates.count : 1;
    Index width = columns_[c].candidates.count * groups;
    if (beam.fraction < 1) {
      width = std::max<Index>(1, Index(std::ceil(beam.fraction * double(width) - 1e-9)));
    }
    return beam.width ? std::min(width, beam.width) : width;
  }

  // Those of the grid that come within `floor` of the top.
  FASTTAG_INLINE void list_states(Index c, Index groups, float top, float floor) {
    Column& column = columns_[c];
    const Index stride = padded(column.candidates.count);
    const std::size_t room = column.first + groups * stride + 1;
    if (states_.size() < room) states_.resize(room + room / 2);
    State* last = &states_[column.first];
    for (Index start = 0; start < stride; start += 64) {
      std::uint64_t slots = 0;
      for (Index k = start; k < std::min(start + 64, stride); k += kLanes) {
        slots |= std::uint64_t(not_less(load(tops_.data() + k), broadcast(floor))) << (k - start);
      }
      for (; slots; slots &= slots - 1) {
        const Id slot = Id(start) + lowest_bit(slots);
        for (Index g = 0; g < groups; ++g) {
          const float score = grid_.data()[g * stride + slot] - top;
          *last = {score, slot, groups_[g]};
          last += score >= floor;
        }
      }
    }
    column.last = last - states_.data();
  }

  // Of states with equal scores, the first ones stay.
  FASTTAG_INLINE void keep_best(Column& column, Index width) {
    const Index count = column.last - column.first;
    if (count <= width) return;
    State* states = &states_[column.first];
    float* scores = ranked_.resize(count + kRankedAtOnce);
    for (Index s = 0; s < count; ++s) scores[s] = states[s].score;
    const float cutoff = nth_largest(scores, count, width);
    Index ties = width, kept = 0;
    for (Index s = 0; s < count; ++s) ties -= scores[s] > cutoff;
    for (Index s = 0; s < count; ++s) {
      const State state = states[s];
      const bool is_tie = state.score == cutoff;
      states[kept] = state;
      kept += (state.score > cutoff) | (is_tie & (ties > 0));
      ties -= is_tie;
    }
    column.last = column.first + kept;
  }

  const Trellis& trellis_;
  Moves moves_;
  Pace pace_;
  Index first_token_ = 0, length_ = 0;
  std::vector<Column> columns_;
  std::vector<State> states_;
  std::vector<Id> groups_;
  Scratch grid_, block_, tops_, ranked_;
};
