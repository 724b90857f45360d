#include "pfsolve/solver/online/regularised_leader.hpp"

#include <utility>

#include "solver/online/anchored.hpp"
#include "solver/online/check_gradient.hpp"
#include "solver/oracle/leader_oracle.hpp"

namespace pfsolve {

RegularisedLeader::RegularisedLeader(const FeasibleSet& set,
                                     const RegularisedLeaderOptions& options)
    : RegularisedLeader(set, complete_geometry(set), options) {}

RegularisedLeader::RegularisedLeader(const FeasibleSet& set, Geometry geometry,
                                     const RegularisedLeaderOptions& options)
    : set_(set), geometry_(std::move(geometry)), options_(options) {
  require(options.max_calls > 0, "max_calls must be positive, not {}", options.max_calls);
  if (options_.start.size() == 0) options_.start = geometry_.centre;
  require_size("the first point", options_.start.size(), set.dimension());
  reach_ = anchored_at(options_.start, geometry_).outer_radius;
  reset();
}

RegularisedLeader::~RegularisedLeader() = default;

void RegularisedLeader::update(const Vector& gradient) {
  checked_norm(gradient, set_.dimension());
  flattened_ = gradient;
  set_.flatten(flattened_);
  add_scaled(1, flattened_, gradient_sum_);
  gradient_length_ = std::hypot(gradient_length_, norm(flattened_));
  if (gradient_length_ == 0) return;
  point_ = options_.start - reach_ * (gradient_sum_ / gradient_length_);
  oracle_->follow(point_);
}

void RegularisedLeader::reset() {
  // The leader's own steps are noisier than this.
  constexpr double kAccuracy = 1e-6;
  oracle_ = std::make_unique<LeaderOracle>(set_, geometry_, options_.max_calls, kAccuracy);
  gradient_sum_.setZero(set_.dimension());
  gradient_length_ = 0;
  point_ = options_.start;
}

}  // namespace pfsolve
