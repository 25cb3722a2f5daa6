#pragma once

#include <vector>

#include "nets/document.h"
#include "nets/net_reader.h"

namespace petrisk::runners {

/// Every combination of the values under `sweep`, with the last name changing fastest, or the rows
/// of the CSV table that it names.
class Sweep {
 public:
  Sweep() = default;
  Sweep(const nets::Node& node, const nets::Node& root, size_t most_rows,
        const nets::FileSource& files);

  /// 1 if nothing is swept.
  [[nodiscard]] size_t rows() const;
  /// Settings: values under the names that they are for.
  [[nodiscard]] std::vector<nets::Node> row(size_t number) const;

  /// Holds a swept name at one value. False if the name is not swept.
  bool pin(const nets::Node& root, const nets::Node& setting);

 private:
  using Axis = std::vector<std::vector<nets::Node>>;  // Steps, each with its settings
  std::vector<Axis> axes_;
};

}  // namespace petrisk::runners
