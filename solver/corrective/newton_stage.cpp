#include "solver/corrective/newton_stage.hpp"

#include <algorithm>
#include <utility>

#include "solver/corrective/steps/ball_step.hpp"
#include "solver/corrective/steps/model_step.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

std::unique_ptr<StepFinder> finder_for(Run& run, ScoreIterate& iterate) {
  Structure structure = run.set().structure();
  if (auto* ball = std::get_if<SmoothBallStructure>(&structure)) {
    return std::make_unique<BallStep>(iterate, std::move(*ball));
  }
  return std::make_unique<ModelStep>(run, iterate, std::move(structure));
}

}  // namespace

NewtonStage::NewtonStage(Run& run)
    : run_(run),
      iterate_(run, run.certificate()->best_point()),
      finder_(finder_for(run, iterate_)) {
  look();
}

void NewtonStage::change_set() {
  const Vector& start = run_.certificate()->best_point();
  const bool moved = start != iterate_.point();
  if (moved) iterate_.jump(start);
  const bool kinks = iterate_.objective().has_kinks();
  if (kinks) iterate_.widen_for(run_.certificate()->gap().value_or(0));
  if (!finder_->change_set(run_.set().structure())) finder_ = finder_for(run_, iterate_);
  finder_->distrust();
  watch_ = {};
  atom_ = {};
  share_of_target_ = kShareOfTarget;
  expected_to_converge_ = false;
  steps_ = 0;
  accuracy_cap_ = 1;
  if (std::exchange(screens_, false) || moved || kinks) finder_->gradient(gradient_);
  measure_gap();
}

void NewtonStage::look() {
  // At the start the certificate has just computed this gradient.
  const Vector* known =
      steps_ == 0 && gradient_.size() == 0 ? run_.certificate()->gradient_at_best() : nullptr;
  if (known != nullptr && !iterate_.objective().has_kinks()) {
    gradient_ = known->head(iterate_.weights().size());
  } else {
    finder_->gradient(gradient_);
  }
  measure_gap();
}

void NewtonStage::measure_gap() {
  run_.set().minimize(gradient_, atom_);
  gap_ = std::max(dot(gradient_, iterate_.weights()) - atom_.dot(gradient_), 0.0) +
         iterate_.free_gain();
  smoothing_gap_ = iterate_.smoothing_gap();
  wanted_gap_ = share_of_target_ * run_.target_gap(iterate_.value() + smoothing_gap_);
}

void NewtonStage::advance() {
  if (expected_to_converge_) {
    // The certificate saw more than this stage did.
    finder_->distrust();
    iterate_.refresh();
    share_of_target_ /= 4;
    look();
  }
  // A certificate costs a pass, so one is taken in passing only after many.
  const double epochs = run_.epochs();
  do {
    step();
    look();
    watch_.observe(iterate_.value(), gap_ + smoothing_gap_);
    if (gap_ < 1e-14 * iterate_.value() && run_.geometry().curvature > 0) {
      watch_.observe_distance(norm(atom_.dense() - iterate_.weights()));
    }
    expected_to_converge_ = gap_ + smoothing_gap_ <= wanted_gap_;
    if (run_.options().on_trace)
      run_.trace(iterate_.point(), iterate_.objective().has_kinks() ? &iterate_.slopes() : nullptr);
    if (run_.checkpoint_due()) run_.checkpoint(iterate_.point(), 0);
  } while (!expected_to_converge_ && !stalled() && !run_.limit(1) &&
           run_.epochs() < 1.5 * epochs + 30);
}

// A Hessian need be no better than the curvatures will change in the coming step.
double NewtonStage::hessian_accuracy(bool stale) {
  const double drift = iterate_.drift() - std::exchange(last_drift_, iterate_.drift());
  // Rows of tiny curvature hardly count in the drift, yet they are what a late, slow phase is
  // about.
  const bool slow = gap_ > std::exchange(last_gap_, gap_) / 2 && steps_ > 12;
  if (stale || watch_.failures() > 0 || (slow && !iterate_.objective().has_kinks())) return 1e-12;
  return std::min(std::clamp(drift / 2, 0.03, 0.25), accuracy_cap_);
}

