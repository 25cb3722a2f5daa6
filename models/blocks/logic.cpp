#include "models/blocks/logic.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <iterator>

namespace petrisk::models {

using nets::number;
using nets::Op;

Expr flag(const std::string& name) { return name.empty() ? number(0) : nets::name(name); }

Expr any_flag(const std::vector<std::string>& names) {
  Conditions flags;
  for (const std::string& name : names) flags.push_back(flag(name));
  return any(std::move(flags));
}

Expr at_least(size_t k, Conditions conditions) {
  std::erase_if(conditions, is_false);
  const size_t certain = std::erase_if(conditions, is_true);
  if (certain >= k) return number(1);
  k -= certain;
  if (k > conditions.size()) return number(0);
  if (conditions.size() == 1) return std::move(conditions[0]);
  if (k > 1 && k < conditions.size()) {
    conditions.insert(conditions.begin(), number(static_cast<double>(k)));
    return nets::operation(Op::AtLeast, std::move(conditions));
  }
  const Op op = k == 1 ? Op::Or : Op::And;
  Conditions flat;
  for (Expr& condition : conditions) {
    if (condition.op == op) {
      std::ranges::move(condition.operands, std::back_inserter(flat));
    } else {
      flat.push_back(std::move(condition));
    }
  }
  return nets::operation(op, std::move(flat));
}

Expr any(Conditions conditions) { return at_least(1, std::move(conditions)); }

Expr all(Conditions conditions) {
  const size_t k = conditions.size();
  return at_least(k, std::move(conditions));
}

Expr no(Expr condition) {
  if (condition.op == Op::Number) return number(is_false(condition) ? 1 : 0);
  if (condition.op == Op::Not) return std::move(condition.operands[0]);
  if (condition.op != Op::Or) return nets::operation(Op::Not, {std::move(condition)});
  for (Expr& part : condition.operands) part = no(std::move(part));
  return all(std::move(condition.operands));
}

Expr equals(const std::string& variable, size_t value) {
  return nets::operation(Op::Equal, {nets::name(variable), number(static_cast<double>(value))});
}

bool is_false(const Expr& condition) { return condition.op == Op::Number && condition.number == 0; }

bool is_true(const Expr& condition) { return condition.op == Op::Number && condition.number == 1; }

nets::Assertion set(const std::string& variable, size_t value) {
  return {variable, number(static_cast<double>(value))};
}

nets::Assertion clear(const std::string& variable) { return set(variable, 0); }

nets::Assertion set_if(const std::string& name, Expr condition) {
  return {name, any({flag(name), std::move(condition)})};
}

void append(Effects& effects, const Effects& more) {
  effects.insert(effects.end(), more.begin(), more.end());
}

Expr tidy(double value) {
  const std::string text = fmt::format("{:.14g}", value);
  std::from_chars(text.data(), text.data() + text.size(), value);
  return number(value);
}

}  // namespace petrisk::models
