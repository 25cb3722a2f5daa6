// The yardstick: what an expert would write by hand for one model and nothing else.
#pragma once

#include <pcg_random.hpp>

namespace petrisk::benchmarks {

/// One history's pfd_du in insert.yaml.
double handwritten_insert(pcg64_fast& rng);
/// One history's three_down in pool.yaml.
double handwritten_pool(pcg64_fast& rng);

}  // namespace petrisk::benchmarks
