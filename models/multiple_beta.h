// The multiple beta-factor model of the PDS method (Hauge, Håbrekke and Lundteigen 2010).
#pragma once

#include <cstddef>
#include <vector>

namespace petrisk::models {

/// C_1ooN to C_(N-1)ooN from Table A.3; empty unless N is 2 to 8.
std::vector<double> pds_c_moon(size_t n);

/// Entry j is the rate of shocks that hit exactly j of the n channels, as a multiple of beta times
/// lambda. An empty `c_moon` gives the ordinary beta model.
std::vector<double> shock_multiples(size_t n, const std::vector<double>& c_moon);

}  // namespace petrisk::models
