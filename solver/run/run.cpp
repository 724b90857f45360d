#include "solver/run/run.hpp"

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
  const auto* sum = dynamic_cast<const FiniteSum*>(&objective);
  if (sum != nullptr) {
    team_ = sum->team();
    passes_.emplace(*sum, options.threads);
  }
  start_.head(set.dimension()) = cold_weights();
  if (warm_start_.size() > 0) {
    require_size("the starting point", warm_start_.size(), objective.point_size());
    require(warm_start_.allFinite(), "the starting point holds a NaN or an infinity");
    if (passes_ && passes_->scored() != nullptr)
      passes_->scored()->from_original_intercept(warm_start_);
    make_feasible(warm_start_);
  }
  if (sum == nullptr) {
    split(warm_start_.size() > 0 ? warm_start_ : start_, summary_);
    take_stock();
    return;
  }
  if (passes_->scored() != nullptr) {
    summary_.null_objective = null_model_.emplace(*passes_).value;
    require_finite_objective(null_model_->value);
  }
  certificate_.emplace(*passes_, *set_, null_objective(), [this] { return overdue(); });
  null_model_ ? start_loss_of_scores() : start_general_sum();
  if (warm_start_.size() > 0) offer(warm_start_);
  take_stock(true);
}

Vector Run::cold_weights() const {
  constexpr double kShareOfTime = 0.25;  // the start is not what the time was given for
  return nearest_to_origin(*set_, geometry_, [this] {
    return team_.any(interrupted() || seconds() > kShareOfTime * options_.max_seconds);
  });
}

void Run::start_loss_of_scores() {
  // A set that excludes 0 can put the cold start far up a loss, even where it overflows. Newton's
  // steps come down slowly from there, while the gradient shows the oracle a way out.
  constexpr double kFarUp = 1e3;
  constexpr int kMostAtoms = 4;
  fit_intercept(*passes_, *null_model_, start_);
  certificate_->offer_point(start_);
  cold_value_ = certificate_->best_value();
  Vector point = start_;
  for (int atoms = 0;
       atoms < kMostAtoms && certificate_->best_value() > kFarUp * null_objective() &&
       !(certificate_->gap().value_or(cold_value_) <= null_objective());
       ++atoms) {
    point.head(set_->dimension()) = certificate_->last_atom().dense();
    fit_intercept(*passes_, *null_model_, point);
    certificate_->offer_point(point);
  }
}

void Run::start_general_sum() {
  Vector centre = start_;
  centre.head(set_->dimension()) = geometry_.centre;
  // The point nearest 0 is often on the boundary, where a logarithm or a root has no gradient.
  if (!certificate_->offer_point(start_)) offer(start_ = centre);
  cold_value_ = certificate_->best_value();
  Vector gradient;
  summary_.null_objective =
      std::abs(start_ == centre ? certificate_->best_value()
                                : passes_->mean_gradient(centre, passes_->all(), gradient));
  require_finite_objective(*summary_.null_objective);
}

void Run::offer(const Vector& point) {
  if (!certificate_->offer_point(point)) require_finite_objective(std::nan(""));
}

void Run::change_cold_start() {
  const Vector nearest = cold_weights();
  if (nearest == start_.head(nearest.size())) return;
  start_.head(nearest.size()) = nearest;
  Vector scores;
  Vector slopes;
  if (null_model_) {
    fit_intercept(*passes_, *null_model_, start_);
    cold_value_ = passes_->value(start_, scores, slopes).value;
    return;
  }
  cold_value_ = passes_->mean_gradient(start_, passes_->all(), slopes);
  if (std::isfinite(cold_value_)) return;
  start_.head(nearest.size()) = geometry_.centre;
  cold_value_ = passes_->mean_gradient(start_, passes_->all(), slopes);
  require_finite_objective(cold_value_);
}

void Run::change_set(const FeasibleSet& set) {
  set_.emplace(set);
  geometry_ = complete_geometry(*set_);
  stopwatch_ = {};
  last_checkpoint_ = 0;
  interrupted_at_ = std::numeric_limits<double>::infinity();
  spent_ = {};
  summary_.rounds = 0;
  summary_.stages.clear();
  passes_->set_epochs(0);
  uncounted_set_ = &set;
  observer_.reset();
  warm_start_ = certificate_->best_point();
  make_feasible(warm_start_);
  change_cold_start();
  certificate_->change_set(warm_start_);
  take_stock(true);
}

void Run::make_feasible(Vector& point) const {
  Vector constrained = point.head(set_->dimension());
  pull_inside(*set_, constrained);
  point.head(constrained.size()) = constrained;
}

