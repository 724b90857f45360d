#include "pfsolve/problems/sets/box.hpp"

#include <utility>

#include "problems/sets/bounds.hpp"
#include "problems/sets/threshold.hpp"
#include "solver/oracle/pull_inside.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// The bound on the `side` of +1 or −1.
Vector linf_bound(Index dimension, const LinfBallOptions& options, double side) {
  require(dimension > 0, "a set's dimension must be positive, not {}", dimension);
  require_signs(options.signs, dimension);
  return signed_bound(options.signs, dimension, side * require_radius(options.radius));
}

}  // namespace

Box::Box(Vector lower, Vector upper)
    : FeasibleSet(lower.size()), lower_(std::move(lower)), upper_(std::move(upper)) {
  require_size("the list of upper bounds", upper_.size(), dimension());
  for (Index j = 0; j < dimension(); ++j) require_bounds(lower_[j], upper_[j]);
  centre_ = lower_ / 2 + upper_ / 2;
  half_width_ = upper_ / 2 - lower_ / 2;
}

LinfBall::LinfBall(Index dimension, const LinfBallOptions& options)
    : Box(linf_bound(dimension, options, -1), linf_bound(dimension, options, 1)) {}

Geometry Box::geometry() const {
  const double outer = norm(half_width_);
  return {.centre = centre_,
          .inner_radius = (half_width_.array() > 0).select(half_width_, outer).minCoeff(),
          .outer_radius = outer};
}

// With signs the centre is not the origin, about which the ball still grows.
Geometry LinfBall::geometry() const {
  Geometry geometry = Box::geometry();
  geometry.anchor.setZero(dimension());
  return geometry;
}

Structure Box::structure() const { return BudgetStructure{.lower = lower_, .upper = upper_}; }

void Box::flatten(Vector& direction) const {
  direction = (half_width_.array() > 0).select(direction, 0);
}

void Box::remove_rounding(Vector& point) const { point = point.cwiseMax(lower_).cwiseMin(upper_); }

std::optional<double> Box::distance_outside(const Vector& point) const {
  return pfsolve::distance_outside(Box::structure(), point);
}

// Where the direction is zero, the entry nearest to zero keeps the model sparse.
void Box::find_atom(const Vector& direction, Atom& atom) const {
  atom.make_dense(dimension()) =
      (direction.array() > 0)
          .select(lower_,
                  (direction.array() < 0).select(upper_, lower_.cwiseMax(0).cwiseMin(upper_)));
}

// wⱼ = centreⱼ − gⱼ/θ, clipped to the bounds.
bool Box::soft_minimize(const Vector& direction, double stiffness, Atom& atom) const {
  auto& threshold = atom.memory<Threshold>();
  threshold.start(0, stiffness, dimension());
  for (Index j = 0; j < dimension(); ++j) {
    const double half = half_width_[j];
    if (half > 0) threshold.offer(j, std::abs(direction[j]) / half, half * half);
  }
  const double theta = threshold.solve();
  Vector& point = atom.make_dense(dimension());
  point = centre_;
  if (theta > 0) point -= direction / theta;
  remove_rounding(point);
  return true;
}

}  // namespace pfsolve
