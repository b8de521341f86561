// Traces the best path of a long sentence back through Viterbi's rows, whose transitions must be
// the same at every token. Each step waits for the one before it, so the two halves of a piece are
// traced together. The lower half starts from a guess, and is then traced again from the right
// label until the two paths meet, which they soon do.

// Scores drift away from 0 as they add up, and float32 loses the differences between them.
constexpr Index kRecentreEvery = 8;

template <class Emission, class Stride>
struct LongTrace {
  static constexpr Index kHalf = 64;

  const Emission* emissions;  // the sentence's
  const double* transitions;
  const float *rows, *columns;
  Index n;
  Stride stride;

  // The label before `after`, which is that of token t. That is not the last token.
  FASTTAG_INLINE Id step(Index t, Id after) const {
    const float *row = rows + (t - 1) * stride, *column = columns + after * stride;
    if (t % kRecentreEvery == 0) return argmax_of_sum(row, column, stride);
    return first_reaching(row, column, stride, float(emissions[t * n + after]),
                          row[stride + after]);
  }

  FASTTAG_INLINE void ask_for(Index first, Index tokens) const {
    const char* start = reinterpret_cast<const char*>(emissions + first * n);
    const Index size = tokens * n * Index(sizeof(Emission));
    for (Index at = 0; at < size; at += kCacheLine) prefetch(start + at);
  }

  // Goes on from path[last], and adds the scores of the tokens after the first to `score`.
  FASTTAG_NOINLINE double trace(Index last, double score, Id* __restrict path) const {
    Pace pace;
    while (last > 0) {
      const Index half = std::min(kHalf, last / 2), middle = last - half;
      const Index first = half ? middle - half : 0;
      const float* guesses = rows + middle * stride;
      Id upper = path[last], lower = Id(std::max_element(guesses, guesses + n) - guesses);
      for (Index k = 0; k < half; ++k) {
        ask_for(std::max<Index>(0, first - 2 * k - 1), 2);
        upper = path[last - k - 1] = step(last - k, upper);
        lower = path[middle - k - 1] = step(middle - k, lower);
      }
      for (Index t = middle; t > first; --t) {
        const Id label = step(t, path[t]);
        if (half && label == path[t - 1]) break;
        path[t - 1] = label;
      }
      pace.spend((last - first) * n);
      for (; last > first; --last) {
        score += emissions[last * n + path[last]] + transitions[path[last - 1] * n + path[last]];
      }
    }
    return score;
  }
};
