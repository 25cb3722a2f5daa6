#pragma once

#include <vector>

#include "nets/net.h"

namespace petrisk::test {

/// The firing rules as the manual states them, with no thought for speed: it reads the net as
/// written, looks at every transition after every firing, and measures a recorded trajectory. It
/// shares with the engine only the operators, the streams and the sampling of laws.
/// Returns each measure's value, then the number of firings.
std::vector<double> naive_history(const nets::Net& net, uint64_t seed, uint64_t history);

}  // namespace petrisk::test
