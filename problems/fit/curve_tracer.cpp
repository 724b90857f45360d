#include "problems/fit/curve_tracer.hpp"

#include <algorithm>

#include "problems/fit/class_weights.hpp"
#include "problems/fit/folds.hpp"
#include "problems/fit/radius_grid.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

namespace {

/// The grid ends once a radius of this many times the best scores worse by this share of the best's
/// score. Fewer held-out rows than the least cannot be trusted with that.
constexpr double kFarPast = 2;
constexpr double kClearlyWorse = 0.1;
constexpr Index kLeastTrustedRows = 200;

double mean_of(const std::vector<double>& scores) {
  return Eigen::Map<const Vector>(scores.data(), std::ssize(scores)).mean();
}

}  // namespace

CurveTracer::CurveTracer(const Training& training, Options options, const FitOptions& how,
                         FitState& state, bool stops_early)
    : training_(training),
      options_(std::move(options)),
      how_(how),
      state_(state),
      curve_(state.curve),
      stops_early_(stops_early) {
  options_.on_progress = {};
  options_.on_trace = {};
  options_.on_checkpoint = {};
  curve_.metric =
      how.search.metric.empty() ? loss_entry(training.problem.loss).metric : how.search.metric;
  const bool classifies = training.loss->task() != Task::regression;
  const LinearModel sample = training.blank_model(std::vector<double>(classifies ? 2 : 0));
  const MetricEntry& metric = metric_for(sample, curve_.metric);
  sign_ = metric.higher_is_better ? -1 : 1;
  ignores_scale_ = metric.ignores_scale;
}

void CurveTracer::begin() {
  if (!curve_.points.empty()) return;
  const std::vector<double> radii = radius_grid(training_, options_, how_);
  // A grid whose probes were cut short must not reach a checkpoint.
  curve_.interrupted =
      training_.data.team.any(options_.interrupt != nullptr && options_.interrupt->load());
  for (const double radius : radii)
    curve_.points.push_back({.radius = radius, .status = Status::interrupted});
}

void CurveTracer::report_milestone() const {
  if (!how_.on_milestone) return;
  const Index radii = std::ssize(curve_.points);
  how_.on_milestone({curve_.folds > 0 ? "cross-validating" : "following the path",
                     state_.fold * radii + state_.place, std::max<Index>(curve_.folds, 1) * radii});
}

bool CurveTracer::ties(const CurvePoint& first, const CurvePoint& second) const {
  constexpr double kSummingError = 1e-12;
  return ignores_scale_ &&
         std::abs(mean_of(first.scores) - mean_of(second.scores)) <= kSummingError;
}

bool CurveTracer::beats(const CurvePoint& first, const CurvePoint& second) const {
  if (!ties(first, second)) return sign_ * mean_of(first.scores) < sign_ * mean_of(second.scores);
  // A checkpoint may lack the losses of its folds.
  if (first.losses.empty() || first.losses.size() != second.losses.size())
    return first.objective < second.objective;
  return mean_of(first.losses) < mean_of(second.losses);
}

void CurveTracer::record(const Fit& fit, const Dataset* judge, Rows rows, bool may_stop) {
  CurvePoint& point = curve_.points[state_.place];
  const Summary& summary = fit.summary;
  const double share = 1 / static_cast<double>(state_.fold + 1);
  if (state_.fold == 0 || summary.status != Status::converged) point.status = summary.status;
  point.objective += share * (summary.objective.value_or(0) - point.objective);
  point.nonzeros += share * (static_cast<double>(fit.model.nonzeros()) - point.nonzeros);
  point.gap = std::max(point.gap, summary.gap.value_or(0));
  point.epochs += summary.epochs;
  point.seconds += summary.seconds;
  if (curve_.folds == 0) point.penalty = fit.penalty;
  if (judge == nullptr) return;
  // Whether a metric is defined depends on the rows alone, so such a fold is left out at every
  // radius.
  const double score = measure(fit.model, *judge, rows, curve_.metric);
  if (std::isnan(score)) return;
  point.scores.push_back(score);
  if (ignores_scale_) point.losses.push_back(measure(fit.model, *judge, rows, "loss"));
  if (state_.fold > 0) return;

  const CurvePoint& best = curve_.points[state_.leader_place];
  if (!state_.leader || best.scores.empty() || beats(point, best)) {
    state_.leader = fit.model;
    state_.leader_place = state_.place;
  } else if (may_stop && point.radius > kFarPast * best.radius &&
             sign_ * (score - best.scores[0]) > kClearlyWorse * std::abs(best.scores[0])) {
    curve_.points.resize(state_.place + 1);
  }
}

