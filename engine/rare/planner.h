#pragma once

#include <optional>
#include <string>

#include "engine/rare/splitting.h"

namespace petrisk::engine {

struct SplittingVerdict {
  std::optional<SplittingPlan> plan;
  std::string reason;  ///< Why there is no plan, or why it leaves out a rare measure
};

/// Decides which measures to accelerate and how. A short pilot run with a fixed seed checks the
/// plan, so the verdict depends on the net alone.
SplittingVerdict plan_splitting(const ScalarTables& tables);

}  // namespace petrisk::engine
