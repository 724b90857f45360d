#include "solver/batch/run.hpp"

#include <algorithm>
#include <cmath>

namespace pfsolve {

Run::Run(const Objective& objective, const FeasibleSet& set, const Options& options)
    : objective_(objective),
      set_(set),
      options_(options),
      geometry_(complete_geometry(set_)),
      start_(Vector::Zero(objective.point_size())) {
  start_.head(set.dimension()) = geometry_.centre;
  const auto* sum = dynamic_cast<const FiniteSum*>(&objective);
  if (sum == nullptr) return;
  passes_.emplace(*sum, options.threads);
  certificate_.emplace(*passes_, set_);
  if (const ScoreObjective* scored = passes_->scored()) {
    const Vector intercept =
        scored->has_intercept() ? scored->null_intercept() : Vector::Zero(scored->outputs());
    start_.tail(objective.free_dimension()) = intercept.head(objective.free_dimension());
    const auto [value, slope_size] = passes_->constant_model(intercept);
    null_objective_ = value;
    if (slope_size > 0) score_scale_ = value / slope_size;
  }
  certificate_->offer_point(start_);
  if (!null_objective_) null_objective_ = std::abs(certificate_->best_value());
}

std::optional<Status> Run::limit(double reserve) const {
  if (options_.interrupt != nullptr && options_.interrupt->load()) return Status::interrupted;
  if (epochs() + reserve >= options_.max_epochs) return Status::epoch_limit;
  if (std::isfinite(options_.max_seconds) && stopwatch_.seconds() >= options_.max_seconds) {
    return Status::time_limit;
  }
  return std::nullopt;
}

double Run::target_gap() const {
  return std::max(options_.tolerance * null_objective_.value_or(0), options_.absolute_tolerance);
}

Summary Run::drive(Stage& stage) {
  Summary summary;
  summary.null_objective = null_objective_;
  summary.point = start_.head(objective_.dimension());
  summary.free = start_.tail(objective_.free_dimension());
  while (true) {
    refresh(summary);
    const bool proceed = !options_.on_progress || options_.on_progress(summary);
    std::optional<Status> end = proceed ? limit(0) : Status::interrupted;
    if (summary.gap && *summary.gap <= target_gap()) end = Status::converged;
    if (end) {
      summary.status = *end;
      return summary;
    }
    stage.advance();
    stage.report(summary);
  }
}

void Run::refresh(Summary& summary) const {
  if (certificate_) {
    summary.point = certificate_->best_point().head(objective_.dimension());
    summary.free = certificate_->best_point().tail(objective_.free_dimension());
    summary.objective = certificate_->best_value();
    summary.gap = certificate_->gap();
  }
  summary.epochs = epochs();
  summary.oracle_calls = set_.calls();
  summary.seconds = stopwatch_.seconds();
}

}  // namespace pfsolve
