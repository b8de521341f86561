// The n-th largest of some scores, for a beam. A heap would mispredict a branch for most scores.
// Counting how many reach each takes no branch.

constexpr int kRankedAtOnce = 16;

// The largest of these kRankedAtOnce that n of the scores reach, or else minus infinity.
FASTTAG_INLINE float largest_reached(const float* these, const float* scores, Index count,
                                     Index n) {
  Vec reached[kRankedAtOnce / kLanes], found = broadcast(-kInfinity);
  for (Vec& counts : reached) counts = broadcast(0);
  for (Index k = 0; k < count; ++k) {
    for (int v = 0; v < kRankedAtOnce / kLanes; ++v) {
      const Vec one =
          if_less(broadcast(scores[k]), load(these + v * kLanes), broadcast(0), broadcast(1));
      reached[v] = add(reached[v], one);
    }
  }
  for (int v = 0; v < kRankedAtOnce / kLanes; ++v) {
    const Vec own = load(these + v * kLanes);
    found = max(found, if_less(reached[v], broadcast(float(n)), broadcast(-kInfinity), own));
  }
  return max_lane(found);
}

// It may reorder the scores, which need room for kRankedAtOnce more.
FASTTAG_INLINE float nth_largest(float* scores, Index count, Index n) {
  if (count > 4 * kRankedAtOnce) {
    std::nth_element(scores, scores + n - 1, scores + count, std::greater<>());
    return scores[n - 1];
  }
  std::fill_n(scores + count, kRankedAtOnce, -kInfinity);
  float found = -kInfinity;
  for (Index k = 0; k < count; k += kRankedAtOnce) {
    found = std::max(found, largest_reached(scores + k, scores, count, n));
  }
  return found;
}

// At most the n-th largest of a padded row, and mostly close to it: that of a few parts' maxima.
FASTTAG_INLINE float nth_largest_bound(const float* row, Index count, Index n) {
  if (n >= count || n > kRankedAtOnce) return -kInfinity;
  float maxima[kRankedAtOnce];
  for (Index part = 0; part < kRankedAtOnce; part += kLanes) {
    Vec best = broadcast(-kInfinity);
    for (Index k = part; k < count; k += kRankedAtOnce) best = max(best, load(row + k));
    store(maxima + part, best);
  }
  return largest_reached(maxima, maxima, kRankedAtOnce, n);
}
