#include "models/formulas/approximations.h"

#include <algorithm>

#include "models/formulas/match.h"

namespace petrisk::models {
namespace {

using namespace formulas;

bool shares_a_cause(const Match& match) {
  const auto reaches = [&](const auto& cause) {
    return std::ranges::any_of(cause.members, [&](ChannelId id) {
      const Subsystem* hit = &match.system.subsystems[id.subsystem];
      return std::ranges::any_of(match.groups, [&](const Group& g) { return &g.subsystem == hit; });
    });
  };
  return std::ranges::any_of(match.system.common_cause, reaches) ||
         std::ranges::any_of(match.system.shocks, reaches);
}

// A subsystem's own measure depends neither on where it stands in the structure, nor on shocks that
// miss it.
Features features_in(const Match& match) {
  Features found = features_of(match.system);
  if (&match.structure != &match.system.structure) found &= ~kStructure;
  if (!shares_a_cause(match)) found &= ~kSharedCauses;
  for (const Group& group : match.groups) found |= features_of(group.subsystem);
  if (match.du_only) found &= ~(kDdRepairTime | kDiagnosticInterval);
  return found;
}

Approximation attempt(const Rule& rule, Match match) {
  try {
    const Features foreign = features_in(match) & ~rule.bears;
    if (foreign != 0) throw Mismatch{"it does not model " + first_feature(foreign)};
    const double value = rule.value(match);
    require(std::isfinite(value), "it has no finite value for these numbers");
    return {.name = rule.name, .value = value, .caveat = match.caveat};
  } catch (const Mismatch& mismatch) {
    return {.name = rule.name, .reason = mismatch.reason};
  }
}

}  // namespace

std::vector<Approximation> approximations(const System& system, const std::string& measure) {
  const size_t dot = measure.find('.');
  const std::string quantity = measure.substr(0, dot);
  Block part{.kind = Block::Kind::Subsystem};
  Match match{system, dot == std::string::npos ? system.structure : part, {}, quantity == "pfd_du"};
  for (size_t s = 0; s < system.subsystems.size(); ++s) {
    if (dot != std::string::npos && system.subsystems[s].name != measure.substr(dot + 1)) continue;
    match.groups.emplace_back(system, system.subsystems[s]);
  }
  std::vector<Approximation> found;
  if (match.groups.empty()) return found;
  for (const auto& rules : {failure_rules(), cascade_rules(), demand_and_trip_rules()}) {
    for (const Rule& rule : rules) {
      if ((rule.bears & kCascades) != 0 && system.cascades.empty()) continue;
      if (rule.measure == (match.du_only ? "pfd_avg" : quantity))
        found.push_back(attempt(rule, match));
    }
  }
  return found;
}

}  // namespace petrisk::models
