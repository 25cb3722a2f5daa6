#pragma once

#include "engine/simulator.h"
#include "runners/campaign/record.h"

namespace petrisk::runners {

/// The columns of one case. `baseline` is given for a case that is paired with another.
Layout layout_of(const engine::Simulator& simulator, const Job& job, const Layout* baseline);

}  // namespace petrisk::runners
