// Checks the kernels without Python: under ThreadSanitizer, and for another processor under qemu.
// Each result must match enumeration or a plain loop, and have the same bits on one thread and
// three.
#include "../../csrc/kernels.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <random>

using namespace fasttag;

namespace {

int failures = 0;
std::mt19937 generator(0);

void expect(bool holds, const Kernels& kernels, const char* what, int n) {
  if (!holds) std::printf("FAILED: %s, %s, %d labels\n", kernels.name, what, n);
  failures += !holds;
}

bool near(double a, double b) { return std::fabs(a - b) < 1e-3; }

template <class T>
std::vector<T> noise(Index count) {
  std::vector<T> values(count);
  for (T& value : values) value = T(std::normal_distribution<>()(generator));
  return values;
}

constexpr Index kLength = 3, kSentences = 1500, kTokens = kLength * kSentences;

struct Enumerated {
  double best = -kInfinity, total = 0;
  std::vector<double> first;  // the marginals of the first token
};

Enumerated enumerate(int n, const std::function<double(int, int, int)>& score) {
  Enumerated all;
  all.first.resize(n);
  for (int cell = 0; cell < n * n * n; ++cell) {
    const double own = score(cell / n / n, cell / n % n, cell % n);
    all.best = std::max(all.best, own);
    all.total += std::exp(own);
    all.first[cell / n / n] += std::exp(own);
  }
  for (double& share : all.first) share /= all.total;
  return all;
}

struct Results {
  std::vector<Id> path = std::vector<Id>(kTokens);
  std::vector<double> best = std::vector<double>(kSentences), log_z = best;
  std::vector<float> marginals;

