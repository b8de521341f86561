// Work shared between threads. Tasks are cut by the data alone, never by the thread count, so that
// any count gives the same bits.
#pragma once

#include <atomic>
#include <functional>
#include <vector>

#include "types.hpp"

namespace fasttag {

// The items [first, last) of task number `index`.
struct Task {
  Index index, first, last;
};

class Tasks {
 public:
  // Item i spans offsets[i]..offsets[i + 1]; a task gets whole items that span `grain` or more.
  Tasks(const Index* offsets, Index items, Index grain);
  // `grain` items a task.
  Tasks(Index items, Index grain);

  Index count() const { return static_cast<Index>(borders_.size()) - 1; }
  bool take(Task& task);

  // Runs `worker` on up to `threads` threads, the caller's among them, and rethrows the first
  // exception. Threads last for one call only, which keeps the library usable after fork().
  void run(int threads, const std::function<void()>& worker);

 private:
  std::vector<Index> borders_{0};
  std::atomic<Index> next_{0};
};

}  // namespace fasttag
