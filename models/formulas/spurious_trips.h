// Spurious trip rates of k-out-of-n groups of like channels, as collected by Ghanooni (2015), whose
// numbering this follows. A group trips when k channels operate spuriously together.
#pragma once

#include "models/formulas/voting.h"

namespace petrisk::models::formulas {

struct TrippingGroup {
  Voting voting;
  double lambda_spurious = 0;
  double beta_spurious = 0;
  double down_time = 0;  ///< Mean, after a spurious operation
  double lambda_dd = 0;  ///< 0 if DD failures cause no trip
  double beta_dd = 0;
};

/// (5.1), from Lundteigen and Rausand (2008). This and the next two leave out DD failures.
double str_binomial(const TrippingGroup& group);
/// (5.3): the first term of that sum.
double str_binomial_first_term(const TrippingGroup& group);
/// (5.5): the first term for a small rate times the down time.
double str_binomial_simplified(const TrippingGroup& group);

/// Table 5-1 has 1oo1, 1oo2, 1oo3, 2oo3 and 2oo4. It leaves out coinciding single failures.
bool str_table_covers(Voting voting);
/// Table 5-1, "new": DD failures trip the plant once they have defeated the group.
double str_lundteigen_rausand(const TrippingGroup& group);
/// Table 5-1, PDS: no DD failures. `c_moon` is the factor for at least k channels together.
double str_pds(Voting voting, double lambda_spurious, double beta, double c_moon);
/// Table 5-1, ISA-TR84.00.02: a DD failure is a vote to trip, and one beta serves for both kinds.
double str_isa(Voting voting, double lambda_spurious, double lambda_dd, double beta);

}  // namespace petrisk::models::formulas
