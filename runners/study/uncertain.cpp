#include "runners/study/uncertain.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "engine/random.h"
#include "runners/statistics/distributions.h"
#include "runners/study/overrides.h"

namespace petrisk::runners {
namespace {

using nets::Node;

double above(const Node& node, double floor) {
  const double value = read_number(node);
  if (value <= floor) node.fail(fmt::format("'{}' must be above {}", node.key, floor));
  return value;
}

double quantile(const Node& parameter, double level) {
  parameter.allow_keys({"lognormal", "gamma", "uniform"});
  if (parameter.children.size() != 1) {
    parameter.fail(
        fmt::format("'{}' needs a value, or one of lognormal, gamma and uniform", parameter.key));
  }
  const Node& law = parameter.children[0];
  if (law.key == "lognormal") {
    law.allow_keys({"median", "error_factor"});
    // The error factor is the 95 % quantile over the median.
    const double power = normal_quantile(level) / normal_quantile(0.95);
    return above(law.at("median"), 0) * std::pow(above(law.at("error_factor"), 1), power);
  }
  if (law.key == "gamma") {
    law.allow_keys({"shape", "scale"});
    return gamma_quantile(above(law.at("shape"), 0), level) * above(law.at("scale"), 0);
  }
  law.allow_keys({"min", "max"});
  const double least = read_number(law.at("min"));
  return least + level * (above(law.at("max"), least) - least);
}

}  // namespace

bool has_uncertain_parameters(const Node& root) {
  const Node* parameters = root.find("parameters");
  return parameters != nullptr && std::ranges::any_of(parameters->as_map(), &Node::is_map);
}

void fix_uncertain_parameters(Node& root, std::optional<Draw> draw) {
  if (!has_uncertain_parameters(root)) return;
  const auto parameters = std::ranges::find(root.children, "parameters", &Node::key);
  for (Node& parameter : parameters->children) {
    if (!parameter.is_map()) continue;
    double level = 0.5;
    if (draw) {
      // The complement keeps these streams apart from those of transitions.
      const uint64_t key = ~engine::name_key(parameter.key);
      level = engine::Stream(engine::history_key(draw->seed, draw->number), key).uniform();
    }
    parameter.text = fmt::format("{}", quantile(parameter, level));
    parameter.kind = Node::Kind::Text;
    parameter.children.clear();
  }
}

}  // namespace petrisk::runners
