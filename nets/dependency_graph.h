#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace petrisk::nets {

/// Which thing can affect which. The caller numbers the vertices: an edge runs from a transition to
/// a place or variable that it changes, and from there to whatever reads it. Going through places
/// keeps the graph linear in the size of the net.
class DependencyGraph {
 public:
  using Edge = std::pair<uint32_t, uint32_t>;

  DependencyGraph(size_t vertices, std::vector<Edge> edges);
  DependencyGraph(DependencyGraph&&) noexcept;
  DependencyGraph& operator=(DependencyGraph&&) noexcept;
  ~DependencyGraph();

  /// The vertices that `vertex` affects directly, each once, in rising order.
  [[nodiscard]] std::vector<uint32_t> affected_by(uint32_t vertex) const;

  /// For each vertex, whether it is one of `targets` or has a path to one.
  [[nodiscard]] std::vector<bool> reaching(std::span<const uint32_t> targets) const;

  /// The strongly connected components that hold a cycle.
  [[nodiscard]] std::vector<std::vector<uint32_t>> cycles() const;

 private:
  struct Graph;
  std::unique_ptr<Graph> graph_;
};

}  // namespace petrisk::nets
