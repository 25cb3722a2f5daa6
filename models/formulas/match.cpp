#include "models/formulas/match.h"

#include <fmt/core.h>

namespace petrisk::models::formulas {

Group::Group(const System& system, const Subsystem& source)
    : subsystem(source),
      channel(source.channels[0]),
      voting{static_cast<int>(source.k), static_cast<int>(source.channels.size())} {
  if (source.diagnostic_test) diagnostic_interval = source.diagnostic_test->every;
  if (!source.proof_test) return;
  interval = full_interval = source.proof_test->every;
  if (source.partial_test) {
    interval = source.partial_test->every;
    coverage = source.partial_test->coverage;
  } else if (source.proof_test->coverage < 1) {
    coverage = source.proof_test->coverage;
    full_interval = source.overhaul ? source.overhaul->every : std::max(system.horizon, interval);
  }
}

double Group::c_moon(int channels) const {
  const std::vector<double>& factors = subsystem.beta.c_moon;
  return factors.empty() || channels < 2 ? 1 : factors[voting.n - channels];
}

void Match::caution(bool condition, const std::string& text) {
  if (condition && caveat.empty()) caveat = text;
}

void Match::check_window(const Group& group) {
  if (is_multiple(span(), group.full_interval)) return;
  require(span() > group.full_interval,
          fmt::format("it averages over a test cycle of {:g} h, and the measure covers only {:g} h",
                      group.full_interval, span()));
  caution(true, "it averages over whole test cycles, and the horizon cuts one short");
}

void Match::check_first_order(const Group& group) {
  constexpr double kSmall = 0.1;
  check_window(group);
  const double time = group.coverage * group.interval + (1 - group.coverage) * group.full_interval;
  for (const Channel& channel : group.subsystem.channels) {
    caution(channel.lambda_du * time > kSmall,
            "it assumes that lambda_du times the test interval is below 0.1");
  }
}

double Match::sum(const std::function<double(const Group&)>& formula) const {
  double total = 0;
  for (const Group& group : groups) total += formula(group);
  return total;
}

const Group& Match::only_group() const {
  require(groups.size() == 1, "it is for a single subsystem");
  return groups[0];
}

}  // namespace petrisk::models::formulas
