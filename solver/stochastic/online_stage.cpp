#include "solver/stochastic/online_stage.hpp"

#include <algorithm>
#include <cmath>

#include "solver/online/learner_names.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

bool reduces_variance(Run& run) {
  return run.passes() != nullptr && run.options().estimator != Estimator::plain;
}

Conversion conversion_in(Run& run, std::string_view learner) {
  const Options& options = run.options();
  // The paper's learner swings about, and nearly exact gradients are better spent at its mean.
  const bool at_mean = options.make_learner || (learner == kCurved && reduces_variance(run));
  if (at_mean && options.conversion == Conversion::automatic) return Conversion::anytime;
  return conversion_for(learner, options.conversion);
}

std::unique_ptr<Pipeline> make_pipeline(Run& run, std::string_view learner) {
  const Method method{learner, conversion_in(run, learner)};
  auto sparse = make_sparse_pipeline(run, method);
  return sparse ? std::move(sparse) : make_dense_pipeline(run, method);
}

}  // namespace

OnlineStage::OnlineStage(Run& run, std::optional<double> finish, std::string_view usual_learner)
    : run_(run),
      learner_(run.options().learner != kAutomaticLearner ? std::string_view(run.options().learner)
               : run.set().oracle_domain() == OracleDomain::none ? kGauge
                                                                 : usual_learner),
      handover_(finish),
      pipeline_(make_pipeline(run, learner_)),
      earlier_rounds_(pipeline_->conversion().rounds()) {
  if (pipeline_->slopes() != nullptr) mean_slopes_.setZero(pipeline_->slopes()->size());
}

std::string_view OnlineStage::learner() const {
  return run_.options().make_learner ? "custom" : learner_;
}

Stage::Pace OnlineStage::pace() const {
  const double point = run_.passes() == nullptr ? 0 : 1;
  return {.certificate_epochs = point + (pipeline_->slopes() == nullptr ? 0 : kHalfPass),
          .traced = false};
}

// A certificate costs c passes. Taking one every √(2cE) passes, after E so far, balances that cost
// against running on past the point of convergence.
void OnlineStage::resume() {
  constexpr double kCost = 1 + kHalfPass;
  const Index per_epoch = pipeline_->rounds_per_epoch();
  const Index done = played_ / per_epoch;
  const auto epochs = static_cast<Index>(std::sqrt(2 * kCost * static_cast<double>(done))) + 1;
  due_ = (done + epochs) * per_epoch;
}

bool OnlineStage::step() {
  const OnlineToBatch& conversion = pipeline_->conversion();
  const double weight = conversion.weight(conversion.rounds() + 1);
  const Index per_epoch = pipeline_->rounds_per_epoch();
  pipeline_->play_round();
  ++played_;
  if (pipeline_->slopes() != nullptr && played_ % per_epoch == 0) {
    slope_weight_ += weight;
    const double share = weight / slope_weight_;
    combine(1 - share, mean_slopes_, share, *pipeline_->slopes(), mean_slopes_);
  }
  run_.set_stream_epochs(static_cast<double>(played_) / static_cast<double>(per_epoch));
  return played_ >= due_;
}

void OnlineStage::report(Summary& summary) {
  summary.rounds = rounds();
  const Vector& average = pipeline_->average();
  if (!run_.can_prove()) summary.gap_estimate = pipeline_->mean_regret();
  if (Certificate* certificate = run_.certificate()) {
    // A mean outside the objective's domain is no answer, but later ones may be.
    require_finite_objective(max_abs(average));
    certificate->offer_point(average);
    if (slope_weight_ > 0) certificate->offer_slopes(mean_slopes_);
  } else {
    summary.point = average.head(summary.point.size());
    summary.free = average.tail(summary.free.size());
    run_.set().remove_rounding(summary.point);
  }
  // A coarse rounding of the set leaves a bias and a fine one is slow, so it is refined only once
  // its bias is this share both of the gap that is left and of the target.
  constexpr double kBiasShare = 0.25;
  const double gap = run_.can_prove() ? *run_.certificate()->gap() : *summary.gap_estimate;
  pipeline_->limit_bias(kBiasShare * std::max(gap, run_.target_gap()));
  handing_over_ = handover_ && handover_->is_due(run_.epochs(), gap, run_.target_gap());
  restart_if_due(gap);
}

// A mean closes in on the optimum no faster than its first points fade. The certificate keeps the
// best of the old means, so a restart loses nothing. Named conversions run as they are defined.
void OnlineStage::restart_if_due(double gap) {
  constexpr double kFall = 4;          // halves the distance to a smooth optimum
  constexpr Index kLeastRounds = 100;  // a mean of fewer is still mostly its last points
  if (run_.options().conversion != Conversion::automatic || run_.options().make_learner ||
      !run_.can_prove() || !reduces_variance(run_) ||
      pipeline_->conversion().rounds() < kLeastRounds ||
      (gap > gap_at_restart_ / kFall && played_ <= 2 * played_at_restart_))
    return;
  gap_at_restart_ = gap;
  played_at_restart_ = played_;
  slope_weight_ = 0;
  pipeline_->restart();
}

}  // namespace pfsolve
