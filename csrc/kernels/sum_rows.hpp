// out[i] = sum_k values[k] * table[ids[k]] over the entries k of item i.
// From weights it makes emissions; on the transposed matrix it makes the weights' gradient.

// Rows are scattered in memory, so the wait for them is the cost: ask for them this far ahead.
constexpr Index kRowsAhead = 24;

// Columns [0, Width vectors) of items [first, last); the final vector has only `tail` lanes.
template <int Width, bool Valued>
void sum_row_block(const Sparse& items, Index first, Index last, const float* table, Index width,
                   int tail, bool accumulate, float* out) {
  constexpr int kLast = (Width - 1) * kLanes;
  constexpr int kLineFloats = kCacheLine / sizeof(float);
  const Vec zero = broadcast(0);
  const Index final_entry = items.starts[last] - 1;
  const Id* ids = items.ids;
  const auto ask_for = [&](Index entry) {
    const float* ahead = table + ids[entry] * width;
    for (int j = 0; j <= kLast; j += kLineFloats) prefetch(ahead + j);
    prefetch(ahead + kLast + tail - 1);
  };
  for (Index k = items.starts[first], stop = std::min(k + kRowsAhead, final_entry + 1); k < stop;
       ++k)
    ask_for(k);
  for (Index i = first; i < last; ++i) {
    float* row = out + i * width;
    Vec sums[Width];
    for (int v = 0; v < Width - 1; ++v) sums[v] = accumulate ? load(row + v * kLanes) : zero;
    sums[Width - 1] = accumulate ? load_first(row + kLast, tail, zero) : zero;
    for (Index k = items.starts[i], stop = items.starts[i + 1]; k < stop; ++k) {
      ask_for(std::min(k + kRowsAhead, final_entry));
      const float* source = table + ids[k] * width;
      for (int v = 0; v < Width; ++v) {
        const Vec x =
            v < Width - 1 ? load(source + v * kLanes) : load_first(source + kLast, tail, zero);
        sums[v] = Valued ? mul_add(broadcast(items.values[k]), x, sums[v]) : add(sums[v], x);
      }
    }
    for (int v = 0; v < Width - 1; ++v) store(row + v * kLanes, sums[v]);
    store_first(row + kLast, tail, sums[Width - 1]);
  }
}

inline void sum_row_range(const Sparse& items, Index first, Index last, const float* table,
                          Index width, bool accumulate, float* out) {
  static constexpr decltype(&sum_row_block<1, false>) kBlocks[2][4] = {
      {sum_row_block<1, false>, sum_row_block<2, false>, sum_row_block<3, false>,
       sum_row_block<4, false>},
      {sum_row_block<1, true>, sum_row_block<2, true>, sum_row_block<3, true>,
       sum_row_block<4, true>}};
  for (Index j = 0; j < width; j += 4 * kLanes) {
    const int columns = int(std::min<Index>(4 * kLanes, width - j));
    const int whole = (columns - 1) / kLanes;
    kBlocks[items.values != nullptr][whole](items, first, last, table + j, width,
                                            columns - whole * kLanes, accumulate, out + j);
  }
}

inline void sum_rows(const Sparse& items, const float* table, Index width, bool accumulate,
                     float* out, int threads) {
  Tasks tasks(items.starts, items.count, /*grain=*/1 << 13);
  tasks.run(threads, [&] {
    for (Task task; tasks.take(task);) {
      sum_row_range(items, task.first, task.last, table, width, accumulate, out);
    }
  });
}
