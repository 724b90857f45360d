#include <algorithm>

#include "solver/online/learner_names.hpp"
#include "solver/stochastic/estimators.hpp"
#include "solver/stochastic/free_coordinates.hpp"
#include "solver/stochastic/pipeline.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

const Vector& best_start(Run& run) {
  if (run.certificate() != nullptr) return run.certificate()->best_point();
  return run.warm_start().size() > 0 ? run.warm_start() : run.start();
}

std::unique_ptr<OnlineLearner> build_learner(Run& run, std::string_view name) {
  // Atoms carry over and the leader moves slowly, so a few LOO calls a round keep up with it.
  constexpr Index kCallsPerRound = 2;
  const Options& options = run.options();
  const Vector weights = best_start(run).head(run.set().dimension());
  auto learner = options.make_learner
                     ? options.make_learner(run.set())
                     : find_learner(name).make({run.set(), run.geometry(), options.seed,
                                                kCallsPerRound, weights, options.strong_convexity});
  require(learner != nullptr, "make_learner returned null");
  require_size("the learner's point", learner->point().size(), run.set().dimension());
  const Index free = run.objective().free_dimension();
  if (free == 0) return learner;
  Vector first = best_start(run).tail(free);
  Vector mean;
  if (run.passes() != nullptr && run.passes()->scored() != nullptr &&
      run.passes()->scored()->free_design() == nullptr) {
    mean = mean_row(*run.passes());
    for (Index k = 0; k < free; ++k)
      first[k] += mean.dot(weights(Eigen::seqN(k, mean.size(), free)));
  }
  return std::make_unique<FreeCoordinates>(std::move(learner), first, run.score_scale(), mean);
}

class DensePipeline final : public Pipeline {
 public:
  DensePipeline(Run& run, const Method& method)
      : run_(run),
        estimator_(make_estimator(run.objective(), run.passes(), run.options(), best_start(run))),
        learner_(build_learner(run, method.learner)),
        conversion_(*learner_, method.conversion),
        gradient_(run.objective().point_size()) {
    if (!run.can_prove()) gradient_sum_.setZero(run.set().dimension());
    if (run.warm_start().size() > 0)
      conversion_.resume(run.warm_start(), run.options().start_rounds);
  }

  Index rounds_per_epoch() const override { return estimator_->rounds_per_epoch(); }
  OnlineToBatch& conversion() override { return conversion_; }
  const Vector& average() override { return conversion_.average(); }
  void restart() override { conversion_.restart(); }
  const Vector* slopes() const override { return estimator_->slopes(); }
  void limit_bias(double excess) override { learner_->limit_bias(excess * fed_weight_); }

  void play_round() override {
    const double weight = conversion_.weight(conversion_.rounds() + 1);
    estimator_->estimate(conversion_.query(), gradient_);
    const bool first = fed_weight_ == 0;
    fed_weight_ += conversion_.queries_learner() ? 1 : weight;
    if (gradient_sum_.size() > 0) {
      const auto constrained = gradient_.head(gradient_sum_.size());
      weight_sum_ += weight;
      gradient_sum_ += weight * constrained;
      loss_sum_ += weight * constrained.dot(learner_->point().head(gradient_sum_.size()));
    }
    conversion_.update(gradient_);
    if (first && gradient_sum_.size() > 0) run_.set_first_estimate(mean_regret());
  }

  double mean_regret() override {
    if (run_.set().oracle_domain() == OracleDomain::none) return mean_regret_in_ball();
    run_.set().minimize(gradient_sum_, comparator_);
    return std::max(loss_sum_ - comparator_.dot(gradient_sum_), 0.0) / weight_sum_;
  }

 private:
  double mean_regret_in_ball() const {
    if (const auto own = learner_->regret_bound()) return std::max(*own, 0.0) / fed_weight_;
    const Geometry& ball = run_.geometry();
    return (loss_sum_ - gradient_sum_.dot(ball.centre) + ball.outer_radius * gradient_sum_.norm()) /
           weight_sum_;
  }

  Run& run_;
  std::unique_ptr<GradientEstimator> estimator_;
  std::unique_ptr<OnlineLearner> learner_;
  OnlineToBatch conversion_;
  Vector gradient_;
  double fed_weight_ = 0;  // of the gradients that the learner has had

  double weight_sum_ = 0;  // these give the regret where there is no certificate
  Vector gradient_sum_;
  double loss_sum_ = 0;
  Atom comparator_;
};

}  // namespace

std::unique_ptr<Pipeline> make_dense_pipeline(Run& run, const Method& method) {
  return std::make_unique<DensePipeline>(run, method);
}

}  // namespace pfsolve
