// inputs [rows, depth] * weights [depth, width] in 16-bit integers, with sums of 32 bits. The
// weights are held as [depth / 2, width, 2], since processors multiply and add them in pairs.

constexpr Index kShorts = 2 * kLanes;
constexpr int kTileRows = 4;

// GCC would otherwise load each weight again for each row.
FASTTAG_INLINE Shorts in_register(Shorts v) {
#if defined(FASTTAG_X86) && defined(__GNUC__) && !defined(__clang__)
  asm("" : "+v"(v));
#endif
  return v;
}

// One row of a tile. The sums have names, since GCC would keep an array of them in memory.
template <int Vectors>
struct PairSums {
  Ints first, second, third;

  FASTTAG_INLINE void take(const std::int16_t* input, Shorts one, Shorts two, Shorts three) {
    const Shorts pair = broadcast_pair(input);
    first = dot_pairs(first, pair, one);
    if (Vectors > 1) second = dot_pairs(second, pair, two);
    if (Vectors > 2) third = dot_pairs(third, pair, three);
  }
};

// Calls use(row, sums) with the first Vectors vectors of each row of the result.
// The inputs' rows lie `stride` apart, and must be padded to a multiple of kTileRows.
template <int Vectors, class Use>
FASTTAG_INLINE void pair_product(const std::int16_t* inputs, Index rows, Index stride, Index depth,
                                 const std::int16_t* weights, Index width, Use use) {
  constexpr bool kHasFourRows = Vectors <= 2;  // all must fit 16 registers
  const Ints zero = broadcast_int(0);
  for (Index row = 0; row < rows; row += kHasFourRows ? 4 : 2) {
    PairSums<Vectors> a{zero, zero, zero}, b = a, c = a, d = a;
    const std::int16_t *pairs = weights, *input = inputs + row * stride;
    for (const std::int16_t* end = input + depth; input < end; input += 2, pairs += 2 * width) {
      const Shorts one = in_register(load_shorts(pairs));
      const Shorts two = Vectors > 1 ? in_register(load_shorts(pairs + kShorts)) : one;
      const Shorts three = Vectors > 2 ? in_register(load_shorts(pairs + 2 * kShorts)) : one;
      a.take(input, one, two, three);
      b.take(input + stride, one, two, three);
      if (kHasFourRows) c.take(input + 2 * stride, one, two, three);
      if (kHasFourRows) d.take(input + 3 * stride, one, two, three);
    }
    use(row, a);
    if (row + 1 < rows) use(row + 1, b);
    if (kHasFourRows && row + 2 < rows) use(row + 2, c);
    if (kHasFourRows && row + 3 < rows) use(row + 3, d);
  }
}

inline void pad_to_tile(std::int16_t* inputs, Index rows, Index depth) {
  std::fill_n(inputs + rows * depth, (-rows & (kTileRows - 1)) * depth, std::int16_t(0));
}
