#pragma once

#include "models/system.h"
#include "tests/support/simulation.h"

namespace petrisk::test {

/// A system from YAML text, labelled "test.yaml".
inline models::System system_from(const std::string& yaml) {
  return models::read_system(nets::parse_document(yaml, "test.yaml"));
}

inline nets::Net system_net(const std::string& yaml) {
  return models::build_net(system_from(yaml));
}

}  // namespace petrisk::test
