#include "models/formulas/jin.h"

#include <algorithm>

namespace petrisk::models::formulas {
namespace {

using std::pow;

// The rate at which failures of one kind defeat the group between its tests: (9).
double one_kind(Voting v, double lambda, double interval) {
  return choose(v.n, v.fatal()) * lambda * pow(lambda * interval, v.fatal() - 1);
}

// (18), for a slow kind of failure tested every `slow_interval`, and a fast kind.
double two_kinds(Voting v, double slow, double fast, double slow_interval, double fast_interval) {
  const int f = v.fatal();
  double mixed = 0;
  for (int j = 1; j <= f; ++j) {
    mixed += pow(slow * slow_interval, f - j) * pow((slow + fast) * fast_interval, j - 1) *
             choose(f + 1, j) / (f + 1);
  }
  return one_kind(v, slow, slow_interval) + choose(v.n, f) * fast * mixed;
}

double common_share(const JinGroup& g) { return g.voting.fatal() > 1 ? g.c_moon * g.beta : 0; }

// (3): the mean PFD over a time h of a group that starts it with `working` channels.
double interval_pfd(int k, int working, double lambda, double h) {
  const int fatal = working - k + 1;
  return fatal < 1 ? 1 : choose(working, fatal) * pow(lambda * h, fatal) / (fatal + 1);
}

// (5) or (7). `hidden` is the part of `lambda` that partial tests miss.
double cycle_pfd(Voting v, double lambda, double hidden, const std::vector<double>& dates,
                 bool linear) {
  double sum = 0;
  double start = 0;
  for (const double end : dates) {
    for (int j = 0; j <= v.n; ++j) {
      const double weight = linear ? choose(v.n, j) * pow(hidden * start, j)
                                   : binomial(v.n, j, -std::expm1(-hidden * start));
      sum += (end - start) * weight * interval_pfd(v.k, v.n - j, lambda, end - start);
    }
    start = end;
  }
  return sum / start;
}

double with_common_cause(const PartiallyTested& g, bool linear) {
  const double a = g.coverage * g.lambda;
  const double b = (1 - g.coverage) * g.lambda;
  const double own_b = (1 - g.beta) * b;
  return cycle_pfd(g.voting, (1 - g.beta_partial) * a + own_b, own_b, g.dates, linear) +
         cycle_pfd({}, g.beta_partial * a, 0, g.dates, linear) +
         cycle_pfd({}, g.beta * b, g.beta * b, g.dates, linear);
}

double happens(double mean) { return -std::expm1(-mean); }

}  // namespace

double jin_pfh(const JinGroup& g) {
  return common_share(g) * (g.lambda_du + g.lambda_dd) +
         two_kinds(g.voting, g.lambda_du, g.lambda_dd, g.interval, g.diagnostic_interval);
}

double jin_pfh_simplified(const JinGroup& g) {
  const double independent = two_kinds(g.voting, (1 - g.coverage) * g.lambda_du,
                                       g.coverage * g.lambda_du, g.full_interval, g.interval);
  return (g.lambda_du + g.lambda_dd) * (common_share(g) + independent / g.lambda_du);
}

double pds_pfh_with_dd(const JinGroup& g) {
  return common_share(g) * (g.lambda_du + g.lambda_dd) +
         one_kind(g.voting, g.lambda_du, g.interval) +
         one_kind(g.voting, g.lambda_dd, g.diagnostic_interval);
}

double jin_pfd(const PartiallyTested& group) { return with_common_cause(group, false); }
double jin_pfd_simplified(const PartiallyTested& group) { return with_common_cause(group, true); }

// Every state is entered from the normal one, so each has a closed form relative to it.
double jin_hazard_markov(const LastLayer& x) {
  const auto held = [](double entry, double mean_stay, double escape) {
    return entry * mean_stay / (1 + escape * mean_stay);
  };
  const double lambda = x.lambda_du + x.lambda_dd;
  const double failed = held(x.lambda_du, x.interval / 2 + x.mrt, x.demand_rate) +
                        held(x.lambda_dd, x.mttr, x.demand_rate);
  const double in_demand = held(x.demand_rate, x.demand_duration, lambda);
  const double hazards = failed * x.demand_rate + in_demand * lambda;
  return hazards / (1 + failed + in_demand + x.lambda_spurious * x.restart + hazards * x.renewal);
}

double jin_hazard_scenarios(const LastLayer& x) {
  // (9) is symmetric in its two rates.
  const double slow = std::min(x.lambda_du, x.demand_rate) * x.interval;
  const double gap = std::max(x.lambda_du, x.demand_rate) * x.interval - slow;
  const double du = happens(slow) - slow * std::exp(-slow) * (gap > 0 ? happens(gap) / gap : 1);
  const double dd = happens(x.lambda_dd * x.interval) * happens(x.demand_rate * x.mttr);
  const double during = happens(x.demand_rate * x.interval) *
                        happens((x.lambda_du + x.lambda_dd) * x.demand_duration);
  return (du + dd + during) / x.interval;
}

double jin_hazard_low_demand(const LastLayer& x) {
  return x.demand_rate * happens(x.lambda_du * (x.interval / 2 + x.mrt) + x.lambda_dd * x.mttr);
}

}  // namespace petrisk::models::formulas
