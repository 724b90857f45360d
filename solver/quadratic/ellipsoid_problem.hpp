#pragma once

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// Minimise ⟨gradient, c⟩ + cᵀ·hessian·c/2 subject to ⟨normal, c⟩ + cᵀ·curvature·c/2 ≤ slack, in a
/// few variables. Both matrices are positive semidefinite.
struct EllipsoidProblem {
  static constexpr int kMostVariables = 8;
  using Small = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign, kMostVariables, 1>;
  using Square = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign,
                               kMostVariables, kMostVariables>;

  explicit EllipsoidProblem(Index size)
      : gradient(size), normal(size), hessian(size, size), curvature(size, size) {}

  /// `multiplier` is a guess at the constraint's, and is set to it.
  Small solve(double& multiplier) const;
  double value(const Small& c) const { return c.dot(gradient + hessian * c / 2); }

  Small gradient;
  Small normal;
  Square hessian;
  Square curvature;
  double slack = 0;
};

}  // namespace pfsolve
