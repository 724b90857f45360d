#pragma once

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

struct ProjectionOptions {
  /// It stops when the proven excess of half the squared distance is this small, relative to
  /// R·(R + the point's distance from the centre).
  double tolerance = 1e-13;
  /// It also stops after this many LOO calls. The answer is feasible either way.
  Index max_calls = 10000;
};

/// Euclidean projection onto a set from its LOO alone, by Wolfe's (1976) method. It keeps the
/// atoms, so a point near the last one costs few calls.
class Projector {
 public:
  explicit Projector(const FeasibleSet& set, const ProjectionOptions& options = {});
  Projector(const FeasibleSet& set, Geometry geometry, const ProjectionOptions& options);

  /// Replaces the point with its projection.
  void project(Vector& point);

 private:
  const FeasibleSet& set_;
  Geometry geometry_;
  ProjectionOptions options_;
  std::any hull_;
};

/// The point of the set that is nearest to `point`.
Vector project(const FeasibleSet& set, Vector point, const ProjectionOptions& options = {});

/// The nearest point of the polar {u : ⟨u, v − centre⟩ ≤ 1 for all v in the set}. Each LOO call
/// gives one of its faces.
Vector project_onto_polar(const FeasibleSet& set, const Vector& point,
                          const ProjectionOptions& options = {});

}  // namespace pfsolve
