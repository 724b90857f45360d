#pragma once

#include "pfsolve/problems/sets/norm_ball.hpp"
#include "problems/sets/threshold.hpp"

namespace pfsolve {

struct NormBall::Workspace {
  Vector allowed;
  Vector gathered;
  Vector group_atoms;
  Vector group_norms;
  Vector group_shares;
  const double* direction = nullptr;  // within one call
  std::vector<Index> order;
  Threshold threshold;
};

/// For 1 ≤ p ≤ ∞, writes the point of the unit ℓp ball that maximises ⟨values, ·⟩, and returns that
/// maximum, the dual norm. `out` is not `values`.
double lp_maximiser(const double* values, Index size, double p, double* out);

}  // namespace pfsolve
