#include "engine/terms.h"

#include <algorithm>
#include <array>
#include <bit>

namespace petrisk::engine {
namespace {

// From this many operands on, "and" and "or" are counted, so that a kernel can keep the count.
constexpr size_t kWideLogic = 32;

}  // namespace

TermId Terms::share(Term term, const std::vector<TermId>& operands) {
  const uint64_t leaf = term.op == Op::Name ? term.cell : std::bit_cast<uint64_t>(term.value);
  const auto [entry, is_new] =
      known_.try_emplace({term.op, leaf, operands}, static_cast<TermId>(terms_.size()));
  if (is_new) {
    term.first = static_cast<uint32_t>(operands_.size());
    term.count = static_cast<uint32_t>(operands.size());
    operands_.insert(operands_.end(), operands.begin(), operands.end());
    terms_.push_back(term);
  }
  return entry->second;
}

TermId Terms::constant(double value) { return share({.op = Op::Number, .value = value}, {}); }
TermId Terms::cell(Cell index) { return share({.op = Op::Name, .cell = index}, {}); }
TermId Terms::time() { return share({.op = Op::Time}, {}); }

TermId Terms::truth(TermId id) {
  return is_logical(id) ? id : apply(Op::NotEqual, {id, constant(0)});
}

TermId Terms::apply(Op op, std::vector<TermId> operands) {
  if (op == Op::AtLeast) {
    const TermId needed = operands.front();
    operands.erase(operands.begin());
    for (TermId& operand : operands) operand = truth(operand);
    return apply(Op::GreaterEqual, {apply(Op::Add, std::move(operands)), needed});
  }
  if (op == Op::And || op == Op::Or) {
    const double neutral = op == Op::And ? 1 : 0;
    for (TermId& operand : operands) operand = truth(operand);
    std::erase(operands, constant(neutral));
    if (operands.empty()) return constant(neutral);
    const TermId decisive = constant(1 - neutral);
    if (std::ranges::find(operands, decisive) != operands.end()) return decisive;
    if (operands.size() >= kWideLogic) {
      const double needed = op == Op::And ? static_cast<double>(operands.size()) : 1;
      operands.insert(operands.begin(), constant(needed));
      return apply(Op::AtLeast, std::move(operands));
    }
  }
  const bool folds =
      op == Op::And || op == Op::Or || op == Op::Add || op == Op::Min || op == Op::Max;
  if (folds && operands.size() == 1) return operands[0];
  std::vector<double> values;
  for (const TermId operand : operands) {
    const auto value = constant_value(operand);
    if (!value) break;
    values.push_back(*value);
  }
  if (op == Op::If && !values.empty()) return operands[values[0] != 0 ? 1 : 2];
  if (values.size() == operands.size()) return constant(nets::operate(op, values));
  return share({.op = op}, operands);
}

std::optional<double> Terms::constant_value(TermId id) const {
  return terms_[id].op == Op::Number ? std::optional(terms_[id].value) : std::nullopt;
}

bool Terms::is_logical(TermId id) const {
  return terms_[id].op >= Op::Less && terms_[id].op <= Op::Or;
}

bool Terms::uses_time(TermId id) const {
  return terms_[id].op == Op::Time ||
         std::ranges::any_of(operands(id), [&](TermId operand) { return uses_time(operand); });
}

void Terms::append_reads(TermId id, std::vector<Cell>& cells) const {
  if (terms_[id].op == Op::Name) cells.push_back(terms_[id].cell);
  for (const TermId operand : operands(id)) append_reads(operand, cells);
}

double Terms::compute(const Term& term, const double* cells, double now) const {
  const TermId* ids = operands_.data() + term.first;
  const auto x = [&](uint32_t i) { return evaluate(ids[i], cells, now); };
  switch (term.op) {
    case Op::Time:
      return now;
    case Op::If:
      return x(x(0) != 0 ? 1 : 2);
    case Op::And:
    case Op::Or: {
      const double decisive = term.op == Op::Or ? 1 : 0;
      for (uint32_t i = 0; i < term.count; ++i) {
        if (x(i) == decisive) return decisive;
      }
      return 1 - decisive;
    }
    case Op::Add: {
      double sum = x(0);
      for (uint32_t i = 1; i < term.count; ++i) sum += x(i);
      return sum;
    }
    // The commonest operators, without the call.
    case Op::Greater:
      return x(0) > x(1);
    case Op::GreaterEqual:
      return x(0) >= x(1);
    case Op::Equal:
      return x(0) == x(1);
    case Op::NotEqual:
      return x(0) != x(1);
    default:
      break;
  }
  std::array<double, 2> pair{x(0), 0};
  if (term.count == 1) return nets::operate(term.op, pair);
  for (uint32_t i = 1; i < term.count; ++i) {
    pair[1] = x(i);
    pair[0] = nets::operate(term.op, pair);
  }
  return pair[0];
}

}  // namespace petrisk::engine
