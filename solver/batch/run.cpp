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
  if (sum == nullptr) {
    summary_.point = geometry_.centre;
    summary_.free = start_.tail(objective.free_dimension());
    take_stock();
    return;
  }
  passes_.emplace(*sum, options.threads);
  certificate_.emplace(*passes_, set_);
  if (const ScoreObjective* scored = passes_->scored()) {
    const Vector intercept =
        scored->has_intercept() ? scored->null_intercept() : Vector::Zero(scored->outputs());
    start_.tail(objective.free_dimension()) = intercept.head(objective.free_dimension());
    const auto [value, slope_size] = passes_->constant_model(intercept);
    summary_.null_objective = value;
    if (slope_size > 0) score_scale_ = value / slope_size;
  }
  certificate_->offer_point(start_);
  if (!summary_.null_objective) summary_.null_objective = std::abs(certificate_->best_value());
  take_stock();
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
  return std::max(options_.tolerance * null_objective(), options_.absolute_tolerance);
}

void Run::drive(Stage& stage, Index turns) {
  for (Index turn = 0; turn < turns && !ended_ && !stage.stalled(); ++turn) {
    stage.advance();
    stage.report(summary_);
    take_stock();
  }
  summary_.stages.push_back({std::string(stage.name()), summary_.epochs - spent_.epochs,
                             summary_.seconds - spent_.seconds, summary_.objective, summary_.gap});
  spent_ = {.epochs = summary_.epochs, .seconds = summary_.seconds};
}

void Run::take_stock() {
  if (certificate_) {
    summary_.objective = certificate_->best_value();
    summary_.gap = certificate_->gap();
  }
  summary_.epochs = epochs();
  summary_.oracle_calls = set_.calls();
  summary_.seconds = seconds();
  const bool proceed = !options_.on_progress || options_.on_progress(summary_);
  ended_ = proceed ? limit(0) : Status::interrupted;
  if (summary_.gap && *summary_.gap <= target_gap()) ended_ = Status::converged;
}

Summary Run::finish() {
  summary_.status = ended_.value_or(Status::precision_limit);
  if (certificate_) {
    summary_.point = certificate_->best_point().head(objective_.dimension());
    summary_.free = certificate_->best_point().tail(objective_.free_dimension());
    summary_.multiplier = certificate_->multiplier(geometry_.centre);
  }
  return std::move(summary_);
}

}  // namespace pfsolve
