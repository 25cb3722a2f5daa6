#include "models/formulas/liu_rausand.h"

#include <cmath>

namespace petrisk::models::formulas {
namespace {

// (e^x - 1 - x) / x^2, by its series where the difference would cancel.
double excess(double x) {
  constexpr double kSmall = 1e-3;
  if (std::fabs(x) < kSmall) return 0.5 + x * (1.0 / 6 + x * (1.0 / 24 + x / 120));
  return (std::expm1(x) - x) / (x * x);
}

// Equation (11) with a = lambda_dd tau and y = s tau. Its right side falls as s rises, so bisection
// finds the one root in (0, 1).
double equivalent_share(double a) {
  const auto right_side = [a](double s) {
    if (a < 1) return 1 - a * excess(-a) - std::exp(-a) * s * excess(a * s);
    return 1 / a + std::exp(a * (s - 1)) * std::expm1(-a * s) / (a * a * s);
  };
  double low = 0;
  double high = 1;
  for (int step = 0; step < 100; ++step) {
    const double s = (low + high) / 2;
    (s / 2 < right_side(s) ? low : high) = s;
  }
  return low;
}

}  // namespace

double liu_rausand_pfd_du(const InsertTested& c) {
  const double a = c.lambda_dd * c.interval;
  const double share = c.strategy == Strategy::NoInsertTest   ? 0.5
                       : c.strategy == Strategy::KeepSchedule ? excess(-a)
                                                              : equivalent_share(a) / 2;
  return c.lambda_du * c.interval * share;
}

double liu_rausand_pfd_dd(const InsertTested& c) { return c.lambda_dd * c.mttr; }

double liu_rausand_insert_tests(const InsertTested& c, double span) {
  if (c.strategy == Strategy::NoInsertTest) return 0;
  return span * c.lambda_dd / (1 + c.lambda_dd * c.mttr);
}

double liu_rausand_proof_tests(const InsertTested& c, double span) {
  if (c.strategy != Strategy::PostponeSchedule || c.lambda_dd == 0) return span / c.interval;
  const double between_tests = -std::expm1(-c.lambda_dd * c.interval) / c.lambda_dd + c.mttr;
  return span / between_tests - liu_rausand_insert_tests(c, span);
}

}  // namespace petrisk::models::formulas
