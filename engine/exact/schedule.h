#pragma once

#include <vector>

#include "engine/exact/slice.h"

namespace petrisk::engine::exact {

/// What happens at a date.
struct Occasion {
  std::vector<uint32_t> due;  ///< Calendar transitions, in firing order
  bool opens_watch = false;   ///< From here on it counts if the slice's condition holds
};

/// A stretch in which only exponential transitions start anything, and the date that ends it.
struct Phase {
  double end;
  uint32_t length;    ///< In Schedule::lengths
  uint32_t occasion;  ///< In Schedule::occasions
};

/// Time from 0 to the horizon, cut at every calendar date and where a measure's window starts.
struct Schedule {
  Occasion at_start;
  std::vector<Phase> phases;
  std::vector<double> lengths;
  std::vector<Occasion> occasions;
};

Schedule make_schedule(const CompiledNet& net, const Slice& slice, const SolverLimits& limits);

}  // namespace petrisk::engine::exact
