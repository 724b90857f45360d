#pragma once

#include <memory>

#include "pfsolve/solver/online/rounded_learner.hpp"
#include "solver/run/run.hpp"
#include "solver/stochastic/estimators.hpp"

namespace pfsolve {

/// The online pipeline: estimator → online-to-batch conversion → learner.
class OnlineStage final : public Stage {
 public:
  /// With `warm_up_rounds`, a turn is that many rounds and serves only to give a starting point.
  explicit OnlineStage(Run& run, Index warm_up_rounds = 0);

  void advance() override;
  void report(Summary& summary) override;

  std::string_view name() const override { return "online"; }

 private:
  std::unique_ptr<OnlineLearner> build_learner();
  void play_round();
  void refine_rounding(double gap);
  double mean_regret();

  Run& run_;
  Index warm_up_rounds_;
  std::unique_ptr<GradientEstimator> estimator_;
  RoundedLearner* rounded_ = nullptr;  // within learner_, if it rounds the set
  std::unique_ptr<OnlineLearner> learner_;
  OnlineToBatch conversion_;
  Vector gradient_;
  Index played_ = 0;  // rounds, without those that a resumed solve began with
  double weight_sum_ = 0;

  Vector mean_slopes_;  // the dual point: each row's slopes, weighted like the rounds
  double slope_weight_ = 0;

  bool provable_;
  Vector gradient_sum_;  // these give the regret where there is no certificate
  double loss_sum_ = 0;
  Atom comparator_;
};

}  // namespace pfsolve
