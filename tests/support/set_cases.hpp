#pragma once

#include "solver/support/matrices/spectral.hpp"
#include "tests/support/fixtures.hpp"

/// A set in 9 dimensions, with its definition written out apart from its oracle.
struct SetCase {
  std::string name;
  std::shared_ptr<const FeasibleSet> set;
  /// By how much a point breaks the constraints; at most 0 inside.
  std::function<double(const Vector&)> violation;
  /// Draws a feasible point without the oracle.
  std::function<Vector(Random&)> sample;
  /// All vertices, for a polytope.
  std::vector<Vector> vertices{};
};

std::vector<SetCase> all_set_cases();
