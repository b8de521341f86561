// How a long kernel learns that it should stop. It does so by an exception, and leaves its output
// unfinished.
#pragma once

#include <atomic>
#include <chrono>
#include <stdexcept>

#include "types.hpp"

namespace fasttag {

struct Cancelled : std::runtime_error {
  Cancelled() : std::runtime_error("the work was cancelled") {}
};

struct Watch {
  const std::atomic<bool>* cancelled = nullptr;  // set by another thread
  void (*poll)() = nullptr;                      // may throw
  std::chrono::steady_clock::time_point next_poll{};
};

// This thread's.
Watch& watch();
void check_interrupt();

// Checks for an interrupt every few milliseconds of work, which is counted in additions.
class Pace {
 public:
  void spend(Index work) {
    if ((credit_ -= work + kOverhead) >= 0) return;
    credit_ = kWorkPerCheck;
    check_interrupt();
  }

 private:
  static constexpr Index kWorkPerCheck = 1 << 20, kOverhead = 32;
  Index credit_ = kWorkPerCheck;
};

}  // namespace fasttag