void Run::split(Vector point, Summary& summary) const {
  if (null_model_) passes_->scored()->to_original_intercept(point);
  summary.point = point.head(objective_.dimension());
  summary.free = point.tail(objective_.free_dimension());
}

std::optional<Status> Run::limit(double reserve) const {
  // One message settles all three for the whole team.
  std::array<double, 3> counts{
      interrupted() ? 1.0 : 0.0, own_epochs(),
      std::isfinite(options_.max_seconds) && seconds() >= options_.max_seconds ? 1.0 : 0.0};
  team_.add_up(counts.data(), 3);
  if (counts[0] > 0) return Status::interrupted;
  if (counts[1] + reserve >= options_.max_epochs) return Status::epoch_limit;
  if (counts[2] > 0) return Status::time_limit;
  return std::nullopt;
}

bool Run::overdue() {
  constexpr double kGraceSeconds = 0.5;  // ends within the second that mpirun gives on Ctrl-C
  constexpr double kGraceShare = 0.1;  // of a long time limit, since large data is slow to certify
  if (interrupted()) interrupted_at_ = std::min(interrupted_at_, seconds());
  return team_.any(seconds() > std::min(interrupted_at_, (1 + kGraceShare) * options_.max_seconds) +
                                   kGraceSeconds);
}

GapScales Run::gap_scales(double value) const {
  if (!certificate_) return {0, 0, 0};
  value = std::min(value, certificate_->best_value());
  return {null_objective(), value < cold_value_ ? cold_value_ - value : 0, certificate_->rounding(),
          null_model_.has_value()};
}

void Run::trace(const Vector& point, const Vector* slopes) {
  const double spent = passes_->epochs();
  if (!observer_)
    observer_.emplace(*passes_, *uncounted_set_, null_objective(), [this] { return overdue(); });
  observer_->offer_point(point);
  if (slopes != nullptr) observer_->offer_slopes(*slopes);
  passes_->set_epochs(spent);
  options_.on_trace({.objective = std::min(observer_->best_value(), certificate_->best_value()),
                     .gap = std::min(observer_->gap(), certificate_->gap()),
                     .epochs = epochs(),
                     .rounds = summary_.rounds,
                     .oracle_calls = set_->calls(),
                     .seconds = seconds(),
                     .target_gap = target_gap(observer_->best_value())});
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

void Run::take_stock(bool at_start) {
  if (certificate_) {
    summary_.objective = certificate_->best_value();
    summary_.gap = certificate_->gap();
    summary_.target_gap = target_gap();
  }
  summary_.epochs = epochs();
  summary_.oracle_calls = set_->calls();
  summary_.seconds = seconds();
  if (options_.on_trace) options_.on_trace(summary_);
  const bool cancelled = team_.any(options_.on_progress && !options_.on_progress(summary_));
  ended_ = cancelled ? Status::interrupted : limit(0);
  if (!summary_.gap || !(summary_.gap <= summary_.target_gap)) return;
  // Any point of a tiny set meets a given tolerance. One step finds the model and its multiplier.
  const GapScales scales = gap_scales();
  const bool resolved = summary_.gap <= std::max(kResolvedShare * scales.gain, scales.least_gap());
  if (resolved || !at_start || !null_model_ || ended_) ended_ = Status::converged;
}

Summary Run::finish() const {
  // How near to a bound a point is when that holds it, relative to its entries. Projections land on
  // it, and means of atoms only come close.
  constexpr double kProjectedReach = 1e-6;
  constexpr double kAveragedReach = 1e-3;
  Summary summary = summary_;
  summary.status = ended_.value_or(Status::precision_limit);
  if (!certificate_) return summary;
  certificate_->vouch_for_best(geometry_);
  summary.oracle_calls = set_->calls();
  const double typical_loss =
      null_model_
          ? std::min(unit_curvature() * score_scale() * score_scale(), certificate_->best_value())
          : 0;
  if (!ended_ && summary.gap &&
      summary.gap <= gap_scales().stalled_target(options_, typical_loss)) {
    summary.status = Status::converged;
    summary.target_gap = std::max(summary.target_gap, summary.gap);
  }
  split(certificate_->best_point(), summary);
  const bool projected = null_model_ && summary.rounds == 0 &&
                         !std::holds_alternative<std::monostate>(set_->structure());
  summary.multiplier =
      certificate_->multiplier(geometry_, projected ? kProjectedReach : kAveragedReach);
  return summary;
}

}  // namespace pfsolve
