// Transposes a sparse matrix by counting sort, so each column lists its items in order.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "types.hpp"

namespace fasttag {

inline void transpose(const Sparse& items, Index columns, Index* starts, Id* ids, float* values) {
  std::fill_n(starts, columns + 1, 0);
  for (Index k = items.starts[0]; k < items.starts[items.count]; ++k) ++starts[items.ids[k] + 1];
  std::partial_sum(starts, starts + columns + 1, starts);
  std::vector<Index> next(starts, starts + columns);
  for (Index item = 0; item < items.count; ++item) {
    for (Index k = items.starts[item]; k < items.starts[item + 1]; ++k) {
      const Index slot = next[items.ids[k]]++;
      ids[slot] = Id(item);
      if (values) values[slot] = items.values[k];
    }
  }
}

}  // namespace fasttag
