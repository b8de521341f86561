// out = left * right, or out += left * right. Each cell is summed in the order of k, so that a
// row's result does not depend on the rows around it.

template <int Vectors, std::size_t... Rows>
FASTTAG_INLINE void product_tile(const Matrix& left, Index first, const float* right, Index width,
                                 int columns, bool accumulate, float* out,
                                 std::index_sequence<Rows...>) {
  out += first * width;
  const float* rows[] = {left.data +
                         (left.chosen ? left.chosen[first + Rows] : first + Index(Rows)) *
                             left.row_step...};
  RowSum<Vectors> sums[] = {{columns, accumulate ? out + Rows * width : nullptr}...};
  const Index step = left.column_step;
  for (Index k = left.columns, at = 0; k > 0; --k, at += step, right += width) {
    (sums[Rows].take(right, rows[Rows][at]), ...);
  }
  (sums[Rows].write(out + Rows * width), ...);
}

template <int Vectors>
void product_columns(const Matrix& left, const float* right, Index width, int columns,
                     bool accumulate, float* out) {
  constexpr int kRows = Vectors == 3 ? 4 : 6;  // the sums fill 12 of 16 registers
  Index i = 0;
  for (; i + kRows <= left.rows; i += kRows) {
    product_tile<Vectors>(left, i, right, width, columns, accumulate, out,
                          std::make_index_sequence<kRows>());
  }
  for (; i < left.rows; ++i) {
    product_tile<Vectors>(left, i, right, width, columns, accumulate, out,
                          std::index_sequence<0>());
  }
}

// `right` is [left.columns, width] and `out` is [left.rows, width].
inline void matrix_product(const Matrix& left, const float* right, Index width, bool accumulate,
                           float* out) {
  for_each_block<3>(width, [&](auto vectors, Index j, int columns) {
    product_columns<vectors>(left, right + j, width, columns, accumulate, out + j);
  });
}

inline void transpose_into(const float* matrix, Index rows, Index columns, float* out) {
  constexpr Index kRowsAtOnce = 16;  // a cache line of the output
  for (Index first = 0; first < rows; first += kRowsAtOnce) {
    const Index last = std::min(rows, first + kRowsAtOnce);
    for (Index j = 0; j < columns; ++j) {
      for (Index i = first; i < last; ++i) out[j * rows + i] = matrix[i * columns + j];
    }
  }
}
