// Operations on one row of floats. A padded row is a whole number of vectors, `stride` floats long.

inline Index padded(Index count) { return (count + kLanes - 1) / kLanes * kLanes; }

// Calls work(stride), with the stride as a compile-time constant if it is short: loops over a row
// then unroll, which halves the time a token when the labels are few.
template <class Work>
FASTTAG_INLINE auto with_stride(Index stride, Work work) {
  switch (stride / kLanes) {
    case 1: return work(std::integral_constant<Index, kLanes>());
    case 2: return work(std::integral_constant<Index, 2 * kLanes>());
    case 3: return work(std::integral_constant<Index, 3 * kLanes>());
    default: return work(stride);
  }
}

// Calls work(vectors, first, columns) for blocks of columns that fit in the registers.
template <int Vectors = 7, class Work>
inline void for_each_block(Index width, Work work, Index first = 0) {
  for (; width - first > (Vectors - 1) * kLanes; first += Vectors * kLanes) {
    const int columns = int(std::min<Index>(Vectors * kLanes, width - first));
    work(std::integral_constant<int, Vectors>(), first, columns);
  }
  if constexpr (Vectors > 1) for_each_block<Vectors - 1>(width, work, first);
}

// Returns false if the row holds NaN or +infinity.
FASTTAG_INLINE bool pad_row(const float* row, Index count, float fill, float* out) {
  unsigned invalid = 0;
  for (Index j = 0; j < count; j += kLanes) {
    const Vec v =
        count - j >= kLanes ? load(row + j) : load_first(row + j, int(count - j), broadcast(fill));
    invalid |= not_less(v, broadcast(kInfinity));
    store(out + j, v);
  }
  return !invalid;
}

FASTTAG_INLINE void unpad_row(const float* row, Index count, float* out) {
  if (count < kLanes) return store_first(out, int(count), load(row));
  for (Index j = 0; j + kLanes < count; j += kLanes) store(out + j, load(row + j));
  store(out + count - kLanes, load(row + count - kLanes));
}

FASTTAG_INLINE float row_max(const float* row, Index stride) {
  Vec top = load(row);
  for (Index j = kLanes; j < stride; j += kLanes) top = max(top, load(row + j));
  return max_lane(top);
}

FASTTAG_INLINE void subtract(float* row, Index stride, float amount) {
  for (Index j = 0; j < stride; j += kLanes) store(row + j, sub(load(row + j), broadcast(amount)));
}

// The first j at which a[j] + b[j] + c reaches `target`. There must be one.
FASTTAG_INLINE int first_reaching(const float* a, const float* b, Index stride, float c,
                                  float target) {
  // Gathering 64 lanes a test spares a mispredicted branch when the labels are few.
  for (Index base = 0;; base += 64) {
    std::uint64_t hits = 0;
    for (Index j = 0; j < std::min<Index>(stride, 64) && (stride <= 64 || base + j < stride);
         j += kLanes) {
      const Vec sum = add(add(load(a + base + j), load(b + base + j)), broadcast(c));
      hits |= std::uint64_t(not_less(sum, broadcast(target))) << j;
    }
    if (hits || stride <= 64) return int(base) + lowest_bit(hits);
  }
}

// The first j with the largest a[j] + b[j].
FASTTAG_INLINE int argmax_of_sum(const float* a, const float* b, Index stride) {
  Vec top = add(load(a), load(b));
  for (Index j = kLanes; j < stride; j += kLanes) top = max(top, add(load(a + j), load(b + j)));
  return first_reaching(a, b, stride, 0, max_lane(top));
}

// row += factor * other, on unpadded rows.
FASTTAG_INLINE void add_scaled(float* row, const float* other, Index count, float factor) {
  const Vec scale = broadcast(factor), zero = broadcast(0);
  if (const int n = int(count); count < kLanes) {
    if (n == 0) return;
    return store_first(row, n,
                       mul_add(scale, load_first(other, n, zero), load_first(row, n, zero)));
  }
  // The last vector overlaps the one before it, and so is read first.
  const Index last = count - kLanes;
  const Vec tail = mul_add(scale, load(other + last), load(row + last));
  for (Index j = 0; j < last; j += kLanes) {
    store(row + j, mul_add(scale, load(other + j), load(row + j)));
  }
  store(row + last, tail);
}

// The dot product of unpadded rows.
FASTTAG_INLINE float dot(const float* a, const float* b, Index count) {
  const Vec zero = broadcast(0);
  Vec even = zero, odd = zero;
  Index j = 0;
  for (; j + 2 * kLanes <= count; j += 2 * kLanes) {
    even = mul_add(load(a + j), load(b + j), even);
    odd = mul_add(load(a + j + kLanes), load(b + j + kLanes), odd);
  }
  for (; j < count; j += kLanes) {
    const int n = int(std::min<Index>(kLanes, count - j));
    even = mul_add(load_first(a + j, n, zero), load_first(b + j, n, zero), even);
  }
  return sum_lanes(add(even, odd));
}

constexpr float kLogFloor = -78;  // exp gives 1.3e-34

// exp(max(x, kLogFloor)) for x <= 0: 2^n * exp(r) with |r| <= ln(2) / 2, by Taylor's series.
FASTTAG_INLINE Vec floored_exp(Vec x) {
  x = max(x, broadcast(kLogFloor));
  // Adding 1.5 * 2^23 rounds to an integer in the low bits; 127 is the exponent's bias.
  const Vec magic = broadcast(12582912.0f + 127);
  const Vec biased = mul_add(x, broadcast(1.44269504f), magic);
  const Vec n = sub(biased, magic);
  // ln(2) in two parts, the first short enough that n times it is exact.
  Vec r = mul_add(n, broadcast(-0.693359375f), x);
  r = mul_add(n, broadcast(2.12194440e-4f), r);
  Vec series = broadcast(1.0f / 720);
  for (const float term : {1.0f / 120, 1.0f / 24, 1.0f / 6, 0.5f, 1.0f, 1.0f}) {
    series = mul_add(series, r, broadcast(term));
  }
  return mul(series, shift_into_exponent(biased));
}

FASTTAG_INLINE void exponentiate(float* values, Index padded_count) {
  for (Index j = 0; j < padded_count; j += kLanes) store(values + j, floored_exp(load(values + j)));
}
