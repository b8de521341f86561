// Arithmetic on vectors of millions of weights, for L-BFGS. Memory is the limit, so each kernel
// works through all its vectors block by block and reads each of them once.

constexpr Index kFloatsPerBlock = 512;
constexpr Index kFloatsPerTask = 1 << 16;

// out[a][b] = left[a] · right[b]
inline void dot_products(const std::vector<const float*>& left,
                         const std::vector<const float*>& right, Index size, double* out,
                         int threads) {
  const Index cells = Index(left.size() * right.size());
  Tasks tasks(size, kFloatsPerTask);
  std::vector<double> sums(tasks.count() * cells);
  tasks.run(threads, [&] {
    std::vector<double> local(cells);
    for (Task task; tasks.take(task);) {
      std::fill(local.begin(), local.end(), 0.0);
      for (Index first = task.first; first < task.last; first += kFloatsPerBlock) {
        const Index count = std::min(kFloatsPerBlock, task.last - first);
        double* sum = local.data();
        for (const float* a : left) {
          for (const float* b : right) *sum++ += dot(a + first, b + first, count);
        }
      }
      std::copy(local.begin(), local.end(), sums.begin() + task.index * cells);
    }
  });
  std::fill_n(out, cells, 0.0);
  for (Index k = 0; k < tasks.count() * cells; ++k) out[k % cells] += sums[k];
}

// out = sum_a factors[a] * vectors[a]. `out` may be one of the vectors.
inline void mix_vectors(const std::vector<const float*>& vectors, const double* factors, Index size,
                        float* out, int threads) {
  const std::vector<float> narrow(factors, factors + vectors.size());
  Tasks tasks(size, kFloatsPerTask);
  tasks.run(threads, [&] {
    const Vec zero = broadcast(0);
    for (Task task; tasks.take(task);) {
      for (Index j = task.first; j < task.last; j += kLanes) {
        const int n = int(std::min<Index>(kLanes, task.last - j));
        Vec sum = zero;
        for (std::size_t a = 0; a < vectors.size(); ++a) {
          const Vec x = n == kLanes ? load(vectors[a] + j) : load_first(vectors[a] + j, n, zero);
          sum = mul_add(broadcast(narrow[a]), x, sum);
        }
        n == kLanes ? store(out + j, sum) : store_first(out + j, n, sum);
      }
    }
  });
}
