// The parts of the table for people.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "runners/results.h"

namespace petrisk::runners {

using Row = std::vector<std::string>;
using Rows = std::vector<Row>;
using Describe = std::function<Rows(size_t point, const MeasureResult&)>;

/// A table in which each point's label stands before the first of its rows. Empty with no rows.
std::string section(const Results& results, const std::string& title, const Row& header,
                    const Describe& describe, bool with_histories = false);

/// Exact values and formulas, if the results have any.
std::string validation_sections(const Results& results);

}  // namespace petrisk::runners
