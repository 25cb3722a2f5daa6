#pragma once

#include <functional>
#include <string>
#include <vector>

#include "nets/document.h"
#include "nets/net.h"

namespace petrisk::nets {

/// Gives the text of a file that the model names under `net:`. A result file keeps those texts,
/// and answers from its copy when a run is resumed.
using FileSource = std::function<std::string(const std::string& name)>;

/// Checks keys and syntax; names and values are checked when the net is compiled. The keys of a
/// study (`variants`, `sweep`) must have been taken out.
Net read_net(const Node& root, const FileSource& files = {});

/// The map under `key`, if there is one, as names with expressions.
std::vector<Declaration> read_declarations(const Node& root, std::string_view key);

/// An expression, or a law such as {weibull: {shape: 2, scale: 1 year}}.
Delay read_delay(const Node& node);

}  // namespace petrisk::nets
