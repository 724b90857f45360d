#include "solver/corrective/secant_stage.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// The Hessian is only an estimate, so a digit or so of its minimiser is enough.
constexpr Effort kSecantEffort{.forcing = 0.05, .most_products = 200};

/// The curvature at which the first step would just cross the set.
double crossing_curvature(const Vector& gradient, const Geometry& geometry) {
  constexpr double kLeastRadius = 1e-150;  // for a set of one point
  return norm(gradient) / std::max(geometry.outer_radius, kLeastRadius);
}

}  // namespace

SecantStage::SecantStage(Run& run)
    : run_(run),
      point_(run.certificate()->best_point()),
      value_(run.passes()->mean_gradient(point_, run.passes()->all(), gradient_)),
      hessian_(point_.size(), crossing_curvature(gradient_, run.geometry())),
      model_(hessian_, point_, value_, kSecantEffort, run.counts()),
      finder_(make_step_finder(
          {run.set(), model_, run.counts(), [&run] { return run.must_stop(1); }}, StepsBy::atoms)) {
  measure_gap();
}

Stage::Pace SecantStage::pace() const {
  constexpr double kPatience = 10;  // a user's gradient may be slow, and progress should show early
  return {.patience = kPatience};
}

void SecantStage::measure_gap() {
  run_.set().minimize(gradient_, atom_ = {});
  gap_ = dot(gradient_, point_ - atom_.dense());
}

// Armijo's rule, with its usual share of the promised decrease.
void SecantStage::move_towards(const Vector& target) {
  constexpr double kSufficientDecrease = 1e-4;
  constexpr double kShortening = 4;  // each try costs a pass, so faster than halving
  constexpr double kShortestStep = 1e-12;
  const double rate = std::min(dot(gradient_, target - point_), 0.0);
  Vector point;
  Vector gradient;
  for (double share = 1; share > kShortestStep && !run_.must_stop(1); share /= kShortening) {
    combine(1 - share, point_, share, target, point);
    const double value = run_.passes()->mean_gradient(point, run_.passes()->all(), gradient);
    if (!(value <= value_ + kSufficientDecrease * share * rate + kValueNoise * std::abs(value_)))
      continue;
    hessian_.learn(point - point_, gradient - gradient_);
    point_ = point;
    gradient_ = gradient;
    value_ = value;
    return measure_gap();
  }
}

bool SecantStage::step() {
  Vector target;
  Vector image;
  // A first failure is the estimate's, which that step has since mended.
  const int failures = std::max(watch_.failures() - 1, 0);
  finder_->propose({.gradient = gradient_, .atom = atom_, .gap = gap_, .failures = failures},
                   target, image);
  move_towards(target);
  watch_.observe(value_, gap_);
  return !(gap_ > run_.target_gap(value_));
}

}  // namespace pfsolve