void CurveTracer::follow(Vector weights, const Dataset* judge, Rows rows,
                         const std::function<void(Fit&)>& on_fit) {
  const bool may_stop =
      stops_early_ && judge != nullptr && judge->team.count(rows.size()) >= kLeastTrustedRows;
  const LinearModel* start = curve_.folds == 0 ? how_.warm_start : nullptr;
  Fitter fitter(training_, std::move(weights), options_, state_.model ? &*state_.model : start);
  state_.follow(fitter);
  while (state_.place < std::ssize(curve_.points)) {
    report_milestone();
    Fit fit = fitter.at(curve_.points[state_.place].radius);
    if (fit.summary.status == Status::interrupted) {
      state_.model = std::move(fit.model);
      state_.save();
      curve_.interrupted = true;
      return;
    }
    record(fit, judge, rows, may_stop);
    if (!how_.checkpoint.path.empty()) state_.model = fit.model;
    if (on_fit) on_fit(fit);
    ++state_.place;
    state_.save_if_due();
  }
  report_milestone();
  ++state_.fold;
  state_.place = state_.rounds = 0;
  state_.model.reset();
  if (state_.fold >= curve_.folds) state_.save();
}

Curve CurveTracer::path(const std::function<void(Fit&)>& on_fit) {
  std::optional<Dataset> judge;
  if (how_.validation != nullptr) {
    validate(*how_.validation);
    judge = with_class_weights(*how_.validation, training_.class_weights);
  }
  begin();
  if (state_.fold == 0 && !curve_.interrupted)
    follow({}, judge ? &*judge : nullptr, Rows::range(0, judge ? judge->rows() : 0), on_fit);
  return conclude();
}

Curve CurveTracer::cross_validate() {
  const Dataset& data = training_.data;
  const SearchOptions& search = how_.search;
  require(search.folds >= 2 && search.folds <= 1000,
          "the number of folds must be from 2 to 1000, not {}", search.folds);
  begin();
  std::vector<Fold> made;
  if (search.splits.empty()) {
    made = make_folds(data, data.label_sets ? std::vector<double>() : training_.classes,
                      search.folds, options_.seed);
  }
  const std::vector<Fold>& folds = search.splits.empty() ? made : search.splits;
  curve_.folds = std::ssize(folds);
  while (state_.fold < curve_.folds && !curve_.interrupted) {
    const Fold& fold = folds[state_.fold];
    follow(training_weights(data, fold), &data, Rows::list(fold.test.data(), std::ssize(fold.test)),
           {});
  }
  return conclude();
}

Curve CurveTracer::conclude() const {
  Curve curve = curve_;
  std::vector<CurvePoint>& points = curve.points;
  // After an interruption, only radii that were reached, and folds that all of those have seen.
  if (curve.interrupted && state_.fold == 0) points.resize(state_.place);
  std::size_t seen = std::numeric_limits<std::size_t>::max();
  for (const CurvePoint& point : points) seen = std::min(seen, point.scores.size());
  const CurvePoint* best = nullptr;
  for (CurvePoint& point : points) {
    point.scores.resize(seen);
    point.losses.resize(std::min(point.losses.size(), seen));
    if (point.scores.empty()) continue;
    const Eigen::Map<const Vector> scores(point.scores.data(), std::ssize(point.scores));
    const auto count = static_cast<double>(scores.size());
    point.score = scores.mean();
    if (count > 1 && std::isfinite(*point.score))
      point.standard_error =
          (scores.array() - scores.mean()).matrix().stableNorm() / std::sqrt(count * (count - 1));
    if (best == nullptr || beats(point, *best)) best = &point;
  }
  if (best == nullptr) return curve;
  curve.best_radius = best->radius;
  if (!best->standard_error) return curve;
  const CurvePoint* sparing = nullptr;
  for (const CurvePoint& point : points) {
    if (sparing == nullptr ? sign_ * (*point.score - *best->score) <= *best->standard_error
                           : ties(point, *sparing) && beats(point, *sparing))
      sparing = &point;
  }
  curve.one_standard_error_radius = (sparing != nullptr ? sparing : best)->radius;
  return curve;
}

}  // namespace pfsolve
