#include "pfsolve/problems/sets/lp_ball.hpp"

#include "problems/sets/lp_geometry.hpp"
#include "problems/sets/norm_ball_workspace.hpp"
#include "solver/oracle/pull_inside.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

LpBall::LpBall(Index dimension, const LpBallOptions& options)
    : NormBall(dimension, options.radius, options.signs), p_(options.p) {
  require(p_ > 1 && std::isfinite(p_),
          "p must be finite and above 1, not {}; the l1 and linf balls are sets of their own", p_);
}

Geometry LpBall::geometry() const {
  const LpGeometry unit(dimension(), p_);
  return scaled_geometry(unit.inner, unit.outer, unit.curvature);
}

Structure LpBall::structure() const { return SmoothBallStructure{p_, radius(), signs()}; }

bool LpBall::soft_minimize(const Vector& direction, double /*stiffness*/, Atom& atom) const {
  if (p_ == 2) find_atom(direction, atom);  // it is round already
  return p_ == 2;
}

std::optional<double> LpBall::distance_outside(const Vector& point) const {
  return pfsolve::distance_outside(LpBall::structure(), point);
}

void LpBall::find_atom(const Vector& direction, Atom& atom) const {
  Vector& point = atom.make_dense(dimension());
  lp_maximiser(allowed(direction, atom).data(), dimension(), p_, point.data());
  point *= -radius();
}

}  // namespace pfsolve
