#pragma once

#include <string>

#include "nets/net.h"

namespace petrisk::nets {

/// A net file that reads back to a net with the same histories, bit for bit.
std::string write_yaml(const Net& net);

/// One transition or measure as a line of a net file gives it: {inputs: [up], rate: 1e-3}.
std::string write_yaml(const Transition& transition);
std::string write_yaml(const Measure& measure);

}  // namespace petrisk::nets
