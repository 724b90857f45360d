#include "solver/secant/secant_stage.hpp"

#include <algorithm>
#include <utility>

#include "solver/corrective/steps/composite_step.hpp"
#include "solver/corrective/steps/projection_step.hpp"
#include "solver/oracle/pull_inside.hpp"
#include "solver/secant/low_rank_step.hpp"
#include "solver/secant/spectraplex_step.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// The Hessian is only an estimate, so a digit or so of its minimiser is enough.
constexpr Effort kSecantEffort{.forcing = 0.15, .most_products = 50};

/// The curvature at which the first step would just cross the set. An unbounded one is taken to be
/// as large as the point, or of unit size.
double crossing_curvature(const Run& run, const SecantSearch& search) {
  constexpr double kLeastRadius = 1e-150;  // for a set of one point
  const double radius = run.composite() != nullptr ? std::max(norm(search.point()), 1.0)
                                                   : run.geometry().outer_radius;
  return std::max(norm(search.gradient()), kLeastRadius) / std::max(radius, kLeastRadius);
}

}  // namespace

SecantStage::SecantStage(Run& run)
    : run_(run),
      search_(run),
      weights_(search_.point().head(run.set().dimension())),
      hessian_(weights_.size(), run.objective().free_dimension(), crossing_curvature(run, search_)),
      model_(hessian_, weights_, value_, kSecantEffort, run.counts()),
      composite_(run.composite()) {
  if (composite_ == nullptr && run.set().parts() != nullptr) {
    own_composite_ = std::make_unique<const Composite>(run.set());
    if (own_composite_->has_proximal()) composite_ = own_composite_.get();
  }
  if (composite_ != nullptr) {
    prices_.setZero(composite_->rows().count());
    finder_ = std::make_unique<CompositeStep>(setting(), *composite_, prices_);
  } else if (NuclearStructure ball; take_structure(run.set(), ball)) {
    hessian_.hold_shape();  // its projections know only one scale
    finder_ = LowRankStep::suits(ball, weights_.size())
                  ? std::unique_ptr<StepFinder>(std::make_unique<LowRankStep>(setting(), ball))
                  : std::make_unique<ProjectionStep>(setting());
  } else if (const std::optional<double> trace = run.set().semidefinite_trace()) {
    hessian_.hold_shape();
    finder_ = std::make_unique<SpectraplexStep>(setting(), *trace);
  } else if (has_quick_projection(run.set())) {
    finder_ = make_step_finder(setting(), StepsBy::projection);
  } else {
    take_atoms();
  }
  look();
}

StepSetting SecantStage::setting() {
  return {run_.set(), model_, run_.counts(), [this] { return run_.must_stop(1); }};
}

void SecantStage::take_atoms() {
  model_.keep_features({});
  hessian_.hold_shape();
  auto hull = std::make_unique<HullStep>(setting(), hessian_, run_.geometry().centre);
  hull_ = hull.get();
  finder_ = std::move(hull);
}

Stage::Pace SecantStage::pace() const {
  constexpr double kPatience = 10;  // a user's gradient may be slow, and progress should show early
  return {.patience = kPatience};
}

double SecantStage::wanted_gap() const { return share_of_target_ * run_.target_gap(value_); }

void SecantStage::look() {
  // Of the oracle's last gap, which atoms in hand may still show. A basis shows nearly all of a
  // gap.
  constexpr double kLazyShare = 0.5;
  weights_ = search_.point().head(weights_.size());
  value_ = search_.value();
  const double free_gain = hessian_.reduce(search_.gradient(), gradient_);
  if (composite_ != nullptr) {
    PricedPlane plane(*composite_, weights_);
    plane.set(gradient_, prices_);
    gap_ = plane.estimate_gap(gradient_, value_, false, [this]() -> Vector {
      return hessian_.scale() * hessian_.shape().entries.head(weights_.size());
    });
  } else if (gap_ = finder_->gap_in_hand(gradient_);
             gap_ > std::max(hull_ != nullptr ? kLazyShare * oracle_gap_ : 0, wanted_gap()) &&
             watch_.failures() == 0) {
    atom_.make_sparse(0);
  } else {
    run_.set().minimize(gradient_, atom_);
    oracle_gap_ = gap_ = std::max(dot(gradient_, weights_) - atom_.dot(gradient_), 0.0);
  }
  gap_ += free_gain;
  if (!run_.can_prove()) temper_estimate();
}

