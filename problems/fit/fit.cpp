#include "pfsolve/problems/model/fit.hpp"

#include <algorithm>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/fit/curve_tracer.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {
namespace {

/// Whole numbers that repeat, and fill much of their range from near 0, are taken for classes.
const char* loss_for(const Dataset& data) {
  constexpr std::size_t kMostGuessed = 30;
  const std::vector<double> values = distinct_labels(data, kMostGuessed + 1);
  if (values.size() <= 2 || data.label_sets) return "logistic";
  const auto count = static_cast<double>(values.size());
  const bool classes = values.size() <= kMostGuessed &&
                       2 * count <= static_cast<double>(data.team.count(data.rows())) &&
                       std::all_of(values.begin(), values.end(), [&](double label) {
                         return std::abs(label) <= 2 * count && label == std::round(label);
                       });
  return classes ? "multinomial" : "squared";
}

void check_warm_start(const Training& training, const LinearModel* start) {
  if (start == nullptr) return;
  const Task task = training.loss->task();
  const std::vector<double> classes = task == Task::regression
                                          ? std::vector<double>()
                                          : distinct_labels(training.data, kMostClasses);
  const bool one_output =
      classes.empty() || (classes.size() == 2 && task == Task::binary && !training.data.label_sets);
  if (start->classes != classes || start->outputs() != (one_output ? 1 : std::ssize(classes))) {
    throw DataError(
        fmt::format("the model to start from has {} classes and {} outputs, which are not those of "
                    "this data and loss",
                    start->classes.size(), start->outputs()));
  }
}

}  // namespace

Problem with_defaults(Problem problem, const Dataset& data) {
  if (problem.loss.name.empty()) problem.loss.name = loss_for(data);
  return problem;
}

double chosen_radius(const Curve& curve, const SearchOptions& how) {
  if (how.one_standard_error && curve.one_standard_error_radius)
    return *curve.one_standard_error_radius;
  return curve.best_radius.value_or(curve.points.empty() ? 1 : curve.points.back().radius);
}

Fit fit(const Dataset& data, const Problem& problem, const Options& options,
        const FitOptions& how) {
  validate(options);
  const Training training(data, problem);
  check_warm_start(training, how.warm_start);
  std::optional<double> radius = problem.set.radius;
  std::optional<Curve> search;
  FitState state("fit", training, options, how);
  if (!radius && takes_radius(problem.set)) {
    CurveTracer tracer(training, options, how, state, how.search.radii.empty());
    search = how.validation != nullptr ? tracer.path({}) : tracer.cross_validate();
    radius = chosen_radius(*search, how.search);
    if (how.on_choice) how.on_choice(*search, *radius);
  }
  const bool cut_short = search && search->interrupted;
  const LinearModel* start = how.warm_start;
  if (state.leader && (start == nullptr || cut_short)) start = &*state.leader;
  if (state.model && !(cut_short && state.leader)) start = &*state.model;
  Options resumed = options;
  resumed.start_rounds += state.rounds;
  Fitter fitter(training, {}, resumed, start);
  if (!cut_short) state.follow(fitter);
  if (how.on_milestone)
    fitter.on_class = [&](Index done, Index total) {
      how.on_milestone({Milestone::kEachClass, done, total});
    };
  Fit result = fitter.at(radius);
  if (!cut_short && fitter.on_checkpoint)
    fitter.on_checkpoint(
        result.model,
        result.summary.rounds / (result.summary.point.size() > 0 ? 1 : result.model.outputs()));
  // The start may happen to be within the tolerance, but its radius was chosen on part of the work.
  if (cut_short) result.model.status = to_string(result.summary.status = Status::interrupted);
  result.search = std::move(search);
  return result;
}

Curve fit_path(const Dataset& data, const Problem& problem, const Options& options,
               const FitOptions& how, const std::function<void(Fit&)>& on_fit) {
  const Training training(data, problem);
  check_warm_start(training, how.warm_start);
  FitState state("path", training, options, how);
  return CurveTracer(training, options, how, state, false).path(on_fit);
}

Curve cross_validate(const Dataset& data, const Problem& problem, const Options& options,
                     const FitOptions& how) {
  const Training training(data, problem);
  FitState state("cv", training, options, how);
  Curve curve = CurveTracer(training, options, how, state, false).cross_validate();
  if (curve.folds == 0) throw DataError("there are too few rows to hold any out");
  return curve;
}

}  // namespace pfsolve
