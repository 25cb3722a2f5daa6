#include "runners/study/sweep.h"

#include <fmt/core.h>

#include <cmath>
#include <set>

#include "runners/study/overrides.h"
#include "runners/study/sweep_table.h"

namespace petrisk::runners {
namespace {

using nets::Node;

std::vector<Node> read_range(const Node& node, size_t most) {
  node.allow_keys({"from", "to", "points", "scale"});
  const double from = read_number(node.at("from"));
  const double to = read_number(node.at("to"));
  const size_t points = read_count(node.at("points"), 2, most);
  const Node* scale = node.find("scale");
  const bool logarithmic = scale != nullptr && scale->as_choice({"linear", "log"}) == 1;
  if (logarithmic && (from <= 0 || to <= 0)) {
    node.fail(fmt::format("the logarithmic range of '{}' must start and end above 0", node.key));
  }
  std::vector<Node> values;
  for (size_t i = 0; i < points; ++i) {
    const auto done = static_cast<double>(i);
    const auto steps = static_cast<double>(points - 1);
    const double value = logarithmic ? from * std::pow(to / from, done / steps)
                                     : (from * (steps - done) + to * done) / steps;
    // Twelve digits turn 0.30000000000000004 into what was meant.
    values.push_back({.kind = Node::Kind::Text,
                      .key = node.key,
                      .text = fmt::format("{:.12g}", value),
                      .where = node.where});
  }
  return values;
}

std::vector<Node> read_values(const Node& node, size_t most) {
  if (node.is_map()) return read_range(node, most);
  if (node.is_text()) return {node};
  if (node.children.empty()) node.fail(fmt::format("the sweep of '{}' has no values", node.key));
  return node.children;
}

}  // namespace

Sweep::Sweep(const Node& node, const Node& root, size_t most_rows, const nets::FileSource& files) {
  const auto add = [&](Axis axis) {
    axes_.push_back(std::move(axis));
    if (rows() <= most_rows) return;
    node.fail(
        fmt::format("the sweep has over {} rows, the limit for this number of variants; "
                    "split it into several studies",
                    most_rows));
  };
  if (node.is_text()) {
    add(read_sweep_table(files(node.text), node.text, root, most_rows));
  } else {
    for (const Node& entry : node.as_map()) {
      Axis axis;
      for (Node& value : read_values(entry, most_rows)) axis.push_back({std::move(value)});
      add(std::move(axis));
    }
  }
  std::set<std::string> paths;  // Each ends in a dot, so what lies inside a map sorts just after it
  for (const Node& setting : row(0)) {
    const std::string path = full_path(root, setting.key) + ".";
    const auto earlier = paths.lower_bound(path);
    if (earlier != paths.end() && earlier->starts_with(path)) {
      setting.fail(fmt::format("'{}' is swept twice, in whole or in part; keep one", setting.key));
    }
    paths.insert(path);
  }
}

size_t Sweep::rows() const {
  size_t product = 1;
  for (const Axis& axis : axes_) product *= axis.size();
  return product;
}

std::vector<Node> Sweep::row(size_t number) const {
  std::vector<Node> settings;
  size_t stride = rows();
  for (const Axis& axis : axes_) {
    stride /= axis.size();
    const std::vector<Node>& step = axis[number / stride % axis.size()];
    settings.insert(settings.end(), step.begin(), step.end());
  }
  return settings;
}

bool Sweep::pin(const Node& root, const Node& setting) {
  for (Axis& axis : axes_) {
    for (size_t column = 0; column < axis[0].size(); ++column) {
      if (full_path(root, axis[0][column].key) != full_path(root, setting.key)) continue;
      if (axis[0].size() == 1) axis.resize(1);
      for (std::vector<Node>& step : axis) step[column] = setting;
      return true;
    }
  }
  return false;
}

}  // namespace petrisk::runners
