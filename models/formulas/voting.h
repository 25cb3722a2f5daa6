#pragma once

#include <cmath>

namespace petrisk::models::formulas {

/// k of n channels must work.
struct Voting {
  int k = 1;
  int n = 1;

  /// The number of failed channels that defeats the group.
  [[nodiscard]] int fatal() const { return n - k + 1; }
};

inline double choose(int n, int j) {
  double ways = 1;
  for (int i = 1; i <= j; ++i) ways = ways * (n - j + i) / i;
  return ways;
}

/// The probability of j successes in n trials.
inline double binomial(int n, int j, double p) {
  return choose(n, j) * std::pow(p, j) * std::pow(1 - p, n - j);
}

}  // namespace petrisk::models::formulas