// The model's opinion is no better than its last few steps. And once many smooth steps have gained
// next to nothing, a gap of the first order overstates what is left.
void SecantStage::temper_estimate() {
  constexpr std::size_t kFewSteps = 3;
  constexpr std::size_t kManySteps = 12;
  constexpr double kMostLeft = 1e3;  // times their gain
  values_.push_back(value_);
  if (values_.size() > kManySteps) {
    if (kinks_ == 0) gap_ = std::min(gap_, kMostLeft * std::abs(values_.front() - value_));
    values_.pop_front();
  }
  gap_ = std::max(gap_, values_[values_.size() - std::min(values_.size(), kFewSteps + 1)] - value_);
}

// The certificate has seen more than this stage did, so the aim falls by about a step's worth.
void SecantStage::resume() {
  constexpr double kTightening = 4;
  if (expected_to_converge_) share_of_target_ /= kTightening;
}

// Once the values are all rounding, only the gap shows progress, and that not at every step.
void SecantStage::watch_progress(bool moved) {
  constexpr int kStepsPerLook = 4;
  // The first failures are the estimate's, which may be mended or dropped.
  constexpr int kFailuresOfPairs = 4;
  constexpr int kFailuresOfFinder = 5;
  least_gap_ = std::min(least_gap_, gap_);
  if (moved && ++unwatched_steps_ < kStepsPerLook) return;
  unwatched_steps_ = 0;
  watch_.observe(value_, std::exchange(least_gap_, kUnbounded));
  if (watch_.failures() == kFailuresOfPairs) hessian_.forget();
  if (watch_.failures() == kFailuresOfFinder && hull_ == nullptr && composite_ == nullptr) {
    ++run_.counts().fallbacks;
    take_atoms();
  }
}

// At a kink the gradient proves little, however near the point is to the optimum.
void SecantStage::watch_kinks() {
  constexpr int kMostKinks = 12;
  constexpr int kSmoothPerKink = 3;      // a smooth objective's long steps can look like kinks
  constexpr double kShareOfGain = 0.02;  // while values fall faster, kinks are not what holds it
  if (gap_ < gap_to_halve_ / 2 ||
      value_to_beat_ - value_ > kShareOfGain * run_.gap_scales(value_).gain) {
    gap_to_halve_ = std::min(gap_, gap_to_halve_);
    value_to_beat_ = value_;
    kinks_ = smooth_steps_ = 0;
  }
  held_by_kinks_ = run_.can_prove() && !(run_.has_domain() && hessian_.is_separable()) &&
                   kinks_ >= kMostKinks + smooth_steps_ / kSmoothPerKink;
}

bool SecantStage::step() {
  const int failures = watch_.failures();
  Vector target;
  Vector step;
  finder_->propose({.gradient = gradient_,
                    .atom = atom_,
                    .gap = gap_,
                    .wanted_share = std::min(wanted_gap() / std::max(gap_, kTiny), 1.0),
                    .failures = std::max(failures - 1, 0)},
                   target, step);
  step = target - weights_;
  double promise = 0;
  if (hull_ != nullptr) {
    Vector image;
    hessian_.apply(step, image);
    promise = dot(step, gradient_ + image / 2);
  }
  if (const Index free = run_.objective().free_dimension(); free > 0) {
    target.conservativeResize(search_.point().size());
    target.tail(free) = search_.point().tail(free) + hessian_.free_step(search_.gradient(), step);
  }
  const SecantSearch::Outcome outcome = search_.move_towards(target, hessian_);
  if (hull_ != nullptr) {
    // Each coordinate's own secant is worth solving for, even where the values stray from it.
    const bool sound = hessian_.is_separable() && 2 * outcome.share >= 1;
    if (search_.is_wary() && hessian_.is_separable()) hull_->keep_clear();
    hull_->review(sound ? 1 : (search_.value() - value_) / promise);
  }
  ++(outcome.crossed_kink ? kinks_ : smooth_steps_);
  look();
  watch_progress(outcome.share > 0);
  watch_kinks();
  return expected_to_converge_ = !(gap_ > wanted_gap());
}

void SecantStage::report(Summary& summary) {
  run_.certificate()->offer_prices(prices_);
  run_.offer(search_.point());
  if (run_.can_prove()) return;
  summary.gap_estimate = gap_;
  run_.aim_estimate_at(run_.target_gap());
}

}  // namespace pfsolve
