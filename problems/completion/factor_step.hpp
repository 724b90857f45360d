#pragma once

#include "problems/completion/factors.hpp"
#include "problems/completion/observed.hpp"

namespace pfsolve {

struct FactorStep {
  /// The bound on the squared Frobenius norm of the factor that moves.
  double limit;
  /// The constraint's multiplier, and a ridge that is at least that.
  double multiplier;
  double damping;
  /// From 1 to 2: how far to go past the best point.
  double stretch;
};

/// Lowers the squared error of own·otherᵀ on the observed entries by moving `own` within its ball.
/// Each row takes a few conjugate gradient steps on its own ridge problem; the best point in the
/// span of the factor and that direction is then found exactly.
void improve_factor(const Observed& observed, const Factor& other, const FactorStep& step,
                    RowReduction& reduction, Factor& own);

}  // namespace pfsolve
