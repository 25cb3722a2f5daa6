#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "engine/calendar.h"

namespace petrisk::engine {

/// The priority queue of due times: a tournament tree whose leaves are in firing order, so that a
/// tie goes to the leftmost and no node needs more than a time.
class Agenda {
 public:
  explicit Agenda(size_t slots)
      : leaves_(std::bit_ceil(std::max<size_t>(slots, 1))), times_(2 * leaves_, kNever) {}

  [[nodiscard]] double earliest() const { return times_[1]; }
  [[nodiscard]] double due(size_t slot) const { return times_[leaves_ + slot]; }

  /// The first slot due by `time`; there must be one.
  [[nodiscard]] size_t first_due_by(double time) const {
    size_t node = 1;
    while (node < leaves_) node = 2 * node + (times_[2 * node] > time ? 1 : 0);
    return node - leaves_;
  }

  void set(size_t slot, double time) {
    size_t node = leaves_ + slot;
    times_[node] = time;
    for (; node > 1; node /= 2) {
      time = std::min(time, times_[node ^ 1]);
      times_[node / 2] = time;
    }
  }

  /// For changing many slots: `stage` each, then `rebuild`.
  void stage(size_t slot, double time) { times_[leaves_ + slot] = time; }
  void rebuild() {
    for (size_t node = leaves_ - 1; node > 0; --node) {
      times_[node] = std::min(times_[2 * node], times_[2 * node + 1]);
    }
  }

  void clear() { std::ranges::fill(times_, kNever); }

 private:
  size_t leaves_;
  std::vector<double> times_;
};

}  // namespace petrisk::engine
