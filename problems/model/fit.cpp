#include "pfsolve/problems/model/fit.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "pfsolve/problems/data/data_error.hpp"
#include "pfsolve/problems/erm/linear_erm.hpp"
#include "pfsolve/solver/solve.hpp"

namespace pfsolve {
namespace {

constexpr double kActiveMargin = 10;

std::vector<Coefficients> nonzeros_by_output(const Vector& weights, Index outputs) {
  std::vector<Coefficients> coef(outputs);
  for (Index e = 0; e < weights.size(); ++e) {
    if (weights[e] == 0) continue;
    coef[e % outputs].index.push_back(e / outputs);
    coef[e % outputs].value.push_back(weights[e]);
  }
  return coef;
}

/// The system would grant the solver's vectors one by one, and then kill the process.
void require_memory(const LinearErm& risk) {
  constexpr double kLeastVectors = 12;
  const double needed = kLeastVectors * sizeof(double) * static_cast<double>(risk.point_size());
  const double present =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (present > 0 && needed > present) {
    throw DataError(
        fmt::format("out of memory: {} features need at least {:.0f} GB; number them more densely",
                    risk.features(), needed / 1e9));
  }
}

/// Whole numbers that repeat, and fill much of their range from near 0, are taken for classes.
const char* loss_for(const Vector& labels) {
  constexpr std::size_t kMostGuessed = 30;
  const std::vector<double> values = distinct_labels(labels, kMostGuessed + 1);
  if (values.size() <= 2) return "logistic";
  const auto count = static_cast<double>(values.size());
  const bool classes =
      values.size() <= kMostGuessed && 2 * count <= static_cast<double>(labels.size()) &&
      labels.cwiseAbs().maxCoeff() <= 2 * count && (labels.array() == labels.array().round()).all();
  return classes ? "multinomial" : "squared";
}

}  // namespace

Problem with_defaults(Problem problem, const Dataset& data) {
  if (problem.loss.name.empty()) problem.loss.name = loss_for(data.labels);
  if (!problem.set.radius && takes_radius(problem.set)) problem.set.radius = 1;
  return problem;
}

Fit fit(const Dataset& data, const Problem& problem, const Options& options) {
  Fit result;
  LinearModel& model = result.model;
  model.problem = with_defaults(problem, data);
  const LinearErm risk(data, make_loss(model.problem.loss), {.intercept = problem.intercept});
  require_memory(risk);
  const auto set = make_set(model.problem.set, {risk.features(), risk.outputs()});
  const Summary& summary = result.summary = solve(risk, *set, options);

  model.features = risk.features();
  model.index_base = data.index_base;
  model.classes = risk.classes();
  model.coef = nonzeros_by_output(summary.point, risk.outputs());
  model.intercept.assign(summary.free.begin(), summary.free.end());
  model.intercept.resize(risk.outputs(), 0);
  model.status = to_string(summary.status);
  model.objective = summary.objective;
  model.gap = summary.gap;

  // Inside the set the gradient vanishes, and what is left of the multiplier is of the gap's size.
  const double multiplier = summary.multiplier.value_or(0);
  result.constraint_active = multiplier > kActiveMargin * summary.gap.value_or(0) +
                                              1e-12 * summary.null_objective.value_or(0);
  if (model.problem.set.radius && model.problem.set.name != "simplex") {
    result.penalty = result.constraint_active ? multiplier / *model.problem.set.radius : 0;
  }
  return result;
}

}  // namespace pfsolve
