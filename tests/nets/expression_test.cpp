#include "nets/expression.h"

#include <gmock/gmock.h>

#include "nets/parameters.h"
#include "tests/support/simulation.h"

namespace petrisk::nets {
namespace {

using testing::HasSubstr;

double value(const std::string& text) {
  const Parameters parameters({{"s", number(4)}, {"x", number(3)}, {"odd name", number(7)}});
  return parameters.evaluate(parse_expression(text, {"f.yaml", 3}), "it");
}

std::string error(const std::string& text) {
  return test::input_error([&] { value(text); });
}

const std::vector<std::pair<std::string, double>> kCases{{"1 + 2 * 3", 7},
                                                         {"7 / 2", 3.5},
                                                         {"2 ^ 3 ^ 2", 512},
                                                         {"-2 ^ 2", -4},
                                                         {"2 ^ -1", 0.5},
                                                         {"10 - 3 - 2", 5},
                                                         {"10 - (3 - 2)", 9},
                                                         {"12 / 3 / 2", 2},
                                                         {"12 / (3 * 2)", 2},
                                                         {"(-2) ^ 2", 4},
                                                         {"- - 3", 3},
                                                         {"1 < 2 and 2 <= 2", 1},
                                                         {"1 > 2 || 3 != 3", 0},
                                                         {"not 1 == 2", 1},
                                                         {"!x", 0},
                                                         {"1 or 0 and 0", 1},
                                                         {"(1 or 0) && 0", 0},
                                                         {"2 and 3", 1},
                                                         {"(1 < 2) + (2 >= 2)", 2},
                                                         {"if(x == 3, 5, 6)", 5},
                                                         {"min(3, 1, 2) + max(4, 5)", 6},
                                                         {"abs(-2) + floor(2.7) + sqrt(9)", 7},
                                                         {"log(exp(0))", 0},
                                                         {"at_least(2, x, 0, s > 1)", 1},
                                                         {"at_least(3, x, 0, 1)", 0},
                                                         {"`odd name` * true", 7},
                                                         {"3600 s", 1},
                                                         {"30min", 0.5},
                                                         {"8 Hours", 8},
                                                         {"2 days", 48},
                                                         {"1 week", 168},
                                                         {"3 months", 2190},
                                                         {"10 years", 87600},
                                                         {"2E-06 /h", 2e-6},
                                                         {"876/year", 0.1},
                                                         {"250 FIT", 2.5e-7},
                                                         {"5 %", 0.05},
                                                         {"1 / 8 h", 0.125},
                                                         {"2 * s", 8},
                                                         {"1/s", 0.25},
                                                         {"1/min(2, 4)", 0.5},
                                                         {".5", 0.5}};

TEST(Expression, HasTheValueWorkedOutOnPaper) {
  for (const auto& [text, expected] : kCases) EXPECT_EQ(value(text), expected) << text;
}

TEST(Expression, PrintsAsTextWithTheSameValue) {
  for (const auto& [text, expected] : kCases) {
    EXPECT_EQ(value(to_string(parse_expression(text))), expected) << text;
  }
  EXPECT_EQ(to_string(operation(Op::Divide, {number(2), name("h")})), "2 / (h)");
  EXPECT_EQ(to_string(parse_assertion("n=(n+1)*8 h")), "n = (n + 1) * 8 h");
}

TEST(Expression, ALongChainPrintsNoDeeperThanItWasWritten) {
  for (const char* link : {"-", "not ", "1^"}) {
    std::string text;
    for (int i = 0; i < 150; ++i) text += link;
    EXPECT_EQ(to_string(parse_expression(text + "1")), text + "1");
  }
}

TEST(Expression, ANameWithBackticksReadsBack) {
  for (const char* text : {"u`", "`", "`a``b"}) {
    EXPECT_EQ(parse_expression(to_string(name(text))).text, text);
  }
}

TEST(Expression, MistakesSayWhereAndWhatToDo) {
  EXPECT_THAT(error("8 huors"), HasSubstr("f.yaml:3: in '8 huors': unknown unit 'huors'"));
  EXPECT_THAT(error("8 huors"), HasSubstr("did you mean 'hours'?"));
  EXPECT_THAT(error("sqr(2)"), HasSubstr("did you mean 'sqrt'?"));
  EXPECT_THAT(error("if(x"), HasSubstr("quote the whole expression"));
  EXPECT_THAT(error("x = 1"), HasSubstr("write '=='"));
  EXPECT_THAT(error("1 < x < 5"), HasSubstr("a < b and b < c"));
  EXPECT_THAT(error("0,5"), HasSubstr("decimal point"));
  EXPECT_THAT(error("1e999"), HasSubstr("out of range"));
  EXPECT_THAT(error("0 / 0"), HasSubstr("finite"));
  EXPECT_THAT(error("max(1, 0 / 0)"), HasSubstr("finite"));
  EXPECT_THAT(error("if(1, 2)"), HasSubstr("takes 3"));
  EXPECT_THAT(error(std::string(5000, '(')), HasSubstr("nested"));
}

TEST(Parameters, MayComeInAnyOrderButNotInACycle) {
  const auto declared = [](const char* key, const char* text, int line) {
    return Declaration{key, parse_expression(text), {"f.yaml", line}};
  };
  EXPECT_EQ(Parameters({declared("a", "2 * b", 1), declared("b", "4", 2)}).find("a"), 8);
  EXPECT_THAT(test::input_error([&] {
                Parameters({declared("a", "b", 1), declared("b", "a", 2)});
              }),
              HasSubstr("f.yaml:1: parameters form a cycle: a -> b -> a"));
  EXPECT_THAT(test::input_error([&] {
                Parameters({declared("day", "2", 1), declared("r", "1/day", 2)});
              }),
              HasSubstr("both a unit and a name"));
}

}  // namespace
}  // namespace petrisk::nets
