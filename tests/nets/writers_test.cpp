#include <gmock/gmock.h>

#include "nets/net_writer.h"
#include "tests/support/simulation.h"

namespace petrisk::nets {
namespace {

void expect_same_histories(const Net& one, const Net& other) {
  const auto expected = test::simulate(one, 300);
  const auto actual = test::simulate(other, 300);
  ASSERT_EQ(actual.size(), expected.size());
  for (const auto& [name, sample] : expected) {
    EXPECT_EQ(actual.at(name).mean, sample.mean) << name;
    EXPECT_EQ(actual.at(name).standard_error, sample.standard_error) << name;
  }
}

TEST(YamlWriter, WritesWhatReadsBackTheSame) {
  for (const char* path : {"tests/nets/every_key.yaml", "benchmarks/insert.yaml"}) {
    const Net net = test::net_file(path);
    const Net again = test::net_from(write_yaml(net));
    EXPECT_EQ(again.name, net.name);
    EXPECT_EQ(write_yaml(again), write_yaml(net));
    expect_same_histories(net, again);
    for (size_t m = 0; m < net.measures.size(); ++m) {
      EXPECT_EQ(again.measures[m].sil, net.measures[m].sil);
    }
  }
}

TEST(YamlWriter, KeepsEveryBitAndAddsUpRepeatedArcs) {
  const Transition built{.inputs = {{"a"}, {"a", number(2)}},
                         .timing = Timing::Exponential,
                         .rate = number(0.1 + 0.2)};
  EXPECT_EQ(write_yaml(built), "{inputs: {a: 1 + 2}, rate: 0.30000000000000004}");
}

}  // namespace
}  // namespace petrisk::nets
