#pragma once

#include <vector>

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

/// The convex hull of given points.
class ConvexHull final : public FeasibleSet {
 public:
  explicit ConvexHull(std::vector<Vector> points);

  Geometry geometry() const override;

 private:
  void find_atom(const Vector& direction, Atom& atom) const override;

  std::vector<Vector> points_;
};

}  // namespace pfsolve
