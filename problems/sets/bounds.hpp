#pragma once

#include "pfsolve/solver/types.hpp"
#include "solver/support/require.hpp"

/// Checks that a set is bounded and not empty, with messages that say what to change.
namespace pfsolve {

inline double require_radius(double radius) { return require_positive("the radius", radius); }

inline Index matrix_dimension(Index rows, Index columns) {
  require(rows > 0 && columns > 0, "a matrix needs rows and columns, not {} by {}", rows, columns);
  return rows * columns;
}

inline void require_bounds(double lower, double upper) {
  require(std::isfinite(lower) && std::isfinite(upper),
          "the bounds {} and {} leave the set unbounded; make both finite", lower, upper);
  require(lower <= upper,
          "the set is empty: the lower bound {} is above the upper bound {}; change one of them",
          lower, upper);
}

inline void require_signs(const Vector& signs, Index dimension) {
  if (signs.size() > 0) require_size("the list of signs", signs.size(), dimension);
  for (const double sign : signs) {
    require(sign == 0 || std::abs(sign) == 1, "a sign must be 1, -1 or 0, not {}", sign);
  }
}

/// `bound` for each coordinate, or 0 where its sign forbids that side.
inline Vector signed_bound(const Vector& signs, Index dimension, double bound) {
  if (signs.size() == 0) return Vector::Constant(dimension, bound);
  return (signs.array() == (bound > 0 ? -1 : 1)).select(0, Vector::Constant(dimension, bound));
}

}  // namespace pfsolve
