// A Record without its tallies, as JSON: for result files and for other ranks.
#pragma once

#include <string>

#include "runners/campaign/record.h"

namespace petrisk::runners {

std::string describe(const Record& record);

/// With empty tallies. Throws std::exception on text that does not describe a sound record.
Record read_description(const std::string& text);

}  // namespace petrisk::runners
