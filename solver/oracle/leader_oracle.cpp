#include "solver/oracle/leader_oracle.hpp"

#include <algorithm>
#include <utility>

#include "solver/support/scalar_search.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

LeaderOracle::LeaderOracle(const FeasibleSet& set, Geometry geometry, Index most_calls,
                           double accuracy)
    : set_(set), geometry_(std::move(geometry)), most_calls_(most_calls), accuracy_(accuracy) {}

void LeaderOracle::follow(Vector& point) {
  combine(1, geometry_.centre, -1, point, direction_);
  set_.flatten(direction_);
  if (geometry_.outer_radius == 0 || max_abs(direction_) == 0) {
    point = geometry_.centre;
    return;
  }
  if (geometry_.inner_radius == geometry_.outer_radius) {
    set_.minimize(direction_, atom_);
    take_atom(point);
  } else if (!by_rounded_set(point)) {
    return by_atoms(point);
  }
  // If y is inside the set, it lies on the way to that point.
  const double length = norm(point);
  const double share = length > 0 ? -dot(direction_, point) / length / length : 0;
  combine(1, geometry_.centre, std::clamp(share, 0.0, 1.0), point, point);
  set_.remove_rounding(point);
}

void LeaderOracle::take_atom(Vector& point) const {
  atom_.copy_to(point);
  add_scaled(-1, geometry_.centre, point);
}

// About the centre, the rounded set of stiffness 1/s answers y with the leader x of some multiple
// of y. The multiple is 1 when s = ⟨y − x, x⟩, and secants find that s. If y is inside, it is 0.
bool LeaderOracle::by_rounded_set(Vector& point) {
  constexpr double kLeastShare = 1e-13;  // of ‖y‖², where the rounded set is as good as a ball
  const double length = norm(direction_);
  const double least =
      std::max(kLeastShare * length * std::min(length, geometry_.outer_radius), kTinyScale);
  ScalarSearch search({.low = least,
                       .high = std::max(length * geometry_.outer_radius, least),
                       .most_tries = static_cast<int>(std::min<Index>(most_calls_, 100)),
                       .geometric = true},
                      std::max(softness_, least));
  for (double last = 0, last_excess = 0;;) {
    const double softness = search.point();
    if (!set_.soft_minimize(direction_, 1 / softness, atom_)) return false;
    take_atom(point);
    const double pairing = -dot(direction_, point);
    const double excess = pairing - dot(point, point) - softness;
    const bool secant = search.tries() > 0 && excess != last_excess;
    softness_ = softness + excess * (secant ? (softness - last) / (last_excess - excess) : 1);
    if (std::abs(excess) <= accuracy_ * pairing || (softness == least && excess < 0)) return true;
    search.narrow(excess > 0);
    last = softness;
    last_excess = excess;
    const bool goes_on = search.advance(std::max(softness_, least));
    softness_ = search.point();
    if (!goes_on) return true;
  }
}

void LeaderOracle::by_atoms(Vector& point) {
  const double radius = geometry_.outer_radius;
  point = -direction_;
  hull_.start(set_, geometry_.centre, {.simplex_scale = radius * radius}, point);
  hull_.drop_dependent_atoms();
  hull_.approach(accuracy_ * accuracy_ * dot(hull_.offset(), hull_.offset()), most_calls_);
  hull_.write_point(1, point);
  set_.remove_rounding(point);
}

}  // namespace pfsolve
