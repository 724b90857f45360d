#include "pfsolve/problems/sets/flow_polytope.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

std::vector<Index> edges_in_order(const std::vector<Edge>& edges, Index nodes) {
  std::vector<std::vector<Index>> leaving(nodes);
  std::vector<Index> waiting(nodes);
  for (Index e = 0; e < std::ssize(edges); ++e) {
    leaving[edges[e].from].push_back(e);
    ++waiting[edges[e].to];
  }
  std::vector<Index> order;
  const auto release = [&](Index node) {
    if (waiting[node] == 0) order.insert(order.end(), leaving[node].begin(), leaving[node].end());
  };
  for (Index node = 0; node < nodes; ++node) release(node);
  std::size_t done = 0;
  while (done < order.size()) {  // the list grows as nodes are released
    const Index node = edges[order[done++]].to;
    --waiting[node];
    release(node);
  }
  require(order.size() == edges.size(),
          "the graph has a cycle, round which flow is unbounded; remove one of its edges");
  return order;
}

struct Paths {
  Vector length;
  std::vector<Index> last_edge;
};

}  // namespace

FlowPolytope::FlowPolytope(std::vector<Edge> edges, Index source, Index sink)
    : FeasibleSet(std::ssize(edges)), edges_(std::move(edges)), source_(source), sink_(sink) {
  const auto count = [&](Index node) {
    require(node >= 0, "nodes are numbered from 0, but one is {}", node);
    nodes_ = std::max(nodes_, node + 1);
  };
  for (const Index node : {source, sink}) count(node);
  for (const Edge& edge : edges_) count(edge.from), count(edge.to);
  require(source != sink, "the source and the sink must differ");
  order_ = edges_in_order(edges_, nodes_);

  Vector ways_on = Vector::Zero(nodes_);  // how many of a node's edges lead to the sink
  const auto leads_to_sink = [&](Index e) {
    return edges_[e].to == sink || ways_on[edges_[e].to] > 0;
  };
  std::for_each(order_.rbegin(), order_.rend(), [&](Index e) {
    if (leads_to_sink(e)) ways_on[edges_[e].from] += 1;
  });
  require(ways_on[source] > 0, "the set is empty: no path leads from node {} to node {}; add edges",
          source, sink);
  std::erase_if(order_, [&](Index e) { return !leads_to_sink(e); });

  // Splitting the flow evenly at each node uses every edge that any flow can.
  Vector inflow = Vector::Unit(nodes_, source);
  centre_.setZero(dimension());
  for (const Index e : order_) {
    centre_[e] = inflow[edges_[e].from] / ways_on[edges_[e].from];
    inflow[edges_[e].to] += centre_[e];
  }
}

std::optional<double> FlowPolytope::distance_outside(const Vector& point) const {
  Vector surplus = Vector::Unit(nodes_, source_) - Vector::Unit(nodes_, sink_);
  for (Index e = 0; e < dimension(); ++e) {
    surplus[edges_[e].from] -= point[e];
    surplus[edges_[e].to] += point[e];
  }
  return std::max(max_abs(surplus), -point.minCoeff());
}

void FlowPolytope::find_atom(const Vector& direction, Atom& atom) const {
  auto& [length, last_edge] = atom.memory<Paths>();
  length.setConstant(nodes_, std::numeric_limits<double>::infinity());
  last_edge.resize(nodes_);
  length[source_] = 0;
  for (const Index e : order_) {
    if (length[edges_[e].from] + direction[e] < length[edges_[e].to]) {
      length[edges_[e].to] = length[edges_[e].from] + direction[e];
      last_edge[edges_[e].to] = e;
    }
  }
  atom.make_sparse(dimension());
  for (Index node = sink_; node != source_; node = edges_[last_edge[node]].from) {
    atom.push(last_edge[node], 1);
  }
}

}  // namespace pfsolve
