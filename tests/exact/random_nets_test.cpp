#include <cmath>

#include "engine/exact/solver.h"
#include "tests/support/random_net.h"
#include "tests/support/simulation.h"

namespace petrisk::test {
namespace {

// Five standard errors, for about a thousand comparisons. Where a value is so rare that the
// histories show it a few times or never, the standard error says little, hence the floor.
TEST(Solver, AgreesWithSimulationOnRandomNets) {
  constexpr size_t kHistories = 10000;
  size_t random_values = 0;
  double squares = 0;
  for (uint64_t seed = 0; seed < 150; ++seed) {
    const std::string yaml = random_net(seed, true);
    const engine::Simulator simulator(engine::compile(net_from(yaml)));
    const auto exact = engine::solve(simulator.net());
    engine::Outcomes outcomes;
    simulator.run(seed, 0, kHistories, outcomes);
    for (size_t m = 0; m < exact.size(); ++m) {
      const Sample sample = sample_of(outcomes.measure(m));
      const double floor = 10 * std::max(1.0, std::fabs(sample.mean)) / kHistories;
      ASSERT_NEAR(sample.mean, exact[m].value, std::max(5 * sample.standard_error, floor))
          << simulator.net().measures[m].name << " of net " << seed << ":\n"
          << yaml;
      if (5 * sample.standard_error < floor) continue;
      ++random_values;
      squares += std::pow((sample.mean - exact[m].value) / sample.standard_error, 2);
    }
  }
  // A small bias in many measures would show here.
  EXPECT_GT(random_values, 200);
  EXPECT_NEAR(squares / static_cast<double>(random_values), 1, 0.4);
}

}  // namespace
}  // namespace petrisk::test
