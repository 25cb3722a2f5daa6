#include "nets/dependency_graph.h"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/reverse_graph.hpp>
#include <boost/graph/strong_components.hpp>

namespace petrisk::nets {

using Adjacency = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS>;

struct DependencyGraph::Graph {
  Adjacency edges;
};

DependencyGraph::DependencyGraph(size_t vertices, std::vector<Edge> edges) {
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  graph_.reset(new Graph{Adjacency(edges.begin(), edges.end(), vertices)});
}

DependencyGraph::DependencyGraph(DependencyGraph&&) noexcept = default;
DependencyGraph& DependencyGraph::operator=(DependencyGraph&&) noexcept = default;
DependencyGraph::~DependencyGraph() = default;

std::vector<uint32_t> DependencyGraph::affected_by(uint32_t vertex) const {
  const auto [begin, end] = boost::adjacent_vertices(vertex, graph_->edges);
  return {begin, end};
}

std::vector<bool> DependencyGraph::reaching(std::span<const uint32_t> targets) const {
  std::vector<boost::default_color_type> colours(boost::num_vertices(graph_->edges),
                                                 boost::white_color);
  boost::queue<size_t> queue;
  boost::breadth_first_visit(boost::make_reverse_graph(graph_->edges), targets.begin(),
                             targets.end(), queue, boost::default_bfs_visitor(), colours.data());
  std::vector<bool> reached(colours.size());
  for (size_t v = 0; v < colours.size(); ++v) reached[v] = colours[v] != boost::white_color;
  return reached;
}

std::vector<std::vector<uint32_t>> DependencyGraph::cycles() const {
  const Adjacency& edges = graph_->edges;
  std::vector<size_t> component(boost::num_vertices(edges));
  if (component.empty()) return {};
  std::vector<std::vector<uint32_t>> members(boost::strong_components(
      edges, boost::make_iterator_property_map(component.begin(),
                                               boost::get(boost::vertex_index, edges))));
  for (uint32_t v = 0; v < component.size(); ++v) members[component[v]].push_back(v);
  std::erase_if(members, [&](const std::vector<uint32_t>& group) {
    return group.size() == 1 && !boost::edge(group[0], group[0], edges).second;
  });
  return members;
}

}  // namespace petrisk::nets
