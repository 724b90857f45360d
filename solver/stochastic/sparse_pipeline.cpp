// On the ℓ2 ball a leader is a multiple of its sum of gradients. So every vector of the pipeline is
// a mix of five lazy sums, and the learner's decisions follow from their inner products.
#include <algorithm>
#include <utility>

#include "pfsolve/solver/online/curved_learner.hpp"
#include "solver/online/clipped_scale.hpp"
#include "solver/online/learner_names.hpp"
#include "solver/oracle/pull_inside.hpp"
#include "solver/passes/row_order.hpp"
#include "solver/stochastic/free_coordinates.hpp"
#include "solver/stochastic/lazy_sums.hpp"
#include "solver/stochastic/pipeline.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// Lets FreeCoordinates learn the mean scores alone.
class NoWeights final : public OnlineLearner {
 public:
  const Vector& point() const override { return none_; }
  void update(const Vector& /*gradient*/) override {}
  void reset() override {}

 private:
  Vector none_;
};

class SparsePipeline final : public Pipeline {
 public:
  SparsePipeline(Run& run, Conversion conversion, Index batch)
      : passes_(*run.passes()),
        objective_(*passes_.scored()),
        radius_(run.geometry().outer_radius),
        reduces_(run.options().estimator != Estimator::plain),
        order_(objective_.terms(), (objective_.terms() - 1) / batch + 1,
               objective_.design().run_length(), run.options().seed),
        sums_(objective_.design(), objective_.outputs(),
              objective_.has_intercept() ? mean_row(passes_) : Vector()),
        mixer_(run.geometry(), {}),
        levels_(std::make_unique<NoWeights>(), run.start().tail(objective_.free_dimension()),
                run.score_scale(), {}),
        conversion_(levels_, conversion),
        slopes_(Vector::Zero(objective_.terms() * objective_.outputs())),
        table_level_(Vector::Zero(objective_.free_dimension())),
        scores_(batch * objective_.outputs()),
        changes_(scores_.size()) {}

  Index rounds_per_epoch() const override { return order_.batches(); }
  OnlineToBatch& conversion() override { return conversion_; }
  const Vector* slopes() const override { return &slopes_; }

  const Vector& average() override {
    const Mix mix = sums_[kPoints] / conversion_.weight_sum();
    Vector weights = sums_.whole(mix);
    // The lengths that placed the points had drifted by their rounding.
    if (const double length = norm(weights); length > radius_) weights *= radius_ / length;
    average_.resize(objective_.point_size());
    average_.head(weights.size()) = weights;
    average_.tail(objective_.free_dimension()) = intercept(mix, conversion_.average());
    return average_;
  }

  void restart() override {
    sums_[kPoints] = played();
    sums_.settle();
    conversion_.restart();
  }

  void play_round() override {
    const bool filling = order_.in_first_epoch();
    const Rows rows = order_.next();
    const Vector batch_level = renew_slopes(rows);
    const Mix batch = sums_.take_batch(changes_.data());
    const double table_share = reduces_ && !filling ? 1 : 0;
    const Vector level_slope = batch_level + table_share * table_level_;
    Mix gradient = batch + table_share * sums_[kTable];
    if (objective_.has_intercept()) gradient -= sums_[kMeanRow] * level_slope.asDiagonal();
    if (!conversion_.queries_learner()) gradient *= conversion_.weight(conversion_.rounds() + 1);
    if (reduces_) {
      const double share =
          static_cast<double>(rows.size()) / static_cast<double>(objective_.terms());
      sums_[kTable] += share * batch;
      table_level_ += share * batch_level;
    }
    const bool forgets = learn(gradient);
    conversion_.update(level_slope);
    sums_[kPoints] += conversion_.weight(conversion_.rounds() + 1) * played();
    sums_.end_round();
    if (forgets) sums_[kNewcomer].setZero();
    if (forgets || order_.at_epoch_start()) sums_.settle();
  }

 private:
  using Mix = LazySums::Mix;
  /// x̄, SAGA's mean gradient, the two experts' sums of gradients, and the weighted sum of points.
  enum Sum : Index { kMeanRow, kTable, kVeteran, kNewcomer, kPoints };

  struct Expert {
    Sum sum;
    FreeGrad scaler{};
    double reach = 0;  // the leader is −reach times the sum
  };

  double length_of(const Mix& mix) const {
    const double square = sums_.dot(mix, mix);
    require_finite_objective(square);
    return std::sqrt(std::max(square, 0.0));
  }

