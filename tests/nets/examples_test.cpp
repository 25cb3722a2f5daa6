#include <gmock/gmock.h>

#include <algorithm>

#include "tests/support/simulation.h"

namespace petrisk::nets {
namespace {

struct Strategy {
  const char* file;
  double lambda_dd;
  double pfd_du;
  double proof_tests;
};

// The cases of Liu and Rausand, "Proof-testing strategies induced by dangerous detected failures of
// safety-instrumented systems". The values are exact for the model: a matrix exponential for the
// first two strategies, and a renewal equation for the third.
const std::vector<Strategy> kStrategies{
    {"no-insert", 2e-5, 0.00870906, 10},      {"no-insert", 6e-5, 0.00870906, 10},
    {"no-insert", 1e-4, 0.00870906, 10},      {"no-insert", 2e-4, 0.00870906, 10},
    {"insert", 2e-5, 0.00822336, 10},         {"insert", 6e-5, 0.007368, 10},
    {"insert", 1e-4, 0.00664332, 10},         {"insert", 2e-4, 0.00525923, 10},
    {"postponed", 2e-5, 0.00833616, 8.75902}, {"postponed", 6e-5, 0.0078097, 7.18667},
    {"postponed", 1e-4, 0.00731748, 5.88916}, {"postponed", 2e-4, 0.00616808, 3.43554}};

TEST(ExampleNets, GiveTheExactValuesOfTheThreeStrategies) {
  constexpr double kHorizon = 87600;
  constexpr double kMu = 1.0 / 8;
  for (const auto& [file, lambda_dd, pfd_du, proof_tests] : kStrategies) {
    SCOPED_TRACE(testing::Message() << file << " at " << lambda_dd);
    Net net = test::net_file(std::string("examples/") + file + "-testing-net.yaml");
    std::ranges::find(net.parameters, "lambda_dd", &Declaration::name)->value = number(lambda_dd);
    const auto result = test::simulate(net, 1'000'000);
    // DD failure and repair are a two-state chain that starts up.
    const double pfd_dd = lambda_dd / (lambda_dd + kMu) * (1 - 1 / ((lambda_dd + kMu) * kHorizon));
    const double repairs = std::string(file) == "no-insert" ? 0 : kMu * pfd_dd * kHorizon;
    EXPECT_TRUE(test::agrees(result.at("pfd_du"), pfd_du, 0.004));
    EXPECT_TRUE(test::agrees(result.at("pfd_dd"), pfd_dd, 0.004));
    EXPECT_TRUE(test::agrees(result.at("proof_tests"), proof_tests));
    EXPECT_TRUE(test::agrees(result.at("insert_tests"), repairs));
    // Taking the modes as independent is off by under 1e-6, a twentieth of a standard error.
    EXPECT_TRUE(test::agrees(result.at("pfd_avg"), pfd_du + pfd_dd - pfd_du * pfd_dd, 0.004));
  }
}

// The units are independent, so the value is the time average of a binomial tail.
TEST(ExampleNets, ThePoolHasItsExactValue) {
  const Net pool = test::net_file("examples/pool.yaml");
  EXPECT_EQ(pool.transitions.size(), 60);
  EXPECT_TRUE(test::agrees(test::simulate(pool, 20'000).at("three_down"), 3.22087e-3));
}

}  // namespace
}  // namespace petrisk::nets
