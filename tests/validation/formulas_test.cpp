#include <fmt/core.h>
#include <gmock/gmock.h>

#include "models/formulas/approximations.h"
#include "models/formulas/liu_rausand.h"
#include "models/formulas/pds.h"
#include "models/formulas/spurious_trips.h"
#include "tests/validation/rows.h"

namespace petrisk::reference {
namespace {

using namespace models::formulas;
using testing::HasSubstr;

// The first is Xie's article V, Table 6. The rest were calculated apart from this code.
TEST(Formulas, ThatNoReferenceSystemReaches) {
  EXPECT_NEAR(pds_common_cause_rate({1, {1, 1, 1}, 0.05, 0.5}), 2.5e-2, 1e-15);
  const TrippingGroup busy{{2, 4}, 1e-3, 0.02, 24};
  EXPECT_NEAR(str_binomial(busy), 2.901407e-4, 5e-11);
  EXPECT_NEAR(str_binomial_first_term(busy), 2.837372e-4, 5e-11);
  EXPECT_NEAR(str_binomial_simplified(busy), 2.965952e-4, 5e-11);
  EXPECT_NEAR(str_lundteigen_rausand({{1, 1}, 2.9e-7, 0.01, 8, 2.432e-6, 0.07}), 2.722e-6, 1e-18);
  EXPECT_NEAR(str_lundteigen_rausand({{1, 3}, 2.9e-7, 0.01, 8, 2.432e-6, 0.07}), 1.03444e-6, 1e-18);
  EXPECT_NEAR(str_isa({1, 1}, 2.9e-7, 2.432e-6, 0.07), 2.722e-6, 1e-18);
  EXPECT_NEAR(str_isa({1, 2}, 2.9e-7, 2.432e-6, 0.07), 5.63454e-6, 1e-18);
  EXPECT_NEAR(str_pds({1, 3}, 2.9e-7, 0.07, 1), 8.7e-7, 1e-18);
}

TEST(Formulas, InsertTestsFadeOutWithTheDdRate) {
  for (const Strategy strategy : {Strategy::KeepSchedule, Strategy::PostponeSchedule}) {
    for (const double lambda_dd : {0.0, 1e-15}) {
      EXPECT_NEAR(liu_rausand_pfd_du({strategy, 2e-6, lambda_dd, 8, 8760}), 8.76e-3, 1e-12);
    }
    EXPECT_NEAR(liu_rausand_pfd_du({strategy, 2e-6, 10, 0, 8760}), 2e-7, 1e-11);
  }
}

struct Fit {
  std::string measure;
  std::string formula;
  std::string keys;  ///< Of a subsystem g with DU failures
  std::string rest;
  std::string expected;  ///< In the reason, or after "but" in the caveat; empty for a clean fit
};

const std::string kTested = "proof_test: {every: 1 year}";
const std::string kPair = "voting: 1oo2, " + kTested;
const std::string kCascade = "cascades: {c: {from: g, to: g, probability: 0.1}}";

std::vector<Fit> fits() {
  const std::string iec = "iec-61508-6";
  const std::string dd = ", lambda_dd: 1e-5, mttr: 8";
  return {
      {"pfd_avg", iec, kPair + dd + ", beta: 0.1, p_tif: 1e-3", "", ""},
      {"pfd_avg", iec, kPair + ", mrt: 8", "", ""},
      {"pfd_avg", iec, "voting: 2oo4, " + kTested, "", "2oo3 only"},
      {"pfd_avg", iec, "voting: 1oo2", "", "no proof test"},
      {"pfd_avg", iec, "voting: 1oo2, proof_test: {every: 1 year, staggered: true}", "", "stagger"},
      {"pfd_avg", iec, "proof_test: {every: 1 year, first: 100}", "", "shifted"},
      {"pfd_avg", iec, "proof_test: {every: 1 year, duration: 2}", "", "take time"},
      {"pfd_avg", iec, "proof_test: {every: 20 years}", "", "covers only"},
      {"pfd_avg", iec, "proof_test: {every: 3 years}", "", "but it averages over whole"},
      {"pfd_avg", iec, kTested + ", overhaul: {every: 1.5 years}", "", "overhauls"},
      {"pfd_avg", iec, kTested + ", partial_test: {at: [100], coverage: 0.5}", "", "listed dates"},
      {"pfd_avg", "jin", kTested + ", partial_test: {at: [100], coverage: 0.5}", "", ""},
      {"pfd_avg", iec, kTested + dd + ", insert_test: keep_schedule", "", "insert tests"},
      {"pfd_avg", iec, kTested + ", wear: {weibull: {shape: 2, scale: 1e5}}", "", "wear"},
      {"pfd_avg", iec, kTested + ", mrt: {uniform: {min: 1, max: 2}}", "", "neither"},
      {"pfd_avg", iec, "voting: 1oo3, beta: 0.1, multiple_beta: true, " + kTested, "", "multiple"},
      {"pfd_avg", iec, kPair + dd, "repair_crews: 1", "crew"},
      {"pfd_avg", iec, kPair + dd, "trips: {on_dd: vote}", "trips on DD"},
      {"pfd_avg", iec, kPair, "demands: {rate: 1e-3}", "demands"},
      {"pfd_avg", iec, kPair, kCascade, "cascading"},
      {"pfd_avg", iec, kPair, "shocks: {s: {members: [g], rate: 1e-8}}", "'shocks'"},
      {"pfd_avg", iec, kPair, "structure: {series: [g.1, g.2]}", "structure"},
      {"pfd_avg", "pds", kPair + dd, "", "repair time of DD"},
      {"pfd_du", "pds", kPair + dd, "", ""},
      {"csu", "pds", kPair + ", p_tif: 1e-3", "", "single channel"},
      {"pfd_avg", "liu-rausand", kPair, "", "single channel"},
      {"pfd_avg", "liu-rausand",
       kTested + dd + ", insert_test: keep_schedule, exclusive_modes: true", "",
       "present together"},
      {"pfh", iec, kPair + dd, "pfh_counts_dd: true", "final DD"},
      {"pfh", "jin", kPair + ", lambda_dd: 1e-5", "", "final DD"},
      {"pfd_avg", "xie", kPair, kCascade, ""},
      {"pfd_avg", "xie", kPair + ", beta: 0.1", kCascade, "common-cause"},
      {"pfd_avg", "xie", kPair, "cascades: {c: {from: g.1, to: g.2, probability: 0.1}}",
       "one probability"},
      {"hazard_rate", "jin-markov", kPair, "demands: {rate: 1e-3}", "single channel"},
      {"hazard_rate", "jin-low-demand", kTested, "demands: {rate: 1}",
       "but it assumes that demands"},
      {"hazard_rate", "jin-high-demand", kTested + dd, "demands: {rate: 1e-3}",
       "but it assumes several demands during"},
      {"hazard_rate", "jin-high-demand", kTested + dd, "demands: {rate: 1}", ""},
      {"pfd_avg", iec, kPair + ", partial_test: {every: 5 months, coverage: 0.6}", "",
       "but it assumes evenly"},
      {"pfd_avg", "jin", kPair + ", partial_test: {every: 5 months, coverage: 0.6}", "", ""},
      {"pfd_avg", "jin-simplified", "proof_test: {every: 1 year, coverage: 0.8}", "",
       "but it assumes that a fault"},
      {"pfh", "jin-simplified", kPair + ", lambda_dd: 1e-5, diagnostic_test: {every: 1 month}",
       "pfh_counts_dd: true", "but it assumes that DD"},
      {"spurious_trip_rate", "pds", kPair + dd, "trips: {on_dd: vote}", "trips on DD"},
  };
}

models::Approximation find(const std::string& text, const std::string& measure,
                           const std::string& name) {
  for (const auto& formula : models::approximations(system_of(text), measure)) {
    if (formula.name == name) return formula;
  }
  return {.reason = "not listed"};
}

TEST(Formulas, ApplyOnlyToWhatTheyModel) {
  for (const auto& [measure, name, keys, rest, expected] : fits()) {
    const std::string text = fmt::format(
        "horizon: 10 years\nsubsystems: {{g: {{lambda_du: 1e-6, {}}}}}\n{}", keys, rest);
    SCOPED_TRACE(text);
    const models::Approximation formula = find(text, measure, name);
    EXPECT_EQ(formula.value.has_value(), expected.empty() || expected.starts_with("but"));
    EXPECT_EQ(formula.reason.empty() && formula.caveat.empty(), expected.empty());
    EXPECT_THAT(formula.value ? "but " + formula.caveat : formula.reason, HasSubstr(expected));
  }
}

// Ghanooni's Table 6-17.
TEST(Formulas, TakeThePdsTripFactorFromTheSystem) {
  const std::string detectors =
      "horizon: 1000\nsubsystems:\n  g: {voting: 2oo4, lambda_spurious: 2.9e-7, mttr_spurious: 8, "
      "beta_spurious: 0.07, multiple_beta: [0.3, 1.1, 4]}";
  EXPECT_DOUBLE_EQ(find(detectors, "spurious_trip_rate", "pds").value.value_or(0), 8.12e-8);
}

TEST(Formulas, FollowTheStructure) {
  const std::string parts =
      "horizon: 1000\nsubsystems:\n  a: {lambda_du: 2e-6, proof_test: {every: "
      "1000}}\n  b: {lambda_du: 6e-6, proof_test: {every: 1000}}\n";
  const std::string parallel = parts + "structure: {parallel: [a, b]}";
  EXPECT_DOUBLE_EQ(find(parts, "pfd_avg", "iec-61508-6").value.value_or(0), 4e-3);
  EXPECT_DOUBLE_EQ(find(parallel, "pfd_avg", "pds").value.value_or(0), 4e-6);
  EXPECT_DOUBLE_EQ(find(parallel, "pfd_avg.b", "iec-61508-6").value.value_or(0), 3e-3);
  EXPECT_THAT(find(parallel, "pfd_avg", "iec-61508-6").reason, HasSubstr("structure"));
  const std::string unlike =
      "horizon: 1000\nsubsystems:\n  g: {voting: 1oo2, beta: 0.1, proof_test: {every: 1000}, "
      "channels: [{lambda_du: 1e-6}, {lambda_du: 9e-6}]}";
  EXPECT_DOUBLE_EQ(find(unlike, "pfd_avg", "pds").value.value_or(0), 1.5e-4 + 3e-6);
  EXPECT_THAT(find(unlike, "pfd_avg", "jin").reason, HasSubstr("unlike"));
}

}  // namespace
}  // namespace petrisk::reference
