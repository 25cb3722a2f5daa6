#pragma once

#include <vector>

#include "engine/exact/row.h"
#include "engine/exact/slice.h"

namespace petrisk::engine::exact {

/// What the firing of a transition means to a slice, beyond changing its cells.
struct Effect {
  struct CounterShare {
    Cell counter;
    Row factors;
  };

  Row counts;
  std::vector<CounterShare> counters;
  std::vector<Cell> capped;
  std::vector<uint32_t> wakes;  ///< The immediates whose enabling it can change, rising
  /// An immediate that commutes with all that can fire while it is enabled. Firing it first spares
  /// the solver every other order.
  bool independent = false;
};

/// One for each transition of `net`, which is the slice cut out.
std::vector<Effect> find_effects(const CompiledNet& net, const Slice& slice);

}  // namespace petrisk::engine::exact
