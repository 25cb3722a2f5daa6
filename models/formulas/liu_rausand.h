// Insert tests after DD repairs (Liu and Rausand). One channel with independent DU and DD failures;
// tests and DU repairs are perfect and take no time; lambda_du times the interval is small.
#pragma once

#include <cstdint>

namespace petrisk::models::formulas {

enum class Strategy : uint8_t { NoInsertTest, KeepSchedule, PostponeSchedule };  ///< I, II, III

struct InsertTested {
  Strategy strategy = Strategy::NoInsertTest;
  double lambda_du = 0;
  double lambda_dd = 0;
  double mttr = 0;
  double interval = 0;
};

/// The first-order form of (3) for strategy I, (7) for II and (11) for III.
double liu_rausand_pfd_du(const InsertTested& channel);

/// (2).
double liu_rausand_pfd_dd(const InsertTested& channel);

/// (13), over a span of time.
double liu_rausand_insert_tests(const InsertTested& channel, double span);

/// The scheduled tests: (16) and (17) for strategy III. A long-run rate times the span.
double liu_rausand_proof_tests(const InsertTested& channel, double span);

}  // namespace petrisk::models::formulas
