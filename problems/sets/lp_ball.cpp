#include "pfsolve/problems/sets/lp_ball.hpp"

#include <cmath>

#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

LpBall::LpBall(Index dimension, const LpBallOptions& options)
    : FeasibleSet(dimension),
      p_(options.p),
      radius_(require_positive("the radius", options.radius)) {
  require(p_ > 1 && p_ <= 2, "p must be above 1 and at most 2, not {}", p_);
}

Geometry LpBall::geometry() const {
  const double diagonal = std::pow(static_cast<double>(dimension()), 0.5 - 1 / p_);
  return {.centre = Vector::Zero(dimension()),
          .inner_radius = radius_ * diagonal,
          .outer_radius = radius_,
          .curvature = (p_ - 1) * diagonal / radius_};
}

void LpBall::find_atom(const Vector& direction, Atom& atom) const {
  Vector& point = atom.make_dense(dimension());
  const double scale = p_ == 2 ? norm(direction) : max_abs(direction);
  if (scale == 0) {
    point.setZero();
  } else if (p_ == 2) {
    point = direction * (-radius_ / scale);
  } else {
    // Powers of ratios up to 1 cannot overflow, and their q-th powers sum to between 1 and d.
    simd::signed_power(direction.data(), scale, 1 / (p_ - 1), point.data(), dimension());
    point *= -radius_ / std::pow(dot(point, direction) / scale, 1 / p_);
  }
}

}  // namespace pfsolve
