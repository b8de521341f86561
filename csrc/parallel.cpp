#include "parallel.hpp"

#include <algorithm>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

#include "platform.hpp"

namespace fasttag {

Tasks::Tasks(const Index* offsets, Index items, Index grain) {
  while (borders_.back() < items) {
    const Index* first = offsets + borders_.back();
    borders_.push_back(std::lower_bound(first + 1, offsets + items, *first + grain) - offsets);
  }
}

Tasks::Tasks(Index items, Index grain) {
  while (borders_.back() < items) borders_.push_back(std::min(items, borders_.back() + grain));
}

bool Tasks::take(Task& task) {
  const Index index = next_.fetch_add(1, std::memory_order_relaxed);
  if (index >= count()) return false;
  task = {index, borders_[index], borders_[index + 1]};
  return true;
}

void Tasks::run(int threads, const std::function<void()>& worker) {
  std::exception_ptr failure;
  std::mutex failure_lock;
  const auto guarded = [&] {
    const FlushSubnormals flush;
    try {
      worker();
    } catch (...) {
      next_ = count();
      const std::lock_guard<std::mutex> hold(failure_lock);
      if (!failure) failure = std::current_exception();
    }
  };
  const Index wanted = std::min<Index>(threads, count());
  std::vector<std::thread> helpers;
  helpers.reserve(wanted);
  try {
    for (Index i = 1; i < wanted; ++i) helpers.emplace_back(guarded);
  } catch (const std::system_error&) {
    // The system allows no more threads; those that started do all the tasks.
  }
  guarded();
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace fasttag
