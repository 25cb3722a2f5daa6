// The parts of a net file, each from its YAML node.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "nets/document.h"
#include "nets/net.h"

namespace petrisk::nets {

/// The entries of the map under `key`; none if there is no such key.
const std::vector<Node>& entries(const Node& map, std::string_view key);

std::optional<Expr> optional_expression(const Node& map, std::string_view key);

/// The map under `key`, if there is one, as names with expressions.
std::vector<Declaration> read_declarations(const Node& root, std::string_view key);

/// An expression, or a law such as {weibull: {shape: 2, scale: 1 year}}.
Delay read_delay(const Node& node);

Transition read_transition(const Node& node);
Measure read_measure(const Node& node);

}  // namespace petrisk::nets
