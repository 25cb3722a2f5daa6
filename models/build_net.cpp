#include "models/blocks/blocks.h"
#include "models/system.h"

namespace petrisk::models {

nets::Net build_net(const System& system) {
  Plant plant(system);
  add_common_causes(plant);
  add_cascades(plant);
  add_failures(plant);
  add_repairs(plant);
  add_tests(plant);
  add_trips(plant);
  add_demands(plant);
  add_measures(plant);

  nets::Net net = std::move(plant.net).finish();
  net.name = system.name;
  net.horizon = nets::number(system.horizon);
  net.where = net.horizon.where = system.where;
  return net;
}

std::map<std::string, std::string> fault_names(const System& system) {
  Plant plant(system);
  add_tests(plant);
  std::map<std::string, std::string> names;
  plant.for_each_unit([&](const Unit& unit) {
    const std::string& group = unit.subsystem->name;
    const std::string who = unit.name == group ? group : group + "." + unit.channel->name;
    for (const Fault& fault : unit.faults) {
      if (fault.mode == Mode::Spurious) continue;
      // The flag is the unit's name, "_du" or "_dd", and perhaps a kind such as "_residual".
      std::string kind = fault.flag.substr(unit.name.size() + 3);
      if (!kind.empty()) kind[0] = ' ';
      const std::string name = who + (fault.mode == Mode::Du ? " DU" : " DD") += kind;
      names.emplace(fault.flag, name);
      if (!fault.found.empty()) names.emplace(fault.found, name + " found");
    }
    for (const std::string& bypass : unit.bypasses) {
      const char* test =
          bypass.ends_with("_proof_test_bypass") ? " in proof test" : " in partial test";
      const bool is_shared = names.contains(bypass);
      names[bypass] = (is_shared ? group : who) + test;
    }
  });
  return names;
}

}  // namespace petrisk::models
