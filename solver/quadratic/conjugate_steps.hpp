#pragma once

#include "solver/quadratic/quadratic_model.hpp"

namespace pfsolve {

/// The hull of the atoms that the finish has kept, in their own coordinates.
class KeptHull {
 public:
  virtual ~KeptHull() = default;

  /// Makes the metric one in which `nearest` is cheap.
  virtual void simplify(Vector& metric) const = 0;
  /// Replaces the point with the hull's nearest in the diagonal metric.
  virtual void nearest(const Vector& metric, Vector& point) = 0;
};

/// Minimises the model over the hull, at one product a step. Steps are conjugate while they stay on
/// one face, where this is the preconditioned conjugate gradient method. Returns false if it ran
/// out of products first.
bool take_conjugate_steps(const ModelProblem& problem, KeptHull& hull, Vector& point);

}  // namespace pfsolve
