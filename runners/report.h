// A run as one HTML page that needs no other file. docs/report.md lists its parts.
#pragma once

#include <string>

#include "runners/campaign/record.h"

namespace petrisk::runners {

/// Besides what the record holds, this solves or simulates a little, and runs Graphviz's `dot`.
/// Each has a limit, and the page says what a limit left out.
std::string write_report(const Record& record);

}  // namespace petrisk::runners
