#include "pfsolve/problems/erm/linear_erm.hpp"

#include <algorithm>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/erm/balance.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

std::vector<double> classes_for(const Dataset& data, const Loss* loss) {
  require(loss != nullptr, "the loss is null");
  require_size("the vector of labels", data.labels.size(), data.features.rows());
  if (data.labels.size() == 0) throw DataError("the data set has no rows");
  if (!data.labels.allFinite()) throw DataError("a label is a NaN or an infinity");
  if (loss->task() == Task::regression) return {};
  std::vector<double> classes =
      distinct_labels(data.labels, loss->task() == Task::binary ? 3 : LinearErm::kMostClasses + 1);
  if (classes.size() > LinearErm::kMostClasses) {
    throw DataError(
        fmt::format("there are more than {} classes; for real labels use a regression loss",
                    LinearErm::kMostClasses));
  }
  if (classes.size() == 1) {
    throw DataError(
        fmt::format("every row has the label {}, but this loss needs two classes", classes[0]));
  }
  if (classes.size() > 2 && loss->task() == Task::binary) {
    throw DataError(
        fmt::format("this loss needs two classes, but the labels include {}, {} and {}; the "
                    "multinomial loss takes more",
                    classes[0], classes[1], classes[2]));
  }
  return classes;
}

}  // namespace

LinearErm::LinearErm(const Dataset& data, const std::shared_ptr<const Loss>& loss,
                     const ErmOptions& options)
    : LinearErm(data, loss, options, classes_for(data, loss.get())) {}

LinearErm::LinearErm(const Dataset& data, const std::shared_ptr<const Loss>& loss,
                     const ErmOptions& options, std::vector<double> classes)
    : ScoreObjective(data.features.rows(), data.features.columns(),
                     loss->task() == Task::multiclass ? std::ssize(classes) : 1, options.intercept),
      features_(data.features),
      loss_(loss),
      classes_(std::move(classes)),
      targets_(data.labels) {
  if (loss_->task() == Task::binary) {
    const double positive = classes_[1];
    for (double& target : targets_) target = 2 * static_cast<double>(target == positive) - 1;
  } else if (loss_->task() == Task::multiclass) {
    for (double& target : targets_) {
      target = static_cast<double>(std::lower_bound(classes_.begin(), classes_.end(), target) -
                                   classes_.begin());
    }
  }
}

Examples LinearErm::examples(Rows rows, Gathered& targets) const {
  require(rows.size() <= kBlockRows, "a block has {} rows, at most {} are allowed", rows.size(),
          kBlockRows);
  if (rows.contiguous()) return {targets_.data() + rows[0], rows.size(), outputs()};
  for (Index i = 0; i < rows.size(); ++i) targets[i] = targets_[rows[i]];
  return {targets.data(), rows.size(), outputs()};
}

double LinearErm::losses(Rows rows, const double* scores, double* slopes) const {
  Gathered targets;
  return loss_->evaluate(examples(rows, targets), scores, slopes);
}

double LinearErm::smoothed_losses(Rows rows, const double* scores, const Smoothing& smoothing,
                                  double* slopes, double* curvatures) const {
  Gathered targets;
  return loss_->evaluate_smoothed(examples(rows, targets), scores, smoothing, slopes, curvatures);
}

double LinearErm::conjugates(Rows rows, const double* slopes) const {
  Gathered targets;
  return loss_->conjugate(examples(rows, targets), slopes);
}

void LinearErm::balance(Vector& slopes) const {
  if (outputs() == 1) return balance_signs(slopes);
  balance_classes(targets_, outputs(), slopes);
}

}  // namespace pfsolve
