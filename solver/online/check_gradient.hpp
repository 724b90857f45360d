#pragma once

#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

/// The gradient's norm. Learners ask for it first, so a bad gradient leaves them as they were.
inline double checked_norm(const Vector& gradient, Index dimension) {
  require_size("the gradient", gradient.size(), dimension);
  const double length = norm(gradient);
  if (!std::isfinite(length)) throw std::domain_error("the gradient holds a NaN or an infinity");
  return length;
}

}  // namespace pfsolve