// Steps on a smooth ball are quick but short-sighted. When they crawl, as with kinks and signs
// together, exact steps over atoms take over.
void NewtonStage::replace_slow_finder() {
  constexpr Index kPatience = 100;
  constexpr Index kMostForAtoms = 1000;
  if (dynamic_cast<BallStep*>(finder_.get()) == nullptr) return;
  bool crawling = false;
  if (steps_ % kPatience == 0) {
    crawling = steps_ > 0 && gap_ > gap_at_review_ / 10 && gradient_.size() <= kMostForAtoms;
    gap_at_review_ = gap_;
  }
  if (crawling || (watch_.failures() >= 4 && gap_ > 1e-14 * iterate_.value())) {
    finder_ = std::make_unique<ModelStep>(run_, iterate_, Structure());
    watch_.forget_value();
  }
}

// The method of multipliers goes on once the smoothed problem is solved, or will go no further. To
// narrow a smoothing that is already exact would only magnify the scores' rounding in the slopes.
void NewtonStage::recentre_if_due() {
  const bool stuck = watch_.failures() >= 4 && smoothing_gap_ > std::min(wanted_gap_, gap_) / 4;
  if (!(gap_ < smoothing_gap_ / 2 || stuck) || smoothing_gap_ <= iterate_.value_noise()) return;
  iterate_.recentre(stuck ? 1 : steps_since_recentring_ <= 4 ? 0.3 : 0.8);
  steps_since_recentring_ = 0;
  // A new centre is a new objective, and is progress unless the last one was nearly exact.
  if (smoothing_gap_ > 1e-13 * run_.null_objective()) watch_.forget_value();
  look();
}

// This stage's own gap sees neither fault, so the certificate's tells whether there is one.
void NewtonStage::vary_idle_damping() {
  constexpr double kFarAboveRounding = 1e4;
  const int failures = watch_.failures();
  const double seen = gap_ + smoothing_gap_ + run_.gap_scales().least_gap();
  if (failures == 0 || failures > 5 || !(run_.certificate()->gap() > kFarAboveRounding * seen))
    return;
  failures == 5 ? iterate_.restore_damping() : iterate_.cut_damping();
  look();
}

void NewtonStage::step() {
  replace_slow_finder();
  vary_idle_damping();
  recentre_if_due();
  const double gap = std::max(gap_, 1e-300);
  // One row with a huge entry can be most of a Hessian and little of the drift. If it has lost its
  // curvature, full steps are tiny and leave the gap as it was.
  constexpr double kSameGap = 1e-3;
  const bool stale = last_share_ == 1 && std::abs(gap_ - last_gap_) <= kSameGap * gap_;
  const Outlook outlook{
      .gradient = gradient_,
      .atom = atom_,
      .gap = gap_,
      .relative_gap = gap / std::max(run_.null_objective(), gap),
      .wanted_share = std::min(std::max(wanted_gap_, smoothing_gap_ / 4) / gap, 1.0),
      .accuracy = hessian_accuracy(stale),
      .stale = stale,
      .failures = watch_.failures()};
  finder_->propose(outlook, target_, changes_);
  const double share = last_share_ = iterate_.move(target_, changes_);
  // A short step, or many steps, mean that the sample has been missing something.
  ++steps_;
  ++steps_since_recentring_;
  if (share < 0.5 || steps_ > 12) accuracy_cap_ = std::max(outlook.accuracy / 2, 0.01);
}

void NewtonStage::report(Summary& /*summary*/) {
  const bool kinks = iterate_.objective().has_kinks();
  run_.offer(iterate_.point());
  if (kinks) run_.certificate()->offer_slopes(iterate_.slopes());
  Certificate& certificate = *run_.certificate();
  const auto falls_short = [&] { return certificate.gap() > run_.target_gap() && !run_.limit(0); };
  if (falls_short()) certificate.polish();
  // Balancing shrinks every slope, and so costs a share of the whole objective, however vast.
  if (stalled() && iterate_.objective().has_free() && falls_short()) {
    certificate.offer_slopes(iterate_.slopes_after_free_response());
    certificate.polish();
  }
}

}  // namespace pfsolve
