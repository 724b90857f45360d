#include "solver/batch/run.hpp"

#include <algorithm>
#include <cmath>

#include "solver/oracle/pull_inside.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

Run::Run(const Objective& objective, const FeasibleSet& set, const Options& options)
    : objective_(objective),
      uncounted_set_(&set),
      set_(std::in_place, set),
      options_(options),
      geometry_(complete_geometry(*set_)),
      start_(Vector::Zero(objective.point_size())),
      warm_start_(options.start) {
  start_.head(set.dimension()) = geometry_.centre;
  if (warm_start_.size() > 0) {
    require_size("the starting point", warm_start_.size(), objective.point_size());
    require(warm_start_.allFinite(), "the starting point holds a NaN or an infinity");
    make_feasible(warm_start_);
  }
  const auto* sum = dynamic_cast<const FiniteSum*>(&objective);
  if (sum == nullptr) {
    split(warm_start_.size() > 0 ? warm_start_ : start_, summary_);
    take_stock();
    return;
  }
  team_ = sum->team();
  passes_.emplace(*sum, options.threads);
  certificate_.emplace(*passes_, *set_);
  if (const ScoreObjective* scored = passes_->scored()) {
    Vector intercept = Vector::Zero(scored->outputs());
    if (scored->has_intercept())
      start_.tail(intercept.size()) = intercept = scored->null_intercept();
    const auto [value, slope_size] = passes_->constant_model(intercept);
    summary_.null_objective = value;
    // A value that has underflowed would pass for a perfect fit.
    if (slope_size > 0 && value < 1e-280)
      throw std::domain_error("the loss underflows at this scale; rescale the labels");
    if (slope_size > 0) score_scale_ = value / slope_size;
  }
  certificate_->offer_point(start_);
  if (!summary_.null_objective) summary_.null_objective = std::abs(certificate_->best_value());
  if (warm_start_.size() > 0) certificate_->offer_point(warm_start_);
  take_stock();
}

void Run::change_set(const FeasibleSet& set) {
  set_.emplace(set);
  geometry_ = complete_geometry(*set_);
  start_.head(set.dimension()) = geometry_.centre;
  stopwatch_ = {};
  last_checkpoint_ = 0;
  spent_ = {};
  summary_.rounds = 0;
  summary_.stages.clear();
  passes_->set_epochs(0);
  uncounted_set_ = &set;
  observer_.reset();
  warm_start_ = certificate_->best_point();
  make_feasible(warm_start_);
  certificate_->change_set(warm_start_);
  take_stock();
}

void Run::make_feasible(Vector& point) const {
  Vector constrained = point.head(set_->dimension());
  pull_inside(*set_, constrained);
  point.head(constrained.size()) = constrained;
}

void Run::split(const Vector& point, Summary& summary) const {
  summary.point = point.head(objective_.dimension());
  summary.free = point.tail(objective_.free_dimension());
}

std::optional<Status> Run::limit(double reserve) const {
  // One message settles all three for the whole team.
  std::array<double, 3> counts{
      options_.interrupt != nullptr && options_.interrupt->load() ? 1.0 : 0.0, own_epochs(),
      std::isfinite(options_.max_seconds) && seconds() >= options_.max_seconds ? 1.0 : 0.0};
  team_.add_up(counts.data(), 3);
  if (counts[0] > 0) return Status::interrupted;
  if (counts[1] + reserve >= options_.max_epochs) return Status::epoch_limit;
  if (counts[2] > 0) return Status::time_limit;
  return std::nullopt;
}

double Run::target_gap() const {
  return std::max(options_.tolerance * null_objective(), options_.absolute_tolerance);
}

void Run::trace(const Vector& point, const Vector* slopes) {
  const double spent = passes_->epochs();
  if (!observer_) observer_.emplace(*passes_, *uncounted_set_);
  observer_->offer_point(point);
  if (slopes != nullptr) observer_->offer_slopes(*slopes);
  passes_->set_epochs(spent);
  options_.on_trace({.objective = std::min(observer_->best_value(), certificate_->best_value()),
                     .gap = std::min(observer_->gap(), certificate_->gap()),
                     .epochs = epochs(),
                     .rounds = summary_.rounds,
                     .oracle_calls = set_->calls(),
                     .seconds = seconds()});
}

bool Run::checkpoint_due() const {
  return options_.on_checkpoint &&
         team_.any(seconds() >= last_checkpoint_ + options_.checkpoint_seconds);
}

void Run::checkpoint(const Vector& point, std::int64_t rounds) {
  Summary state;
  split(point, state);
  set_->remove_rounding(state.point);
  state.rounds = rounds;
  state.epochs = epochs();
  options_.on_checkpoint(state);
  last_checkpoint_ = seconds();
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
  summary_.oracle_calls = set_->calls();
  summary_.seconds = seconds();
  if (options_.on_trace) options_.on_trace(summary_);
  const bool cancelled = team_.any(options_.on_progress && !options_.on_progress(summary_));
  ended_ = cancelled ? Status::interrupted : limit(0);
  if (summary_.gap && *summary_.gap <= target_gap()) ended_ = Status::converged;
}

Summary Run::finish() const {
  Summary summary = summary_;
  summary.status = ended_.value_or(Status::precision_limit);
  if (certificate_) {
    split(certificate_->best_point(), summary);
    summary.multiplier = certificate_->multiplier(geometry_.centre);
  }
  return summary;
}

}  // namespace pfsolve