  explicit Results(int n) : marginals(kTokens * n) {}
  bool operator==(const Results& other) const {
    return path == other.path && best == other.best && log_z == other.log_z &&
           marginals == other.marginals;
  }
};

void compare(const Kernels& kernels, const char* what, int n,
             const std::function<double(int, int, int)>& score,
             const std::function<void(Results&, int)>& run) {
  Results one(n), three(n);
  run(one, 1), run(three, 3);
  const Enumerated all = enumerate(n, score);
  const bool best =
      near(one.best[0], all.best) && near(score(one.path[0], one.path[1], one.path[2]), all.best);
  const bool sums = near(one.log_z[0], std::log(all.total)) &&
                    std::equal(all.first.begin(), all.first.end(), one.marginals.begin(), near);
  expect(best && sums && one == three, kernels, what, n);
}

std::vector<Index> multiples(Index step, Index count) {
  std::vector<Index> values;
  for (Index k = 0; k <= count; ++k) values.push_back(k * step);
  return values;
}

void check_first_order(const Kernels& kernels, int n) {
  const auto emit = noise<float>(kTokens * n);
  const auto moves = noise<double>(n * n);
  const auto offsets = multiples(kLength, kSentences);
  Lattice lattice;
  lattice.labels = n, lattice.sentences = kSentences, lattice.offsets = offsets.data();
  lattice.emissions = emit.data(), lattice.transitions = moves.data();
  const auto score = [&](int i, int j, int k) {
    return emit[i] + emit[n + j] + emit[2 * n + k] + moves[i * n + j] + moves[j * n + k];
  };
  compare(kernels, "first order", n, score, [&](Results& out, int threads) {
    kernels.viterbi(lattice, out.path.data(), out.best.data(), threads);
    kernels.forward_backward(lattice, out.marginals.data(), out.log_z.data(), threads);
  });
  compare(kernels, "gradient", n, score, [&](Results& out, int threads) {
    std::vector<double> by_move(n * n);
    kernels.viterbi(lattice, out.path.data(), out.best.data(), threads);
    kernels.crf_gradient(
        lattice, {}, {out.log_z.data(), out.marginals.data(), by_move.data(), nullptr}, threads);
  });
}

void check_second_order(const Kernels& kernels, int n) {
  const int m = n + 1;
  const auto emit = noise<float>(kTokens * n), rows = noise<float>(m * m * m);
  const auto offsets = multiples(kLength, kSentences), numbers = multiples(1, m * m);
  const std::vector<Id> contexts(numbers.begin(), numbers.end());
  Trellis trellis;
  trellis.labels = n, trellis.order = 2, trellis.sentences = kSentences,
  trellis.offsets = offsets.data();
  trellis.emissions = emit.data(), trellis.contexts = contexts.data(), trellis.rows = rows.data();
  const auto move = [&](int i, int j, int k) { return rows[(i * m + j) * m + k]; };
  const auto score = [&](int i, int j, int k) {
    return emit[i] + emit[n + j] + emit[2 * n + k] + move(n, n, i) + move(n, i, j) + move(i, j, k) +
           move(j, k, n);
  };
  for (const bool dense : {true, false}) {
    compare(kernels, dense ? "viterbi2" : "best paths", n, score, [&](Results& out, int threads) {
      if (dense) kernels.viterbi2(trellis, out.path.data(), out.best.data(), threads);
      if (!dense) kernels.best_paths(trellis, {}, 1, out.path.data(), out.best.data(), threads);
      kernels.trellis_marginals(trellis, out.marginals.data(), out.log_z.data(), threads);
    });
  }
}

void check_sums(const Kernels& kernels, int n) {
  const auto table = noise<float>(100 * n);
  const auto starts = multiples(5, kTokens);
  std::vector<Id> ids(5 * kTokens);
  for (Id& id : ids) id = Id(generator() % 100);
  std::vector<float> found(kTokens * n), plain(kTokens * n);
  kernels.sum_rows({kTokens, starts.data(), ids.data(), nullptr}, table.data(), n, false,
                   found.data(), 3);
  double square = 0, dot = 0;
  for (Index k = 0; k < 5 * kTokens * n; ++k)
    plain[k / n / 5 * n + k % n] += table[ids[k / n] * n + k % n];
  for (const float value : plain) square += value * value;
  kernels.dot_products({found.data()}, {plain.data()}, kTokens * n, &dot, 3);
  expect(found == plain && near(dot / square, 1), kernels, "sums", n);
}

template <class T>
std::vector<T> integers(Index count, int largest) {
  std::vector<T> values(count);
  for (T& value : values) value = T(int(generator() % (2 * largest + 1)) - largest);
  return values;
}

// With `extreme`, every sum is as large as it can be.
void check_integer_network(const Kernels& kernels, int n, bool extreme) {
  constexpr Index kUnits = 64, kWidth = 2 * kUnits, kPlaces = kWindow * kUnits, kWords = 41;
  auto embeddings = integers<std::int8_t>(kWords * kWidth, 127);
  auto window = integers<std::int16_t>(kUnits * kPlaces, 300);
  auto outputs = integers<std::int16_t>(kUnits * kUnits, 16000);
  auto bias = integers<std::int16_t>(kUnits, 100);
  if (extreme) {
    std::fill(embeddings.begin(), embeddings.end(), 127);
    std::fill(window.begin(), window.end(), 16391);
    std::fill(outputs.begin(), outputs.end(), -16391);
    std::fill(bias.begin(), bias.end(), 1412);
  }
  const auto weight = [](const std::vector<std::int16_t>& pairs, Index width, Index k, Index j) {
    return Index(pairs[(k / 2 * width + j) * 2 + k % 2]);
  };
  std::vector<std::int16_t> last_outputs;
  for (Index k = 0; k < kUnits; ++k) last_outputs.push_back(weight(outputs, kUnits, k, n - 1));
  const auto steps = noise<float>(kUnits);
  const IntegerNetwork net{kUnits,
                           kUnits,
                           kUnits,
                           n,
                           embeddings.data(),
                           window.data(),
                           bias.data(),
                           outputs.data(),
                           last_outputs.data(),
                           steps.data(),
                           steps.data()};

  // Word w lists row w again and again, and the one sentence holds each word once.
  const Index copies = extreme ? 256 : 3, offsets[] = {0, kWords};
  const auto starts = multiples(copies, kWords);
  std::vector<Id> rows, ids;
  for (Id w = 0; w < kWords; ++w) rows.insert(rows.end(), copies, w), ids.push_back(w);
  std::vector<std::int8_t> records((kWords + 1) * net.record_size());
  std::vector<float> found(kWords * n), plain;
  kernels.integers.word_records(net, {kWords, starts.data(), rows.data(), nullptr},
                                records.data() + net.record_size());
  kernels.integers.token_scores(net, records.data(), ids.data(), offsets, 1, found.data());

  const auto sum = [&](Index w, Index j) { return copies * embeddings[w * kWidth + j]; };
  const auto relu = [](Index x) { return std::clamp<Index>(x, 0, kLargestUnit); };
  for (Index t = 0; t < kWords; ++t) {
    std::vector<Index> hidden(bias.begin(), bias.end());
    for (Index j = 0; j < kPlaces; ++j) {
      const Index w = t + j / kUnits - kWindowReach;
      if (w < 0 || w >= kWords) continue;
      Index row = 1 << (kWindowShift - 1);
      for (Index k = 0; k < kUnits; ++k) row += relu(sum(w, k)) * weight(window, kPlaces, k, j);
      hidden[j % kUnits] += std::clamp<Index>(row >> kWindowShift, -128, 127);
    }
    for (Index j = 0; j < n; ++j) {
      Index score = 0;
      for (Index k = 0; k < kUnits; ++k) score += relu(hidden[k]) * weight(outputs, kUnits, k, j);
      const volatile float through_units = float(score) * steps[j];  // so that nothing is fused
      const volatile float direct = float(sum(t, kUnits + j)) * steps[j];
      plain.push_back(through_units + direct);
    }
  }
  expect(found == plain, kernels, "integer network", n);
}

// The decoder, which skips sure labels, and a long sentence, which is traced in halves.
void check_shortcuts(const Kernels& kernels, int n) {
  auto emit = noise<float>(kTokens * n + 16);
  for (float& score : emit) score *= 10;
  const auto moves = noise<double>(n * n);
  const std::vector<double> zeros(n);
  const auto offsets = multiples(30, kTokens / 30);
  Lattice lattice;
  lattice.labels = n, lattice.sentences = kTokens / 30, lattice.offsets = offsets.data();
  lattice.emissions = emit.data(), lattice.transitions = moves.data();
  Results whole(n), quick(n);
  kernels.viterbi(lattice, whole.path.data(), whole.best.data(), 1);
  const auto decoder = kernels.new_decoder(n, moves.data(), zeros.data(), zeros.data());
  const bool solved = decoder->solve(emit.data(), offsets.data(), kTokens / 30, quick.path.data());
  expect(solved && quick.path == whole.path, kernels, "sure labels", n);

  // As with spans: label 0 mostly leads, and some moves are illegal.
  auto spans = emit;
  auto legal = moves;
  for (Index t = 0; t < kTokens; ++t) spans[t * n] += t % 7 ? 30 : 0;
  for (int k = 2; k < n * n; k += 3) legal[k] = -kInfinity;
  legal[0] = 5;
  Lattice spanned = lattice;
  spanned.emissions = spans.data(), spanned.transitions = legal.data();
  kernels.viterbi(spanned, whole.path.data(), whole.best.data(), 1);
  kernels.new_decoder(n, legal.data(), zeros.data(), zeros.data())
      ->solve(spans.data(), offsets.data(), kTokens / 30, quick.path.data());
  expect(quick.path == whole.path, kernels, "sure outside", n);

  // The labels are the Bs, the Es, the Is, O and the Ss.
  if (const int types = n / 4; types && n % 4 == 1) {
    const auto is_open = [&](int i) { return i / types == 0 || i / types == 2; };
    const auto goes_on = [&](int j) { return j / types == 1 || j / types == 2; };
    std::vector<double> start(n), end(n);
    for (int k = 0; k < n * n; ++k) {
      const int i = k / n, j = k % n;
      const bool is_legal = is_open(i) ? goes_on(j) && i % types == j % types : !goes_on(j);
      legal[k] = is_legal ? moves[k] : -kInfinity;
      start[j] = goes_on(j) ? -kInfinity : moves[j];
      end[j] = is_open(j) ? -kInfinity : moves[n + j];
    }
    spans = emit;
    for (Index t = 0; t < kTokens; ++t) spans[t * n + 3 * types] += t % 7 > 3 ? 30 : 0;
    spanned.emissions = spans.data(), spanned.start = start.data(), spanned.end = end.data();
    kernels.viterbi(spanned, whole.path.data(), whole.best.data(), 1);
    kernels.new_decoder(n, legal.data(), start.data(), end.data())
        ->solve(spans.data(), offsets.data(), kTokens / 30, quick.path.data());
    expect(quick.path == whole.path, kernels, "spans", n);
  }

  const Index one_sentence[] = {0, kTokens};
  lattice.sentences = 1, lattice.offsets = one_sentence;
  kernels.viterbi(lattice, whole.path.data(), whole.best.data(), 1);
  std::vector<double> best(emit.begin(), emit.begin() + n);
  for (Index t = 1; t < kTokens; ++t) {
    std::vector<double> next(n, -kInfinity);
    for (int k = 0; k < n * n; ++k) {
      next[k % n] = std::max(next[k % n], best[k / n] + moves[k] + emit[t * n + k % n]);
    }
    best = next;
  }
  expect(near(whole.best[0], *std::max_element(best.begin(), best.end())), kernels, "long", n);
}

}  // namespace

int main() {
  for (const Kernels* kernels : usable_kernels()) {
    for (const int n : {1, 3, 4, 9, 17, 45}) {
      check_first_order(*kernels, n);
      check_sums(*kernels, n);
      check_shortcuts(*kernels, n);
      for (const bool extreme : {false, true}) check_integer_network(*kernels, n, extreme);
      if (n < 10) check_second_order(*kernels, n);
    }
    check_shortcuts(*kernels, 73);
    std::printf("checked %s\n", kernels->name);
  }
  return failures > 0;
}
