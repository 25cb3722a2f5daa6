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

}  // namespace petrisk::models
