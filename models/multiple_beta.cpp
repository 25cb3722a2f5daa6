#include "models/multiple_beta.h"

namespace petrisk::models {

std::vector<double> pds_c_moon(size_t n) {
  static const std::vector<std::vector<double>> table{{},
                                                      {},
                                                      {1.0},
                                                      {0.5, 2.0},
                                                      {0.3, 1.1, 2.9},
                                                      {0.21, 0.7, 1.8, 3.7},
                                                      {0.17, 0.4, 1.1, 2.4, 4.3},
                                                      {0.15, 0.27, 0.8, 1.6, 3.0, 4.8},
                                                      {0.15, 0.15, 0.6, 1.1, 2.1, 3.5, 5.3}};
  return n < table.size() ? table[n] : table[0];
}

std::vector<double> shock_multiples(size_t n, const std::vector<double>& c_moon) {
  std::vector<double> multiples(n + 1);
  multiples[n] = 1;
  // C_MooN covers the shocks on at least N - M + 1 channels, so neighbours differ by exactly that.
  for (size_t m = 0; m < c_moon.size(); ++m) {
    multiples[n - m] = c_moon[m] - (m > 0 ? c_moon[m - 1] : 0);
  }
  return multiples;
}

}  // namespace petrisk::models
