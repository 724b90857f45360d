#pragma once

#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// Applies a generalised inverse of a positive semidefinite matrix, which does not care how the
/// variables are scaled. It costs one Cholesky factorisation, where an eigensystem costs dozens.
///
/// With A scaled to a unit diagonal and M = (A + εI)⁻¹, it is M·A·M. That divides by eigenvalues
/// well above ε, and leaves alone the directions that are only rounding.
class SemidefiniteInverse {
 public:
  /// Without a matrix it gives zeros.
  SemidefiniteInverse() = default;
  explicit SemidefiniteInverse(const Matrix& matrix);

  Vector operator()(const Vector& values) const;

 private:
  void apply_ridged(Vector& values) const;

  Vector units_;
  Matrix scaled_;
  Matrix factor_;
};

}  // namespace pfsolve
