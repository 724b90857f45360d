#include "solver/stochastic/estimators.hpp"

#include <algorithm>
#include <utility>

#include "solver/passes/row_order.hpp"
#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// A stream's samples cost a call each, and its epochs are only a unit for the limits.
constexpr Index kStreamBatch = 8;
constexpr Index kStreamEpoch = 100;

class StreamEstimator final : public GradientEstimator {
 public:
  StreamEstimator(const Objective& objective, const Options& options)
      : objective_(objective),
        batch_(options.batch > 0 ? options.batch : kStreamBatch),
        random_(options.seed) {}

  void estimate(const Vector& point, Vector& gradient) override {
    gradient.setZero(objective_.point_size());
    objective_.sample_gradient(point, batch_, random_, gradient);
    require_size("the sampled gradient", gradient.size(), objective_.point_size());
  }
  Index rounds_per_epoch() const override { return kStreamEpoch; }

 private:
  const Objective& objective_;
  Index batch_;
  Random random_;
};

Index batch_size(const FiniteSum& objective, const Options& options) {
  // A round costs O(d) whatever the batch, so a batch should read this many times d numbers.
  constexpr double kReadsPerWeight = 2;
  // Short of that, rounds should be many, and yet large enough to hide their fixed cost.
  constexpr Index kLeastRounds = 32;
  constexpr Index kUsualRows = 128;
  if (options.batch > 0) return options.batch;
  const double rows = kReadsPerWeight * static_cast<double>(objective.point_size()) /
                      std::max(objective.team().max(objective.work_per_term()), 1.0);
  return std::max(std::clamp<Index>(objective.all_terms() / kLeastRounds, 1, kUsualRows),
                  static_cast<Index>(rows));
}

class BatchEstimator : public GradientEstimator {
 public:
  BatchEstimator(Passes& passes, const Options& options)
      : passes_(passes),
        // Every batch holds a row of the largest part.
        order_(
            passes.objective().terms(),
            std::min(
                (passes.objective().all_terms() - 1) / batch_size(passes.objective(), options) + 1,
                static_cast<Index>(
                    passes.team().max(static_cast<double>(passes.objective().terms())))),
            passes.scored() == nullptr ? 0 : passes.scored()->design().run_length(),
            options.seed + passes.team().rank()) {}

  Index rounds_per_epoch() const final { return order_.batches(); }

 protected:
  Passes& passes() { return passes_; }
  RowOrder& order() { return order_; }

 private:
  Passes& passes_;
  RowOrder order_;
};

/// For a general sum, whose domain may be less than the set that the learner plays in.
class DomainEstimator : public BatchEstimator {
 public:
  DomainEstimator(Passes& passes, const Options& options, Vector inside)
      : BatchEstimator(passes, options), inside_(std::move(inside)) {}

 protected:
  /// The gradient at the point, or else near the domain's edge on the way from the point to one
  /// that is inside, where a barrier pushes back. Returns where it was taken.
  const Vector& evaluate(const Vector& point, Rows rows, Vector& gradient) {
    constexpr double kFirstPull = 1e-3;  // a domain often ends just where the set does
    constexpr double kGrowth = 4;
    constexpr int kBisections = 4;
    const auto is_finite = [&](const Vector& at) {
      return std::isfinite(passes().mean_gradient(at, rows, gradient)) &&
             std::isfinite(max_abs(gradient));
    };
    const auto holds_at = [&](double pull) {
      combine(1 - pull, point, pull, inside_, pulled_);
      return is_finite(pulled_);
    };
    if (is_finite(point)) return point;
    double low = 0;
    double high = kFirstPull;
    while (!holds_at(high) && high < 1) low = std::exchange(high, std::min(kGrowth * high, 1.0));
    if (low == 0) return pulled_;
    for (int k = 0; k < kBisections; ++k) {
      const double middle = (low + high) / 2;
      (holds_at(middle) ? high : low) = middle;
    }
    holds_at(high);
    return pulled_;
  }

 private:
  Vector inside_;
  Vector pulled_;
};

class PlainEstimator final : public DomainEstimator {
 public:
  using DomainEstimator::DomainEstimator;

  void estimate(const Vector& point, Vector& gradient) override {
    evaluate(point, order().next(), gradient);
  }
};

/// SVRG (Johnson and Zhang, 2013): ∇f_B(x) − ∇f_B(anchor) + ∇F(anchor), with an anchor an epoch.
class SvrgEstimator final : public DomainEstimator {
 public:
  using DomainEstimator::DomainEstimator;

  void estimate(const Vector& point, Vector& gradient) override {
    const bool moves_anchor = order().at_epoch_start();
    const Rows batch = order().next();
    if (moves_anchor) {
      anchor_ = evaluate(point, passes().all(), anchor_gradient_);
      gradient = anchor_gradient_;
      return;
    }
    evaluate(point, batch, gradient);
    passes().mean_gradient(anchor_, batch, batch_at_anchor_);
    gradient += anchor_gradient_ - batch_at_anchor_;
  }

 private:
  Vector anchor_;
  Vector anchor_gradient_;
  Vector batch_at_anchor_;
};

/// Keeps each row's last slopes. With `reduce` it is SAGA (Defazio et al., 2014): the batch's
/// change of slopes plus the mean gradient of the table, once the first epoch has filled it.
class SlopeTableEstimator final : public BatchEstimator {
 public:
  SlopeTableEstimator(Passes& passes, const Options& options, bool reduce)
      : BatchEstimator(passes, options),
        reduce_(reduce),
        slopes_(Vector::Zero(passes.objective().terms() * passes.scored()->outputs())),
        table_gradient_(Vector::Zero(reduce ? passes.objective().point_size() : 0)),
        change_(table_gradient_.size()) {}

  void estimate(const Vector& point, Vector& gradient) override {
    const bool filling = order().in_first_epoch();
    const Rows batch = order().next();
    if (!reduce_) {
      passes().mean_gradient(point, batch, gradient, slopes_, false);
      return;
    }
    passes().mean_gradient(point, batch, change_, slopes_, true);
    combine(1, change_, filling ? 0 : 1, table_gradient_, gradient);
    add_scaled(passes().last_rows() / static_cast<double>(passes().objective().all_terms()),
               change_, table_gradient_);
  }
  const Vector* slopes() const override { return &slopes_; }

 private:
  bool reduce_;
  Vector slopes_;
  Vector table_gradient_;
  Vector change_;
};

}  // namespace

std::unique_ptr<GradientEstimator> make_estimator(const Objective& objective, Passes* passes,
                                                  const Options& options, const Vector& inside) {
  if (passes == nullptr) {
    require(options.estimator != Estimator::variance_reduced,
            "the variance-reduced estimator needs an objective that is a FiniteSum");
    return std::make_unique<StreamEstimator>(objective, options);
  }
  const bool reduce = options.estimator != Estimator::plain;
  if (passes->scored() != nullptr) {
    return std::make_unique<SlopeTableEstimator>(*passes, options, reduce);
  }
  if (reduce) return std::make_unique<SvrgEstimator>(*passes, options, inside);
  return std::make_unique<PlainEstimator>(*passes, options, inside);
}

}  // namespace pfsolve
