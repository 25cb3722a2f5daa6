#include <algorithm>
#include <unordered_set>

#include "models/blocks/draft.h"

namespace petrisk::models {
namespace {

using nets::Op;
using Names = std::unordered_set<std::string>;

Conditions conjuncts(const nets::Transition& transition) {
  if (!transition.predicate) return {};
  const Expr& predicate = *transition.predicate;
  return predicate.op == Op::And ? predicate.operands : Conditions{predicate};
}

// The flag that a condition requires to be `value`, if that is all it says.
std::string required(const Expr& condition, bool value) {
  if (!value) return condition.op == Op::Not ? required(condition.operands[0], true) : "";
  return condition.op == Op::Name ? condition.text : "";
}

// Drops from `places` the flags that this transition changes in a way no arc can.
void rule_out(const nets::Transition& transition, Names& places) {
  const Conditions conditions = conjuncts(transition);
  // Tokens move before any assertion runs, so an earlier assertion must not touch the flag.
  Names touched;
  for (const nets::Assertion& assertion : transition.assertions) {
    const bool was_set = is_false(assertion.value);
    const bool toggles = (was_set || is_true(assertion.value)) &&
                         std::ranges::any_of(conditions, [&](const Expr& condition) {
                           return required(condition, was_set) == assertion.variable;
                         });
    if (!touched.insert(assertion.variable).second || !toggles) places.erase(assertion.variable);
    nets::walk(assertion.value, [&](const Expr& node) {
      if (node.op == Op::Name) touched.insert(node.text);
    });
  }
}

void draw_arcs(nets::Transition& transition, const Names& places) {
  Names taken;
  std::erase_if(transition.assertions, [&](const nets::Assertion& assertion) {
    if (!places.contains(assertion.variable)) return false;
    const bool takes = is_false(assertion.value);
    (takes ? transition.inputs : transition.outputs).push_back({assertion.variable});
    if (takes) taken.insert(assertion.variable);
    return true;
  });
  Conditions conditions = conjuncts(transition);
  std::erase_if(conditions, [&](const Expr& condition) {
    const std::string empty = required(condition, false);
    // An inhibitor listed twice would allow a token.
    if (places.contains(empty) &&
        std::ranges::count(transition.inhibitors, empty, &nets::Arc::place) == 0) {
      transition.inhibitors.push_back({empty});
    }
    return places.contains(empty) || taken.contains(required(condition, true));
  });
  transition.predicate.reset();
  if (!conditions.empty()) transition.predicate = all(std::move(conditions));
}

}  // namespace

void turn_flags_into_places(nets::Net& net) {
  Names places;
  for (const nets::Declaration& variable : net.variables) places.insert(variable.name);
  for (const nets::Transition& transition : net.transitions) rule_out(transition, places);
  for (nets::Transition& transition : net.transitions) draw_arcs(transition, places);
  std::erase_if(net.variables, [&](const nets::Declaration& variable) {
    if (places.contains(variable.name)) net.places.push_back(variable);
    return places.contains(variable.name);
  });
}

}  // namespace petrisk::models
