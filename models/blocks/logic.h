// Conditions on flags. Constants fold away, so a feature that is absent leaves no trace in the net.
#pragma once

#include <string>
#include <vector>

#include "nets/expression.h"

namespace petrisk::models {

using nets::Expr;
using Conditions = std::vector<Expr>;
using Effects = std::vector<nets::Assertion>;

/// False for the empty name, a flag that the net does not have.
Expr flag(const std::string& name);
Expr any_flag(const std::vector<std::string>& names);

Expr at_least(size_t k, Conditions conditions);
Expr any(Conditions conditions);
Expr all(Conditions conditions);
Expr no(Expr condition);
Expr equals(const std::string& variable, size_t value);

bool is_false(const Expr& condition);
bool is_true(const Expr& condition);

nets::Assertion set(const std::string& variable, size_t value = 1);
nets::Assertion clear(const std::string& variable);
nets::Assertion set_if(const std::string& name, Expr condition);

void append(Effects& effects, const Effects& more);

/// A product such as 0.95 x 2e-6, without the rounding error in its last digit.
Expr tidy(double value);

}  // namespace petrisk::models
