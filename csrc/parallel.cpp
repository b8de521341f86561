#include "parallel.hpp"

#include <algorithm>
#include <exception>
#include <future>
#include <mutex>
#include <system_error>

#include "interrupt.hpp"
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
  check_interrupt();
  const Index index = next_.fetch_add(1, std::memory_order_relaxed);
  if (index >= count()) return false;
  task = {index, borders_[index], borders_[index + 1]};
  return true;
}

void Tasks::run(int threads, const std::function<void()>& worker) {
  std::exception_ptr failure;
  std::mutex failure_lock;
  std::atomic<bool> failed{false};
  const auto guarded = [&](const std::function<void()>& work) {
    const FlushSubnormals flush;
    try {
      work();
    } catch (...) {
      const std::lock_guard<std::mutex> hold(failure_lock);
      if (!failure) failure = std::current_exception();
      next_ = count();
      failed = true;
    }
  };
  const Index wanted = std::min<Index>(threads, count());
  std::vector<std::future<void>> helpers;
  helpers.reserve(wanted);
  try {
    for (Index i = 1; i < wanted; ++i) {
      helpers.push_back(std::async(std::launch::async, [&] {
        watch().cancelled = &failed;
        guarded(worker);
        watch().cancelled = nullptr;  // some systems use the thread again
      }));
    }
  } catch (const std::system_error&) {
    // The system allows no more threads; those that started do all the tasks.
  }
  guarded(worker);
  for (std::future<void>& helper : helpers) {
    while (helper.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
      if (!failed) guarded(check_interrupt);
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace fasttag
