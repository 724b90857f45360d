#pragma once

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

struct LpBallOptions {
  /// The norm's exponent, in (1, 2].
  double p = 2;
  double radius = 1;
};

/// ‖w‖ₚ ≤ radius. With 1/p + 1/q = 1 the atom is −radius·sign(g)·(|g|/‖g‖_q)^(q − 1).
class LpBall : public FeasibleSet {
 public:
  LpBall(Index dimension, const LpBallOptions& options);

  Geometry geometry() const override;

 private:
  void find_atom(const Vector& direction, Atom& atom) const override;

  double p_;
  double radius_;
};

/// ‖w‖₂ ≤ radius
class L2Ball final : public LpBall {
 public:
  L2Ball(Index dimension, double radius) : LpBall(dimension, {.p = 2, .radius = radius}) {}
};

}  // namespace pfsolve
