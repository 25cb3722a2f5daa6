#include "tests/support/simulation.h"

namespace petrisk::test {
namespace {

// The insert net is strategy II of Liu and Rausand; the pool's units are independent, so its value
// is the time average of a binomial tail.
TEST(BenchmarkNets, HaveTheirExactValues) {
  for (const auto kernel : {engine::Kernel::Scalar, engine::Kernel::Vector}) {
    const auto insert = simulate(net_file("benchmarks/insert.yaml"), 500'000, {kernel});
    EXPECT_TRUE(agrees(insert.at("pfd_du"), 5.25923e-3));
    EXPECT_EQ(insert.at("proof_tests").mean, 10);
    const auto pool = simulate(net_file("benchmarks/pool.yaml"), 20'000, {kernel});
    EXPECT_TRUE(agrees(pool.at("three_down"), 3.22087e-3));
  }
}

}  // namespace
}  // namespace petrisk::test
