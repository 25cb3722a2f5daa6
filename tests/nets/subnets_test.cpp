#include <gmock/gmock.h>

#include <cmath>

#include "nets/net_writer.h"
#include "tests/support/simulation.h"

namespace petrisk::nets {
namespace {

using testing::HasSubstr;

const std::string kPump = R"(horizon: 1
subnets:
  pump:
    parameters: {lambda: 0.5, twice: 2 * lambda}
    places: {up: 1}
    transitions: {fail: {inputs: [up], rate: twice}}
)";

TEST(Subnets, AreWrittenOutWithTheirArguments) {
  EXPECT_EQ(write_yaml(test::net_from(R"(
horizon: 1
parameters: {n: half * 2, half: 1, tau: 4}
places: {crew: 1, up: 7}
subnets:
  valve:
    parameters: {team: , start: 0, every: tau}
    places: {up: 1}
    variables: {tests: 0}
    transitions:
      test: {inputs: [team, up], every: every, first: start, assertions: [tests = tests + copy]}
    measures: {done: {count: [test]}}
instances:
  a: {subnet: valve, copies: n, parameters: {team: crew, start: copy * tau}}
  b: {subnet: valve, parameters: {team: up, every: a.2.start + 1}}
measures:
  working: {average: sum(a.up > 0) + b.up}
  tests: {count: {a.test: 2, b.test: 1}}
)")),
            R"(horizon: 1
parameters: {tau: 4}
places: {crew: 1, up: 7, a.1.up: 1, a.2.up: 1, b.up: 1}
variables: {a.1.tests: 0, a.2.tests: 0, b.tests: 0}
transitions:
  a.1.test:
    inputs: [crew, a.1.up]
    every: tau
    first: 1 * tau
    assertions: [a.1.tests = a.1.tests + 1]
  a.2.test:
    inputs: [crew, a.2.up]
    every: tau
    first: 2 * tau
    assertions: [a.2.tests = a.2.tests + 2]
  b.test: {inputs: [up, b.up], every: 2 * tau + 1, first: 0, assertions: [b.tests = b.tests + 1]}
measures:
  working: {average: ((a.1.up > 0) + (a.2.up > 0)) + b.up}
  tests: {count: {a.1.test: 2, a.2.test: 2, b.test: 1}}
  a.1.done: {count: [a.1.test]}
  a.2.done: {count: [a.2.test]}
  b.done: {count: [b.test]}
)");
}

TEST(Subnets, NestAndSumAtEachLevel) {
  const Net net = test::net_from(kPump + R"(
  train:
    parameters: {size: 1, running: sum(p.up)}
    instances: {p: {subnet: pump, copies: size}}
instances: {t: {subnet: train, copies: 2, parameters: {size: copy}}}
measures:
  all: {final: sum(t.p.up)}
  second: {final: sum(t.2.p.up)}
  trains: {final: sum(t.running > 0)}
)");
  EXPECT_EQ(to_string(net.measures[0].expression), "t.1.p.1.up + t.2.p.1.up + t.2.p.2.up");
  EXPECT_EQ(to_string(net.measures[1].expression), "t.2.p.1.up + t.2.p.2.up");
  EXPECT_EQ(to_string(net.measures[2].expression),
            "(t.1.p.1.up > 0) + (t.2.p.1.up + t.2.p.2.up > 0)");
}

TEST(Subnets, MakeTenThousandTransitions) {
  const Net net = test::net_from(kPump + "instances: {p: {subnet: pump, copies: 10000}}\n" +
                                 "measures: {left: {final: sum(p.up)}}");
  EXPECT_TRUE(test::agrees(test::simulate(net, 20).at("left"), 10000 * std::exp(-1.0)));
}

TEST(Subnets, RefuseMistakesWithTheirLine) {
  const std::string two = "instances: {p: {subnet: pump, copies: 2}, q: {subnet: pump, copies: 2}}";
  const std::string measure = two + "\nmeasures: {m: {final: ";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"instances: {p: {subnet: pmup}}", ":7: there is no subnet 'pmup'; did you mean 'pump'?"},
      {"instances: {p: {subnet: pump, parameters: {lamda: 1}}}", "did you mean 'lambda'?"},
      {"instances: {p: {subnet: pump, parameters: {twice: -1}}}", ":7: the rate of 'p.fail' is -1"},
      {"instances: {p: {subnet: pump, copies: 1.5}}", ":7: 'copies' of 'p' is 1.5"},
      {"instances: {p: {subnet: pump, copies: 0}}", "a whole number from 1"},
      {"instances: {p: {subnet: pump, copies: p.1.lambda}}", "only numbers and parameters"},
      {"instances: {p: {subnet: pump, copies: 1e300}}", ":7: the net passes the limit of 250000"},
      {"instances: {p.q: {subnet: pump}}", "may not hold a dot"},
      {"  s: {instances: {i: {subnet: s}}}\ninstances: {p: {subnet: s}}", "'s' contains itself"},
      {"  s: {parameters: {x: }}\ninstances: {p: {subnet: s}}", ":8: 'p' must give parameter 'x'"},
      {"  s: {parameters: {x: x}, places: {a: x}}\ninstances: {p: {subnet: s}}", "to itself"},
      {"  s: {parameters: {x: 1}, places: {x: 1}}", "declares 'x' twice"},
      {"  s: {places: {a: copy}}\ninstances: {p: {subnet: s}}\nplaces: {copy: 1}", "rename yours"},
      {"  s: {parameters: {x: 1}, transitions: {t: {inputs: [x]}}}\ninstances: {p: {subnet: s}}",
       "'x' must name a place or a variable here, but it is 1"},
      {"  s: {places: {a: 1}, transitions: {t: {rate: sum(p.a)}}}\n"
       "instances: {p: {subnet: s, copies: 2000}}",
       "pass the limit of 2000000 terms"},
      {measure + "p.up}}", ":8: 'p' has copies; name one, as in p.1.up"},
      {measure + "p.3.up}}", "'p' has copies 1 to 2"},
      {measure + "sum(p.upp)}}", "subnet 'pump' has no name 'upp'; did you mean 'up'?"},
      {measure + "sum(p.up * q.up)}}", "runs over both 'p' and 'q'"},
      {measure + "sum(p.1.up)}}", "has no copies to run over"}};
  for (const auto& [text, expected] : cases) {
    const std::string yaml = kPump + text;
    EXPECT_THAT(test::input_error([&] { engine::compile(test::net_from(yaml)); }),
                HasSubstr(expected));
  }
}

}  // namespace
}  // namespace petrisk::nets
