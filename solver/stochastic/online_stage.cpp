#include "solver/stochastic/online_stage.hpp"

#include <algorithm>
#include <cmath>

#include "pfsolve/solver/online/learners.hpp"
#include "solver/stochastic/free_coordinates.hpp"
#include "solver/support/names.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

Vector mean_row(Passes& passes) {
  const ScoreObjective& scored = *passes.scored();
  Vector sum;
  passes.combine(passes.weights_by_score(), sum);
  return sum(Eigen::seqN(0, scored.features(), scored.outputs()));
}

}  // namespace

std::unique_ptr<OnlineLearner> OnlineStage::build_learner() {
  // Atoms carry over and the leader moves slowly, so a few LOO calls a round keep up with it.
  constexpr Index kCallsPerRound = 2;
  const Options& options = run_.options();
  auto learner = options.make_learner
                     ? options.make_learner(run_.set())
                     : find_named(learner_table(), "learner", options.learner)
                           .make({run_.set(), run_.geometry(), options.seed, kCallsPerRound});
  require(learner != nullptr, "make_learner returned null");
  require_size("the learner's point", learner->point().size(), run_.set().dimension());
  rounded_ = dynamic_cast<RoundedLearner*>(learner.get());
  const Index free = run_.objective().free_dimension();
  if (free == 0) return learner;
  const bool intercept = run_.passes() != nullptr && run_.passes()->scored() != nullptr &&
                         run_.passes()->scored()->free_design() == nullptr;
  return std::make_unique<FreeCoordinates>(std::move(learner), run_.start().tail(free),
                                           run_.score_scale(),
                                           intercept ? mean_row(*run_.passes()) : Vector());
}

OnlineStage::OnlineStage(Run& run, Index warm_up_rounds)
    : run_(run),
      warm_up_rounds_(warm_up_rounds),
      estimator_(make_estimator(run.objective(), run.passes(), run.options())),
      learner_(build_learner()),
      conversion_(*learner_, run.options().conversion),
      gradient_(run.objective().point_size()),
      provable_(run.certificate() != nullptr && run.certificate()->gap()) {
  if (estimator_->slopes() != nullptr) mean_slopes_.setZero(estimator_->slopes()->size());
  if (!provable_) gradient_sum_.setZero(run.set().dimension());
  if (run.warm_start().size() > 0) conversion_.resume(run.warm_start(), run.options().start_rounds);
}

void OnlineStage::advance() {
  // A certificate costs c passes. Taking one every √(2cE) passes, after E so far, balances that
  // cost against running on past the point of convergence.
  const double cost = run_.passes() == nullptr ? 0 : estimator_->slopes() == nullptr ? 1 : 1.5;
  const Index per_epoch = estimator_->rounds_per_epoch();
  const Index done = played_ / per_epoch;
  const auto epochs = static_cast<Index>(std::sqrt(3 * static_cast<double>(done))) + 1;
  const Index last = warm_up_rounds_ > 0 ? warm_up_rounds_ : (done + epochs) * per_epoch;
  do {
    play_round();
    run_.set_stream_epochs(static_cast<double>(played_) / static_cast<double>(per_epoch));
    if (run_.checkpoint_due()) run_.checkpoint(conversion_.average(), conversion_.rounds());
  } while (played_ < last && !run_.limit(cost));
}

void OnlineStage::play_round() {
  const double weight = conversion_.weight(conversion_.rounds() + 1);
  estimator_->estimate(conversion_.query(), gradient_);
  if (!provable_) {
    const auto constrained = gradient_.head(gradient_sum_.size());
    gradient_sum_ += weight * constrained;
    loss_sum_ += weight * constrained.dot(learner_->point().head(gradient_sum_.size()));
  }
  weight_sum_ += weight;
  conversion_.update(gradient_);
  ++played_;
  if (estimator_->slopes() != nullptr && played_ % estimator_->rounds_per_epoch() == 0) {
    slope_weight_ += weight;
    const double share = weight / slope_weight_;
    combine(1 - share, mean_slopes_, share, *estimator_->slopes(), mean_slopes_);
  }
}

void OnlineStage::report(Summary& summary) {
  summary.rounds = conversion_.rounds();
  if (!provable_) summary.gap_estimate = mean_regret();
  if (Certificate* certificate = run_.certificate()) {
    run_.offer(conversion_.average());
    if (slope_weight_ > 0) certificate->offer_slopes(mean_slopes_);

  } else {
    summary.point = conversion_.average().head(summary.point.size());
    summary.free = conversion_.average().tail(summary.free.size());
    run_.set().remove_rounding(summary.point);
  }
  if (rounded_ != nullptr)
    refine_rounding(provable_ ? *run_.certificate()->gap() : *summary.gap_estimate);
}

// A large ε leaves a bias and a small one is slow, so ε shrinks only once its bias is a fair part
// both of the gap that is left and of the tolerance.
void OnlineStage::refine_rounding(double gap) {
  const double bias = rounded_->rounding_regret() / weight_sum_;
  if (bias > std::max(gap, run_.target_gap()) / 4) rounded_->shrink(0.5);
}

double OnlineStage::mean_regret() {
  run_.set().minimize(gradient_sum_, comparator_);
  return std::max(loss_sum_ - comparator_.dot(gradient_sum_), 0.0) / weight_sum_;
}

}  // namespace pfsolve
