// The sources whose models are all one voted group.
#include <fmt/core.h>

#include "tests/reference/sources.h"

namespace petrisk::reference {
namespace {

std::string voting(const Case& row) { return row.text("k") + "oo" + row.text("n"); }

// Article 1. Beta only scales the rates: the tables hold the independent part alone.
void describe_jin_pfh(Case& row) {
  const bool overhauled = row.has("PTC") && row.number("PTC") < 1;
  row.measure = "pfh";
  row.cycle = row.number(overhauled ? "tau2" : "tau");
  row.system = system_file(row,
                           fmt::format(R"(
horizon: {}
pfh_counts_dd: {}
subsystems:
  group:
    voting: {}
    exclusive_modes: true
    lambda_du: (1 - beta) * lambda_DU
    lambda_dd: (1 - beta) * lambda_DD
    diagnostic_test: {{every: tau1}}
    proof_test: {{every: tau, coverage: PTC}}
    overhaul: {})",
                                       row.cycle, row.quantity == "PFH_ID", voting(row),
                                       overhauled ? "{every: tau2}" : "none"),
                           "PTC=1");
}

// Article 2.
void describe_jin_partial_tests(Case& row) {
  row.measure = "pfd_avg";
  row.cycle = row.number("tau");
  row.system = system_file(row, R"(
horizon: tau
subsystems:
  group:
    lambda_du: lambda
    beta: beta_b
    proof_test: {every: tau}
    partial_test: {every: tau_partial, coverage: theta, beta: beta_a}
    voting: )" + voting(row));
}

// Article 4.
void describe_jin_demands(Case& row) {
  row.measure = "hazard_rate";
  row.cycle = row.number("tau");
  row.system = system_file(row, R"(
horizon: 3 * tau
warm_up: 2 * tau
subsystems:
  channel:
    exclusive_modes: true
    lambda_du: lambda_DU
    lambda_dd: lambda_DD
    lambda_spurious: lambda_S
    mrt: MTTR_DU
    mttr: MTTR_DD
    proof_test: {every: tau}
trips: {restart: MTTR_S}
demands: {rate: lambda_de, duration: T_demand, renewal: T_renewal})");
}

}  // namespace

void describe_liu_rausand(Case& row) {
  const std::string strategy = row.model.ends_with(" I")    ? "none"
                               : row.model.ends_with(" II") ? "keep_schedule"
                                                            : "postpone_schedule";
  row.measure = row.quantity;
  row.system = system_file(row, R"(
horizon: horizon
subsystems:
  channel:
    lambda_du: lambda_du
    lambda_dd: lambda_dd
    mttr: mttr
    proof_test: {every: tau}
    insert_test: )" + strategy);
}

// The values are long-run ones: a cycle that begins with the repairs after its test.
void describe_iec_61508(Case& row) {
  const bool overhauled = row.has("T2");
  row.measure = row.quantity == "PFH" ? "pfh" : "pfd_avg";
  row.cycle = row.number(overhauled ? "T2" : "T1");
  row.system = system_file(row,
                           fmt::format(R"(
horizon: 3 * {0}
warm_up: 2 * {0}
subsystems:
  group:
    voting: {1}
    exclusive_modes: true
    lambda_du: lambda_DU
    lambda_dd: lambda_DD
    beta: beta
    beta_dd: beta_D
    mrt: MRT
    mttr: MTTR
    proof_test: {{every: T1, coverage: PTC}}
    overhaul: {2})",
                                       row.cycle, row.model, overhauled ? "{every: T2}" : "none"),
                           "PTC=1");
}

void describe_jin(Case& row) {
  if (row.model == "koon_pfh") return describe_jin_pfh(row);
  if (row.model == "koon_partial_test") return describe_jin_partial_tests(row);
  describe_jin_demands(row);
}

void describe_ghanooni(Case& row) {
  row.measure = "spurious_trip_rate";
  row.cycle = 1000;
  row.system = system_file(row, R"(
horizon: 2000 h
warm_up: 1000 h
trips: {on_dd: function_lost}
subsystems:
  group:
    exclusive_modes: true
    lambda_spurious: lambda_SO
    lambda_dd: lambda_DD
    beta_spurious: beta_SO
    beta_dd: beta_DD
    mttr_spurious: MDT
    mttr: MDT
    voting: )" + voting(row));
}

}  // namespace petrisk::reference
