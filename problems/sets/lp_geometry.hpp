#pragma once

#include <algorithm>
#include <cmath>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// The Euclidean radii and curvature of a unit ℓp ball (Garber and Hazan, 2015).
struct LpGeometry {
  LpGeometry(Index size, double p) {
    const double diagonal = std::pow(static_cast<double>(size), 0.5 - 1 / p);
    inner = std::min(diagonal, 1.0);
    outer = std::max(diagonal, 1.0);
    curvature = p <= 2 ? (p - 1) * diagonal : 0;
  }

  double inner;
  double outer;
  double curvature;
};

}  // namespace pfsolve
