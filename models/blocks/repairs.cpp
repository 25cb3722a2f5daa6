// Repairs of known faults, the crews that do them, and the insert tests that follow DD repairs.
#include <algorithm>

#include "models/blocks/blocks.h"

namespace petrisk::models {
namespace {

void add_insert_test(Plant& plant, const Unit& repaired, const std::vector<Unit>& group,
                     Step& repair) {
  const InsertTest& test = *repaired.subsystem->insert_test;
  append(repair.effects, repaired.reveal(Mode::Du, test.coverage));
  for (const Unit& unit : group) {
    if (test.all_channels && &unit != &repaired) append(repair.effects, unit.test(test.coverage));
  }
  plant.tally(Event::InsertTest, repair.name, repaired.subsystem,
              test.all_channels ? group.size() : 1);
}

// One repair clears all the faults that share its `found` flag.
void add_repair(Plant& plant, const Unit& unit, const std::vector<Unit>& group,
                const Fault& fault) {
  const bool alone = std::ranges::count(unit.faults, fault.found, &Fault::found) == 1;
  Step repair{.name = (alone ? fault.flag : unit.name + "_du") + "_repair",
              .where = unit.channel->where};
  std::vector<std::string> held{fault.found};
  if (alone && fault.flag != fault.found) held.push_back(fault.flag);
  if (!fault.crew.empty()) held.push_back(fault.crew);
  for (const std::string& name : held) {
    repair.condition = all({repair.condition, flag(name)});
    repair.effects.push_back(clear(name));
  }
  for (const Fault& other : unit.faults) {
    if (!alone && other.found == fault.found) repair.effects.push_back(clear(other.flag));
  }
  if (fault.mode == Mode::Dd && unit.subsystem->insert_test) {
    add_insert_test(plant, unit, group, repair);
  }
  plant.tally(Event::Repair, repair.name, unit.subsystem);
  plant.net.add(std::move(repair), after(unit.channel->repair_time(fault.mode)));
}

// A free crew takes the first waiting job in the order of the file, and stays until it is done.
void add_crews(Plant& plant, const std::vector<std::pair<const Unit*, const Fault*>>& jobs) {
  for (const auto& [unit, fault] : jobs) {
    Conditions busy;
    for (const auto& other : jobs) {
      if (other.second != fault) busy.push_back(flag(other.second->crew));
    }
    const Expr free = no(at_least(plant.system.repair_crews, std::move(busy)));
    plant.net.add({fault->crew + "_start",
                   all({flag(fault->found), no(flag(fault->crew)), free}),
                   {set(fault->crew)},
                   unit->channel->where},
                  at_once(Stage::Crew));
  }
}

}  // namespace

void add_repairs(Plant& plant) {
  std::set<std::string> done{""};
  std::vector<std::pair<const Unit*, const Fault*>> crew_jobs;
  for (const std::vector<Unit>& group : plant.units) {
    for (const Unit& unit : group) {
      for (const Fault& fault : unit.faults) {
        if (!done.insert(fault.found).second) continue;
        add_repair(plant, unit, group, fault);
        if (!fault.crew.empty()) crew_jobs.emplace_back(&unit, &fault);
      }
    }
  }
  add_crews(plant, crew_jobs);
}

}  // namespace petrisk::models
