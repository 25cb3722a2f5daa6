// Jin (2013). Equations are numbered within each article of the thesis.
#pragma once

#include <vector>

#include "models/formulas/voting.h"

namespace petrisk::models::formulas {

/// Article 1: like channels, simultaneous tests, no repair time, one beta for DU and DD failures.
/// A final DD failure counts. Each rate times its interval is small.
struct JinGroup {
  Voting voting;
  double lambda_du = 0;
  double lambda_dd = 0;
  double beta = 0;
  double c_moon = 1;
  double diagnostic_interval = 0;
  double interval = 0;
  double coverage = 1;
  double full_interval = 0;
};

/// (19), or (11) where one failure defeats the group. For perfect proof tests.
double jin_pfh(const JinGroup& group);
/// (22), which is (20) for perfect tests. Diagnostics are far more frequent than proof tests, and
/// lambda_du is above 0.
double jin_pfh_simplified(const JinGroup& group);
/// (12): PDS with DD failures. It omits groups defeated by a mix of DU and DD failures.
double pds_pfh_with_dd(const JinGroup& group);

/// Article 2: like channels with DU failures only; tests and repairs take no time.
struct PartiallyTested {
  Voting voting;
  double lambda = 0;
  double coverage = 0;
  double beta_partial = 0;    ///< Of the failures that a partial test finds
  double beta = 0;            ///< Of the rest
  std::vector<double> dates;  ///< Of the partial tests, rising, and last the proof test
};

/// (11), which is (5) without common cause.
double jin_pfd(const PartiallyTested& group);
/// (12), which is (7) without common cause. For lambda times the interval below 0.01.
double jin_pfd_simplified(const PartiallyTested& group);

/// Article 4: one channel is the last layer of protection. All times are means.
struct LastLayer {
  double lambda_du = 0;
  double lambda_dd = 0;
  double lambda_spurious = 0;
  double interval = 0;
  double mrt = 0;
  double mttr = 0;
  double restart = 0;
  double demand_rate = 0;
  double demand_duration = 0;
  double renewal = 0;
};

/// (8) in the steady state. An exponential repair (2) stands in for the periodic test.
double jin_hazard_markov(const LastLayer& layer);
/// (9) to (16): at most one hazardous event in a test interval.
double jin_hazard_scenarios(const LastLayer& layer);
/// (17) and (18): the demand rate times the PFD, for demands far rarer than tests.
double jin_hazard_low_demand(const LastLayer& layer);
/// The PFH of the channel, for demands so frequent that every failure meets one.
inline double jin_hazard_high_demand(const LastLayer& x) { return x.lambda_du + x.lambda_dd; }

}  // namespace petrisk::models::formulas
