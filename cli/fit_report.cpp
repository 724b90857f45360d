#include "cli/fit_report.hpp"

#include <fmt/core.h>

#include "pfsolve/problems/data/column_scales.hpp"
#include "problems/model/json.hpp"

namespace pfsolve::cli {
namespace {

double target_gap(const Summary& summary, const Options& options) {
  return options.tolerance * summary.null_objective.value_or(0);
}

std::string gap_text(const Progress& progress) {
  return progress.gap ? fmt::format("{:.2e}", *progress.gap) : "none";
}

std::string constraint_text(const Fit& fit) {
  if (!fit.constraint_active) return "not active, as far as this gap can tell";
  if (!fit.penalty) return "active";
  return fmt::format("active; the same as a penalty of {:.6g} x the norm", *fit.penalty);
}

}  // namespace

void ProgressTable::show(const Progress& progress) {
  if (rows_ == 0 || progress.epochs >= 1.5 * last_.epochs ||
      progress.seconds >= last_.seconds + 2) {
    print(progress);
  }
}

void ProgressTable::finish(const Progress& progress) {
  if (progress.seconds != last_.seconds) print(progress);
}

void ProgressTable::print(const Progress& progress) {
  if (rows_++ == 0) {
    fmt::print(stderr, "{:>9} {:>18} {:>10} {:>9}\n", "epochs", "objective", "gap", "seconds");
  }
  fmt::print(stderr, "{:9.1f} {:#18.10g} {:>10} {:9.3f}\n", progress.epochs,
             progress.objective.value_or(0), gap_text(progress), progress.seconds);
  last_ = progress;
}

std::string describe_data(const Dataset& data) {
  return fmt::format("{} rows, {} features ({}; {:.1f} MB)", data.features.rows(),
                     data.features.columns(), data.features.layout(),
                     static_cast<double>(data.features.bytes()) / 1e6);
}

std::string describe_problem(const Problem& problem) {
  std::string text = fmt::format("{} loss, set {}", problem.loss.name, problem.set.name);
  if (problem.set.p) text += fmt::format(", p {}", *problem.set.p);
  if (problem.set.q) text += fmt::format(", q {}", *problem.set.q);
  if (problem.set.k) text += fmt::format(", k {}", *problem.set.k);
  if (problem.set.radius) text += fmt::format(", radius {}", *problem.set.radius);
  return text + (problem.intercept ? ", free intercept" : ", no intercept");
}

std::string summary_text(const Fit& fit, const Options& options, const Timings& timings) {
  const Summary& summary = fit.summary;
  std::string text = fmt::format("status         {}\n", fit.model.status);
  text += fmt::format("objective      {:.10g} (null model: {:.10g})\n",
                      summary.objective.value_or(0), summary.null_objective.value_or(0));
  text += fmt::format("certified gap  {} (target: {:.2e})\n", gap_text(summary),
                      target_gap(summary, options));
  text += fmt::format("weights        {} of {} are not zero\n", fit.model.nonzeros(),
                      fit.model.features * fit.model.outputs());
  text += fmt::format("constraint     {}\n", constraint_text(fit));
  for (const StageReport& stage : summary.stages) {
    text += fmt::format("{:<14} {:.1f} epochs in {:.3f} s, to a gap of {:.2e}\n", stage.name,
                        stage.epochs, stage.seconds, stage.gap.value_or(0));
  }
  text += fmt::format("work           {:.1f} epochs, {} oracle calls\n", summary.epochs,
                      summary.oracle_calls);
  text += fmt::format("time           {:.3f} s to read, {:.3f} s to solve\n", timings.load_seconds,
                      timings.solve_seconds);
  return text;
}

std::string summary_json(const Fit& fit, const Dataset& data, const Timings& timings) {
  const Summary& summary = fit.summary;
  Json stages = Json::array();
  for (const StageReport& stage : summary.stages) {
    stages.push_back({{"name", stage.name},
                      {"epochs", stage.epochs},
                      {"seconds", stage.seconds},
                      {"objective", or_null(stage.objective)},
                      {"gap", or_null(stage.gap)}});
  }
  const Json json{{"status", fit.model.status},
                  {"objective", or_null(summary.objective)},
                  {"gap", or_null(summary.gap)},
                  {"null_objective", or_null(summary.null_objective)},
                  {"epochs", summary.epochs},
                  {"rounds", summary.rounds},
                  {"oracle_calls", summary.oracle_calls},
                  {"load_seconds", timings.load_seconds},
                  {"solve_seconds", timings.solve_seconds},
                  {"loss", fit.model.problem.loss.name},
                  {"set", fit.model.problem.set.name},
                  {"radius", or_null(fit.model.problem.set.radius)},
                  {"rows", data.features.rows()},
                  {"features", data.features.columns()},
                  {"data_bytes", data.features.bytes()},
                  {"nonzeros", fit.model.nonzeros()},
                  {"constraint_active", fit.constraint_active},
                  {"penalty", or_null(fit.penalty)},
                  {"stages", stages}};
  return json.dump() + '\n';
}

std::string shortfall(const Fit& fit, const Dataset& data, const Options& options) {
  const Status status = fit.summary.status;
  std::string advice;
  if (status == Status::epoch_limit) advice = "; raise --epochs or --tol";
  if (status == Status::time_limit) advice = "; raise --time-limit or --tol";
  if (status == Status::precision_limit)
    advice = "; rounding stops further progress, so raise --tol or shrink the set";
  const ScaleRange scales = column_scale_range(data.features);
  if (status != Status::interrupted && scales.greatest > 1e3 * scales.least) {
    advice += fmt::format(
        ". The features differ in scale, from {:.3g} to {:.3g}, which slows the "
        "solver; rescale them",
        scales.least, scales.greatest);
  }
  return fmt::format(
      "not converged ({}): the model is feasible, but its gap is {} against a target "
      "of {:.2e}{}",
      fit.model.status, gap_text(fit.summary), target_gap(fit.summary, options), advice);
}

}  // namespace pfsolve::cli
