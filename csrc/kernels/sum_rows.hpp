// out[i] = sum_k values[k] * table[ids[k]] over the entries k of item i.
// From weights it makes emissions; on the transposed matrix it makes the weights' gradient.

// Rows are scattered in memory, so the wait for them is the cost: ask for them this far ahead.
constexpr Index kRowsAhead = 24;

// Some columns of a sum, in registers. The last vector overlaps the one before it, so as to end
// with the columns and need no mask.
template <int Width>
class RowSum {
 public:
  FASTTAG_INLINE RowSum(int columns, const float* start) : columns_(columns) {
    for (int v = 0; v < Width; ++v) sums_[v] = start ? part(start, v) : broadcast(0);
  }

  FASTTAG_INLINE void take(const float* row) {
    for (int v = 0; v < Width; ++v) sums_[v] = add(sums_[v], part(row, v));
  }

  FASTTAG_INLINE void take(const float* row, float factor) {
    for (int v = 0; v < Width; ++v) sums_[v] = mul_add(broadcast(factor), part(row, v), sums_[v]);
  }

  FASTTAG_INLINE void write(float* out) const {
    if (Width == 1) return store_first(out, columns_, sums_[0]);
    for (int v = 0; v < Width; ++v) store(out + place(v), sums_[v]);
  }

 private:
  FASTTAG_INLINE int place(int v) const { return v < Width - 1 ? v * kLanes : columns_ - kLanes; }
  FASTTAG_INLINE Vec part(const float* row, int v) const {
    return Width == 1 ? load_first(row, columns_, broadcast(0)) : load(row + place(v));
  }

  const int columns_;
  Vec sums_[Width];
};

template <int Width, bool Valued>
void sum_row_block(const Sparse& items, Index first, Index last, const float* table, Index width,
                   int columns, bool accumulate, float* out) {
  constexpr int kLineFloats = kCacheLine / sizeof(float);
  const Index final_entry = items.starts[last] - 1;
  const Id* ids = items.ids;
  const auto ask_for = [&](Index entry) {
    const float* ahead = table + ids[entry] * width;
    for (int j = 0; j <= (Width - 1) * kLanes; j += kLineFloats) prefetch(ahead + j);
    prefetch(ahead + columns - 1);
  };
  for (Index k = items.starts[first], stop = std::min(k + kRowsAhead, final_entry + 1); k < stop;
       ++k)
    ask_for(k);
  for (Index i = first; i < last; ++i) {
    RowSum<Width> sum(columns, accumulate ? out + i * width : nullptr);
    for (Index k = items.starts[i], stop = items.starts[i + 1]; k < stop; ++k) {
      ask_for(std::min(k + kRowsAhead, final_entry));
      const float* row = table + ids[k] * width;
      Valued ? sum.take(row, items.values[k]) : sum.take(row);
    }
    sum.write(out + i * width);
  }
}

inline void sum_row_range(const Sparse& items, Index first, Index last, const float* table,
                          Index width, bool accumulate, float* out) {
  for_each_block(width, [&](auto vectors, Index j, int columns) {
    const auto sum = items.values ? sum_row_block<vectors, true> : sum_row_block<vectors, false>;
    sum(items, first, last, table + j, width, columns, accumulate, out + j);
  });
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

// Every item has the same number of rows, so no branch is mispredicted.
template <int Width>
void sum_slot_block(const Slots& slots, Index first, int columns, float* out, Index out_step) {
  const float* const* rows = slots.rows;
  for (Index i = slots.items; i > 0; --i, rows += slots.step, out += out_step) {
    RowSum<Width> sum(columns, nullptr);
    for (Index k = 0; k < slots.count; ++k) sum.take(rows[k] + first);
    sum.write(out + first);
  }
}

inline void sum_slots(const Slots& slots, Index width, float* out, Index out_step) {
  for_each_block(width, [&](auto vectors, Index j, int columns) {
    sum_slot_block<vectors>(slots, j, columns, out, out_step);
  });
}
