// The words and signs of the expression language, shared by its parser and its printer.
#pragma once

#include <array>
#include <string_view>

#include "nets/expression.h"

namespace petrisk::nets::syntax {

struct Function {
  std::string_view name;
  Op op;
  size_t least;
  size_t most;
};

inline constexpr size_t kMany = SIZE_MAX;
inline constexpr std::array<Function, 10> kFunctions{{{"if", Op::If, 3, 3},
                                                      {"min", Op::Min, 1, kMany},
                                                      {"max", Op::Max, 1, kMany},
                                                      {"abs", Op::Abs, 1, 1},
                                                      {"exp", Op::Exp, 1, 1},
                                                      {"log", Op::Log, 1, 1},
                                                      {"sqrt", Op::Sqrt, 1, 1},
                                                      {"floor", Op::Floor, 1, 1},
                                                      {"at_least", Op::AtLeast, 2, kMany},
                                                      {"sum", Op::Add, 1, 1}}};

struct Comparison {
  std::string_view sign;
  Op op;
};

// Longer signs first, so that "<=" is not read as "<".
inline constexpr std::array<Comparison, 6> kComparisons{{{"<=", Op::LessEqual},
                                                         {">=", Op::GreaterEqual},
                                                         {"==", Op::Equal},
                                                         {"!=", Op::NotEqual},
                                                         {"<", Op::Less},
                                                         {">", Op::Greater}}};

/// A number with this unit is multiplied by `hours` and divided by `parts`, which keeps
/// "30 min" and "5 %" correctly rounded.
struct Unit {
  std::string_view name;
  double hours;
  double parts;
};

inline constexpr std::array<Unit, 13> kUnits{{{"s", 1, 3600},
                                              {"sec", 1, 3600},
                                              {"second", 1, 3600},
                                              {"min", 1, 60},
                                              {"minute", 1, 60},
                                              {"h", 1, 1},
                                              {"hr", 1, 1},
                                              {"hour", 1, 1},
                                              {"day", 24, 1},
                                              {"week", 168, 1},
                                              {"month", 730, 1},
                                              {"year", 8760, 1},
                                              {"fit", 1, 1e9}}};

/// The unit that `word` spells, in any case and with or without a plural s.
inline const Unit* find_unit(std::string_view word) {
  const std::string lower = lower_case(word);
  for (const Unit& unit : kUnits) {
    if (lower == unit.name || (unit.name.size() > 1 && lower == std::string(unit.name) + "s")) {
      return &unit;
    }
  }
  return nullptr;
}

/// The units that may follow a slash. "1/s" and "1/min(a, b)" stay divisions.
inline const Unit* find_rate_unit(std::string_view word) {
  const Unit* unit = find_unit(word);
  return unit != nullptr && unit->parts == 1 ? unit : nullptr;
}

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Bytes past ASCII count as letters, so that names may carry accents.
inline bool starts_word(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

inline bool continues_word(char c) { return starts_word(c) || is_digit(c) || c == '.'; }

inline bool is_keyword(std::string_view word) {
  return word == "and" || word == "or" || word == "not" || word == "time" || word == "true" ||
         word == "false";
}

}  // namespace petrisk::nets::syntax
