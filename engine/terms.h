#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <tuple>
#include <vector>

#include "nets/expression.h"

namespace petrisk::engine {

using nets::Op;

/// A state is one number per cell: the places' tokens, then the variables' values.
using Cell = uint32_t;
using TermId = uint32_t;

/// A node of a compiled expression. Op::Name reads `cell`; Op::AtLeast does not occur.
struct Term {
  Op op = Op::Number;
  Cell cell = 0;
  uint32_t first = 0;
  uint32_t count = 0;
  double value = 0;
};

/// All the expressions of a net, with constants folded and equal parts shared. An operand always
/// has a lower id than the term that uses it.
class Terms {
 public:
  TermId constant(double value);
  TermId cell(Cell index);
  TermId time();
  TermId apply(Op op, std::vector<TermId> operands);
  /// 1 where the term is not 0.
  TermId truth(TermId id);

  /// From now on `id` reads a cell, which the caller keeps equal to its value.
  void cache_in(TermId id, Cell index) { terms_[id] = {.op = Op::Name, .cell = index}; }

  [[nodiscard]] size_t size() const { return terms_.size(); }
  [[nodiscard]] const Term& operator[](TermId id) const { return terms_[id]; }
  [[nodiscard]] std::span<const TermId> operands(TermId id) const {
    return {operands_.data() + terms_[id].first, terms_[id].count};
  }
  [[nodiscard]] std::optional<double> constant_value(TermId id) const;
  /// Whether the operator gives only 0 or 1.
  [[nodiscard]] bool is_logical(TermId id) const;
  [[nodiscard]] bool uses_time(TermId id) const;
  /// Appends the cells that the term reads, perhaps more than once.
  void append_reads(TermId id, std::vector<Cell>& cells) const;

  [[nodiscard]] double evaluate(TermId id, const double* cells, double now = 0) const {
    const Term& term = terms_[id];
    if (term.op == Op::Name) return cells[term.cell];
    return term.op == Op::Number ? term.value : compute(term, cells, now);
  }

 private:
  TermId share(Term term, const std::vector<TermId>& operands);
  [[nodiscard]] double compute(const Term& term, const double* cells, double now) const;

  std::vector<Term> terms_;
  std::vector<TermId> operands_;
  std::map<std::tuple<Op, uint64_t, std::vector<TermId>>, TermId> known_;
};

}  // namespace petrisk::engine