  Mix played_by(const Expert& expert) const {
    return -clipped_scale(expert.scaler) * expert.reach * sums_[expert.sum];
  }

  Mix played() const {
    const double q = mixer_.restarted() ? mixer_.veteran_weight() : 1;
    return q * played_by(veteran_) + (1 - q) * played_by(newcomer_);
  }

  Vector intercept(const Mix& weights, Vector levels) const {
    for (Index k = 0; k < levels.size(); ++k) levels[k] -= sums_.dot(sums_[kMeanRow], weights, k);
    return levels;
  }

  /// Leaves each row's part of the batch in `changes_`, and returns the intercept's.
  Vector renew_slopes(Rows rows) {
    const Index outputs = objective_.outputs();
    const Mix query =
        conversion_.queries_learner() ? played() : sums_[kPoints] / conversion_.weight_sum();
    sums_.score(rows, query, scores_.data());
    objective_.add_free_scores(rows, intercept(query, conversion_.query()).data(), scores_.data());
    objective_.losses(rows, scores_.data(), changes_.data());
    for (Index e = 0; e < rows.size() * outputs; ++e) {
      const double old =
          std::exchange(slopes_[rows[e / outputs] * outputs + e % outputs], changes_[e]);
      changes_[e] = (changes_[e] - (reduces_ ? old : 0)) / static_cast<double>(rows.size());
    }
    passes_.count_rows(static_cast<double>(rows.size()));
    Vector level = Vector::Zero(objective_.free_dimension());
    objective_.add_free_slopes(rows, changes_.data(), level.data());
    return level;
  }

  /// Returns the length of its sum.
  double feed(const Mix& gradient, Expert& expert) {
    update_clipped(-expert.reach * sums_.dot(gradient, sums_[expert.sum]), expert.scaler);
    const double length = length_of(sums_[expert.sum] += gradient);
    expert.reach = length > 0 ? radius_ / length : 0;
    return length;
  }

  /// CurvedLearner::update. Returns whether the newcomer's sum must be cleared.
  bool learn(const Mix& gradient) {
    const double length = length_of(gradient);
    const bool counts = mixer_.begin_round(length);
    if (counts) {
      mixer_.charge(length, mixer_.restarted()
                                ? sums_.dot(gradient, played_by(newcomer_) - played_by(veteran_))
                                : 0);
      sum_length_ = feed(gradient, veteran_);
    }
    if (mixer_.end_round(sum_length_)) return std::exchange(newcomer_, {kNewcomer}).reach > 0;
    if (counts && mixer_.restarted()) feed(gradient, newcomer_);
    return false;
  }

  Passes& passes_;
  const ScoreObjective& objective_;
  double radius_;
  bool reduces_;
  RowOrder order_;
  LazySums sums_;
  detail::ExpertMixer mixer_;
  Expert veteran_{kVeteran};
  Expert newcomer_{kNewcomer};
  double sum_length_ = 0;   // ‖G‖
  FreeCoordinates levels_;  // the mean scores, b + Wᵀx̄
  OnlineToBatch conversion_;
  Vector slopes_;
  Vector table_level_;  // the intercept's part of SAGA's mean gradient
  Vector scores_;
  Vector changes_;
  Vector average_;
};

}  // namespace

std::unique_ptr<Pipeline> make_sparse_pipeline(Run& run, const Method& method) {
  // Smaller batches learn more from a pass, and this many still hide a round's fixed cost.
  constexpr Index kUsualBatch = 32;
  // An entry costs about as much more here as a feature costs a dense round.
  constexpr double kMostEntriesPerFeature = 0.5;
  const Options& options = run.options();
  const ScoreObjective* objective = run.passes() != nullptr ? run.passes()->scored() : nullptr;
  if (options.make_learner || method.learner != kCurved ||
      method.conversion == Conversion::optimistic || !plain_ball_radius(run.set()) ||
      objective == nullptr || objective->free_design() != nullptr || objective->team().size() > 1 ||
      run.warm_start().size() > 0)
    return nullptr;
  const Index batch = options.batch > 0 ? options.batch : kUsualBatch;
  const double entries = static_cast<double>(batch) *
                         static_cast<double>(objective->design().entries()) /
                         static_cast<double>(objective->terms());
  if (batch > ScoreObjective::kBlockRows ||
      entries > kMostEntriesPerFeature * static_cast<double>(objective->features()))
    return nullptr;
  return std::make_unique<SparsePipeline>(run, method.conversion, batch);
}

}  // namespace pfsolve
