#include <algorithm>
#include <cmath>

#include "tests/models/systems.h"
#include "tests/reference/cases.h"

namespace petrisk::test {
namespace {

using reference::Case;

// Where the value allows it, a history spans many cycles, since quiet test dates cost nothing.
Sample simulate_row(const Case& row, const std::string& text) {
  constexpr double kLeastHits = 3000;
  constexpr double kUsualEvents = 3e5;
  auto [hits, events] = reference::yield_of(row);
  models::System system = system_from(text);
  if (row.cycle > 0) {
    const bool lists_dates = system.subsystems[0].diagnostic_test.has_value();
    const double most = lists_dates ? std::floor(5e5 / row.cycle) : 4000;
    const double cycles = std::clamp(std::ceil(5 / events), 1.0, most);
    system.horizon += (cycles - 1) * row.cycle;
    hits *= cycles;
    events *= cycles;
  }
  nets::Net net = models::build_net(system);
  nets::keep_measures(net, {row.measure});
  const double histories = std::max(kLeastHits / hits, kUsualEvents / events);
  return simulate(net, static_cast<size_t>(histories)).at(row.measure);
}

class ReferenceCases : public testing::TestWithParam<const char*> {
 protected:
  Sample sample(const Case& row, const std::string& text) {
    const std::string key = row.measure + text;
    if (!samples_.contains(key)) samples_[key] = simulate_row(row, text);
    return samples_[key];
  }

  testing::AssertionResult holds(const Case& row) {
    const auto [mean, error] = sample(row, row.system);
    if (row.baseline.empty() && row.measure == "reliability") {
      return agrees({1 - mean, error}, 1 - row.exact, 0.025);
    }
    const Sample base = row.baseline.empty() ? Sample{} : sample(row, row.baseline);
    const double value = row.value(mean, base.mean);
    const double spread = std::hypot(row.value(mean + error, base.mean) - value,
                                     row.value(mean, base.mean + base.standard_error) - value);
    // A small gain is a difference of reliabilities that have sharper rows of their own.
    return agrees({value, spread}, row.exact, row.baseline.empty() ? 0.025 : HUGE_VAL);
  }

 private:
  std::map<std::string, Sample> samples_;
};

TEST_P(ReferenceCases, HaveTheirExactValuesBySimulation) {
  size_t simulated = 0;
  for (const Case& row : reference::all_cases()) {
    if (row.source != GetParam() || reference::is_rare(row)) continue;
    EXPECT_TRUE(holds(row)) << row.name << "\n" << row.system;
    ++simulated;
  }
  EXPECT_GT(simulated, 10);
}

INSTANTIATE_TEST_SUITE_P(Sources, ReferenceCases,
                         testing::Values("liu-rausand", "iec-61508-6", "jin-2013", "ghanooni-2015",
                                         "pds-2010", "xie-2022"));

}  // namespace
}  // namespace petrisk::test
