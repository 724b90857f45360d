#include "problems/fit/training.hpp"

#include "pfsolve/problems/model/fit.hpp"
#include "problems/fit/class_weights.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

Problem checked(const Problem& problem, const Dataset& data) {
  validate(problem);
  validate(data);
  return with_defaults(problem, data);
}

ClassWeights class_factors(const Problem& problem, const Loss& loss, const Dataset& data) {
  const ClassWeights& asked = problem.class_weights;
  if (data.label_sets) {
    require(loss.task() == Task::binary,
            "lists of labels need a loss for two classes, such as logistic");
    require(asked.factors.empty(), "with lists of labels, class weights can only be balanced");
    return {};
  }
  if (!asked.balanced && asked.factors.empty()) return {};
  require(loss.task() != Task::regression, "class weights need a loss for classes");
  return resolve(asked, data, classes_of(data));
}

}  // namespace

Training::Training(const Dataset& given, const Problem& stated)
    : problem(checked(stated, given)),
      loss(make_loss(problem.loss)),
      features(given, problem),
      class_weights(class_factors(problem, *loss, given)),
      reweighted(class_weights.factors.empty()
                     ? nullptr
                     : std::make_unique<Dataset>(with_class_weights(given, class_weights))),
      data(reweighted ? *reweighted : given) {
  if (loss->task() != Task::regression) classes = classes_of(data);
}

bool Training::suits(const LinearModel& start, const std::vector<double>& labels) const {
  const bool one_output =
      labels.empty() || (labels.size() == 2 && loss->task() == Task::binary && !data.label_sets);
  return start.classes == labels && start.outputs() == (one_output ? 1 : std::ssize(labels));
}

LinearModel Training::blank_model(const std::vector<double>& labels) const {
  return {.problem = problem,
          .features = data.features.columns(),
          .index_base = data.index_base,
          .classes = labels,
          .multilabel = data.label_sets.has_value()};
}

}  // namespace pfsolve
