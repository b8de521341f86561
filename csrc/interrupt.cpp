#include "interrupt.hpp"

namespace fasttag {

Watch& watch() {
  static thread_local Watch own;
  return own;
}

void check_interrupt() {
  Watch& own = watch();
  if (own.cancelled && own.cancelled->load(std::memory_order_relaxed)) throw Cancelled();
  if (!own.poll) return;
  if (const auto now = std::chrono::steady_clock::now(); now >= own.next_poll) {
    own.next_poll = now + std::chrono::milliseconds(100);
    own.poll();
  }
}

}  // namespace fasttag
