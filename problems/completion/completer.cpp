#include "problems/completion/completer.hpp"

#include "problems/completion/biases.hpp"
#include "solver/support/require.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

Completer::Completer(const Ratings& ratings, const CompletionProblem& problem,
                     const Options& options)
    : entries_(static_cast<double>(ratings.size())),
      transposed_(ratings.users.size() < ratings.items.size()),
      blank_{.has_biases = problem.biases, .header = ratings.header} {
  Vector targets = fit_biases(ratings, blank_);
  constexpr double kLargestSize = 1e140;  // whose squares can still be summed
  const double size = norm(targets) / std::sqrt(entries_);
  if (!(size == 0 || (size > 1 / kLargestSize && size < kLargestSize)))
    throw std::domain_error("the squares of the ratings are out of range; rescale them");
  if (size > 0) unit_ = size;
  targets /= unit_;
  Observed by_user(ratings.user, std::ssize(ratings.users), ratings.item, targets);
  Observed by_item(ratings.item, std::ssize(ratings.items), ratings.user, targets);
  if (transposed_) std::swap(by_user, by_item);
  solver_ = std::make_unique<CompletionSolver>(std::move(by_user), std::move(by_item),
                                               *problem.max_rank, options);
}

double Completer::natural_radius() const {
  return unit_ * std::sqrt(static_cast<double>(blank_.users.ids.size() * blank_.items.ids.size()));
}

void Completer::start_from(const CompletionModel& model, std::uint64_t seed) {
  require(model.users.ids == blank_.users.ids && model.items.ids == blank_.items.ids,
          "the model to start from has other users or items");
  const auto factor_of = [&](const CompletionModel::Side& side) -> Factor {
    return Eigen::Map<const Factor>(side.factors.data(), std::ssize(side.ids), model.rank());
  };
  FactoredPoint point{factor_of(model.users),
                      Eigen::Map<const Vector>(model.singular_values.data(), model.rank()) / unit_,
                      factor_of(model.items)};
  if (transposed_) std::swap(point.left, point.right);
  solver_->start_from(std::move(point), seed);
}

CompletionModel Completer::model_at(double radius) const {
  const FactoredPoint& point = solver_->point();
  CompletionModel model = blank_;
  model.radius = radius;
  (transposed_ ? model.items : model.users)
      .factors.assign(point.left.data(), point.left.data() + point.left.size());
  (transposed_ ? model.users : model.items)
      .factors.assign(point.right.data(), point.right.data() + point.right.size());
  for (const double value : point.values) model.singular_values.push_back(unit_ * value);
  return model;
}

CompletionFit Completer::at(double radius, const Options& options) {
  constexpr double kLargestRatio = 1e100;  // whose square leaves room for the sums
  if (!(radius / unit_ > 1 / kLargestRatio && radius / unit_ < kLargestRatio))
    throw std::domain_error("the radius is out of all scale with the ratings; rescale one");
  const Summary summary = solver_->solve(radius / unit_, unit_, options);
  CompletionFit fit{model_at(radius), summary, summary.multiplier.value_or(0) / radius};
  CompletionModel& model = fit.model;
  model.ridge = fit.penalty * entries_;
  model.status = to_string(summary.status);
  model.objective = summary.objective;
  model.gap = summary.gap;
  model.gap_failure_chance = solver_->failure_probability();
  return fit;
}

}  // namespace pfsolve
