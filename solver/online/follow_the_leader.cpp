#include "pfsolve/solver/online/follow_the_leader.hpp"

#include <utility>

#include "solver/online/check_gradient.hpp"

namespace pfsolve {

FollowTheLeader::FollowTheLeader(const FeasibleSet& set)
    : FollowTheLeader(set, complete_geometry(set).centre) {}

FollowTheLeader::FollowTheLeader(const FeasibleSet& set, Vector start)
    : set_(set), start_(std::move(start)) {
  require_size("the first point", start_.size(), set.dimension());
  leader_.make_dense(set.dimension());  // so that no round allocates
  reset();
}

void FollowTheLeader::update(const Vector& gradient) {
  checked_norm(gradient, set_.dimension());
  add_scaled(1, gradient, gradient_sum_);
  set_.minimize(gradient_sum_, leader_);
  leader_.copy_to(point_);
}

void FollowTheLeader::reset() {
  gradient_sum_.setZero(set_.dimension());
  point_ = start_;
}

}  // namespace pfsolve
