#pragma once

#include "solver/quadratic/conjugate_steps.hpp"
#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// The matrices left·S·rightᵀ for two thin orthonormal bases. S is their core.
struct ThinBases {
  const Matrix& left;
  const Matrix& right;

  /// The core of the nearest such matrix.
  Vector reduce(const Vector& whole) const;
  Vector lift(const Vector& core) const;
};

/// Takes a few conjugate steps among those matrices, which must include the problem's point, and
/// returns where they end. `cores` projects onto the cores that are feasible.
Vector take_core_steps(const ModelProblem& problem, const ThinBases& bases,
                       MetricProjection& cores);

}  // namespace pfsolve
