#pragma once

#include <span>
#include <vector>

namespace petrisk::engine {

/// What consecutive histories gave: a column for each of CompiledNet::measures, and one of firings.
class Outcomes {
 public:
  /// Leaves the values unspecified.
  void resize(size_t measures, size_t histories) {
    measures_ = measures;
    histories_ = histories;
    values_.resize((measures + 1) * histories);
  }

  [[nodiscard]] size_t measures() const { return measures_; }
  [[nodiscard]] size_t histories() const { return histories_; }

  std::span<double> measure(size_t m) { return {values_.data() + m * histories_, histories_}; }
  [[nodiscard]] std::span<const double> measure(size_t m) const {
    return {values_.data() + m * histories_, histories_};
  }
  std::span<double> firings() { return measure(measures_); }
  [[nodiscard]] std::span<const double> firings() const { return measure(measures_); }

 private:
  size_t measures_ = 0;
  size_t histories_ = 0;
  std::vector<double> values_;
};

}  // namespace petrisk::engine
