// Most tests find nothing. Kernels pass over such dates in one jump and only count them.
#pragma once

#include <vector>

#include "engine/compiled_net.h"

namespace petrisk::engine {

/// What a date of a calendar transition does when it changes nothing.
struct IdleDate {
  /// In a state where time passes and these cells have these values, the transition and the
  /// immediates that follow it restore the state, draw no number and touch no timer.
  std::vector<std::pair<Cell, double>> when;
  bool possible = false;
  double firings = 0;
  std::vector<CountShare> counts;
};

/// One entry per transition. Each calendar transition is tried in the net's resting state: the
/// initial one after its immediates.
std::vector<IdleDate> find_idle_dates(const CompiledNet& net);

}  // namespace petrisk::engine
