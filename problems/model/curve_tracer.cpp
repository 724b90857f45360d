#include "problems/model/curve_tracer.hpp"

#include <algorithm>

#include "pfsolve/problems/data/data_error.hpp"
#include "problems/model/class_weights.hpp"
#include "problems/model/folds.hpp"
#include "problems/model/radius_grid.hpp"
#include "solver/support/require.hpp"

namespace pfsolve {

CurveTracer::CurveTracer(const Training& training, Options options, const FitOptions& how,
                         bool stops_early)
    : training_(training), options_(std::move(options)), how_(how), stops_early_(stops_early) {
  options_.on_progress = {};
  options_.on_trace = {};
  options_.on_checkpoint = {};
  curve_.metric =
      how.search.metric.empty() ? loss_entry(training.problem.loss).metric : how.search.metric;
  const bool classifies = training.loss->task() != Task::regression;
  const LinearModel sample = training.blank_model(std::vector<double>(classifies ? 2 : 0));
  sign_ = metric_for(sample, curve_.metric).higher_is_better ? -1 : 1;
}

void CurveTracer::begin() {
  for (const double radius : radius_grid(training_, options_, how_))
    curve_.points.push_back({.radius = radius});
}

bool CurveTracer::past_the_best(std::size_t k) const {
  const CurvePoint& best = curve_.points[leader_place_];
  const CurvePoint& now = curve_.points[k];
  return now.radius > 2 * best.radius &&
         sign_ * (now.scores[0] - best.scores[0]) > 0.1 * std::abs(best.scores[0]);
}

void CurveTracer::follow(Fitter& fitter, const Dataset* judge, Rows rows, Index fold,
                         const std::function<void(Fit&)>& on_fit) {
  std::vector<CurvePoint>& points = curve_.points;
  const auto milestone = [&](std::size_t done) {
    if (!how_.on_milestone) return;
    how_.on_milestone({curve_.folds > 0 ? "cross-validating" : "following the path",
                       fold * std::ssize(points) + static_cast<Index>(done),
                       std::max<Index>(curve_.folds, 1) * std::ssize(points)});
  };
  for (std::size_t k = 0; k < points.size(); ++k) {
    milestone(k);
    CurvePoint& point = points[k];
    Fit fit = fitter.at(point.radius);
    const Summary& summary = fit.summary;
    if (summary.status == Status::interrupted) {
      curve_.interrupted = true;
      if (!leader_) leader_ = fit.model;
      if (fold == 0) points.resize(std::max<std::size_t>(k, 1));
      if (fold > 0 || k > 0) return;
    }
    const double share = 1 / static_cast<double>(fold + 1);
    if (summary.status != Status::converged) point.status = summary.status;
    point.objective += share * (summary.objective.value_or(0) - point.objective);
    point.nonzeros += share * (static_cast<double>(fit.model.nonzeros()) - point.nonzeros);
    point.gap = std::max(point.gap, summary.gap.value_or(0));
    point.epochs += summary.epochs;
    point.seconds += summary.seconds;
    if (curve_.folds == 0) point.penalty = fit.penalty;
    const double score =
        judge != nullptr ? measure(fit.model, *judge, rows, curve_.metric) : std::nan("");
    if (std::isfinite(score)) point.scores.push_back(score);
    if (fold == 0 && std::isfinite(score)) {
      const std::vector<double>& best = points[leader_place_].scores;
      if (!leader_ || best.empty() || sign_ * score < sign_ * best[0]) {
        leader_ = fit.model;
        leader_place_ = k;
      }
      // A few rows cannot be trusted with that.
      if (stops_early_ && judge->team.count(rows.size()) >= 200 && past_the_best(k))
        points.resize(k + 1);
    }
    if (on_fit) on_fit(fit);
  }
  milestone(points.size());
}

Curve CurveTracer::path(const std::function<void(Fit&)>& on_fit) {
  begin();
  Fitter fitter(training_, {}, options_, how_.warm_start);
  std::optional<Dataset> judge;
  if (how_.validation != nullptr) {
    validate(*how_.validation);
    judge = with_class_weights(*how_.validation, training_.class_weights);
  }
  follow(fitter, judge ? &*judge : nullptr, Rows::range(0, judge ? judge->rows() : 0), 0, on_fit);
  return conclude();
}

Curve CurveTracer::cross_validate() {
  const Dataset& data = training_.data;
  const SearchOptions& search = how_.search;
  require(search.folds >= 2 && search.folds <= 1000,
          "the number of folds must be from 2 to 1000, not {}", search.folds);
  begin();
  const bool stratified = training_.loss->task() != Task::regression && !data.label_sets;
  const std::vector<Fold> made =
      !search.splits.empty()
          ? std::vector<Fold>()
          : make_folds(
                data,
                stratified ? distinct_labels(data, LinearErm::kMostClasses) : std::vector<double>(),
                search.folds, options_.seed);
  const std::vector<Fold>& folds = search.splits.empty() ? made : search.splits;
  curve_.folds = std::ssize(folds);
  for (Index k = 0; k < curve_.folds && !curve_.interrupted; ++k) {
    Fitter fitter(training_, training_weights(data, folds[k]), options_);
    follow(fitter, &data, Rows::list(folds[k].test.data(), std::ssize(folds[k].test)), k, {});
  }
  return conclude();
}

Curve CurveTracer::conclude() {
  std::vector<CurvePoint>& points = curve_.points;
  // After an interruption, only folds that every radius has seen are compared.
  std::size_t seen = points[0].scores.size();
  for (const CurvePoint& point : points) seen = std::min(seen, point.scores.size());
  const CurvePoint* best = nullptr;
  for (CurvePoint& point : points) {
    if (curve_.interrupted) point.scores.resize(seen);
    if (point.scores.empty()) continue;
    const Eigen::Map<const Vector> scores(point.scores.data(), std::ssize(point.scores));
    const auto count = static_cast<double>(scores.size());
    point.score = scores.mean();
    if (count > 1)
      point.standard_error =
          (scores.array() - scores.mean()).matrix().stableNorm() / std::sqrt(count * (count - 1));
    if (best == nullptr || sign_ * *point.score < sign_ * *best->score) best = &point;
  }
  if (best == nullptr) return curve_;
  curve_.best_radius = best->radius;
  for (const CurvePoint& point : points) {
    if (!best->standard_error || !point.score ||
        sign_ * (*point.score - *best->score) > *best->standard_error)
      continue;
    curve_.one_standard_error_radius = point.radius;
    break;
  }
  return curve_;
}

}  // namespace pfsolve
