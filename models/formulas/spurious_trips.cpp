#include "models/formulas/spurious_trips.h"

namespace petrisk::models::formulas {
namespace {

double own_rate(const TrippingGroup& g) { return (1 - g.beta_spurious) * g.lambda_spurious; }

// (5.2).
double chance_down(const TrippingGroup& g) { return own_rate(g) * g.down_time; }

double trip_rate(const TrippingGroup& g, double chance_that_enough_others_are_down) {
  return g.voting.n * own_rate(g) * chance_that_enough_others_are_down +
         g.beta_spurious * g.lambda_spurious;
}

}  // namespace

double str_binomial(const TrippingGroup& g) {
  const auto [k, n] = g.voting;
  double chance = 0;
  for (int m = k - 1; m < n; ++m) chance += binomial(n - 1, m, chance_down(g));
  return trip_rate(g, chance);
}

double str_binomial_first_term(const TrippingGroup& g) {
  return trip_rate(g, binomial(g.voting.n - 1, g.voting.k - 1, chance_down(g)));
}

double str_binomial_simplified(const TrippingGroup& g) {
  const auto [k, n] = g.voting;
  return trip_rate(g, choose(n - 1, k - 1) * std::pow(chance_down(g), k - 1));
}

bool str_table_covers(Voting v) { return v.k == 1 ? v.n <= 3 : v.k == 2 && (v.n == 3 || v.n == 4); }

double str_lundteigen_rausand(const TrippingGroup& g) {
  return trip_rate(g, g.voting.k == 1 ? 1 : 0) + (g.voting.n == 1 ? 1 : g.beta_dd) * g.lambda_dd;
}

double str_pds(Voting voting, double lambda_spurious, double beta, double c_moon) {
  return (voting.k == 1 ? voting.n : c_moon * beta) * lambda_spurious;
}

double str_isa(Voting voting, double lambda_spurious, double lambda_dd, double beta) {
  return ((voting.k == 1 ? voting.n : 0) + (voting.n > 1 ? beta : 0)) *
         (lambda_spurious + lambda_dd);
}

}  // namespace petrisk::models::formulas
