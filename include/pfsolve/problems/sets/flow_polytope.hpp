#pragma once

#include <vector>

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

struct Edge {
  Index from;
  Index to;
};

/// Unit flows from a source to a sink in a directed acyclic graph, with one coordinate per edge.
/// Nodes are numbered from 0. An atom is a shortest path, found in linear time.
class FlowPolytope final : public FeasibleSet {
 public:
  FlowPolytope(std::vector<Edge> edges, Index source, Index sink);

  Geometry geometry() const override { return {.centre = centre_}; }
  std::optional<double> distance_outside(const Vector& point) const override;

 private:
  void find_atom(const Vector& direction, Atom& atom) const override;

  std::vector<Edge> edges_;
  Index source_;
  Index sink_;
  Index nodes_ = 0;
  std::vector<Index> order_;  // of the edges that lead to the sink, each after all that it follows
  Vector centre_;
};

}  // namespace pfsolve
