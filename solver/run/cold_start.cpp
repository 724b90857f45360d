#include "solver/run/cold_start.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "solver/support/scalar_search.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {
namespace {

/// The median over some rows of ℓ/|ℓ′|, the distance at which a row's tangent reaches 0. Infinite
/// if none has a slope.
double typical_reach(const ScoreObjective& objective, const Vector& intercept) {
  constexpr Index kRows = 63;  // the median need only have the right magnitude
  const Index count = std::min(objective.terms(), kRows);
  // The best intercept lies on a kink, if there is one, and rows there are only rounding away from
  // it.
  const double least = kRounding * max_abs(intercept) + kTiny;
  std::vector<double> reaches;
  Vector slopes(intercept.size());
  for (Index k = 0; k < count; ++k) {
    const double loss = objective.losses(Rows::range(k * objective.terms() / count, 1),
                                         intercept.data(), slopes.data());
    if (const double reach = loss / slopes.lpNorm<1>(); reach > least) reaches.push_back(reach);
  }
  reaches = objective.team().gather(std::move(reaches));
  if (reaches.empty()) return std::numeric_limits<double>::infinity();
  const auto middle = reaches.begin() + (std::ssize(reaches) - 1) / 2;
  std::nth_element(reaches.begin(), middle, reaches.end());
  return *middle;
}

/// The shift of all scores at which the slopes' sum is a small share of their size.
double balancing_shift(Passes& passes, const Vector& scores, double unit) {
  constexpr double kImbalance = 0.05;  // it is only a start, which Newton's first step refines
  constexpr double kStride = 4;        // reaches any double in some hundreds of tries
  constexpr int kMostTries = 200;
  ScalarSearch search({.low = -std::numeric_limits<double>::infinity(), .most_tries = kMostTries},
                      0);
  Vector size(1);
  while (search.high() - search.low() > kImbalance * unit) {
    const double shift = search.point();
    const double slope =
        passes.sweep_scores(size, [&](Rows block, Passes::Scratch& scratch, Vector& sum) {
          scratch.scores.head(block.size()) =
              scores.segment(block[0], block.size()).array() + shift;
          passes.scored()->losses(block, scratch.scores.data(), scratch.slopes.data());
          sum[0] += scratch.slopes.head(block.size()).lpNorm<1>();
          return scratch.slopes.head(block.size()).sum();
        });
    if (!(std::abs(slope) > kImbalance * size[0])) break;
    search.narrow(slope < 0);
    const bool open = std::isinf(search.high() - search.low());
    if (!search.advance(open ? kStride * shift - std::copysign(unit, slope)
                             : ScalarSearch::kNoGuess))
      break;
  }
  return search.point();
}

}  // namespace

NullModel::NullModel(Passes& passes) : intercept(Vector::Zero(passes.scored()->outputs())) {
  // One outlier can make the mean anything. Ordinary skew stays within this many medians.
  constexpr double kMostMedians = 30;
  const ScoreObjective& objective = *passes.scored();
  if (objective.has_intercept()) intercept = objective.null_intercept();
  const Passes::Constant constant = passes.constant_model(intercept);
  value = constant.value;
  if (!(constant.slope_size > 0)) return;
  // A value that has underflowed would pass for a perfect fit.
  if (value < kTinyScale)
    throw std::domain_error("the loss underflows at this scale; rescale the labels");
  score_scale =
      std::min(value / constant.slope_size, kMostMedians * typical_reach(objective, intercept));
  unit_curvature = constant.slope_size / score_scale;
}

void fit_intercept(Passes& passes, const NullModel& null, Vector& point) {
  const ScoreObjective& objective = *passes.scored();
  if (!objective.has_intercept()) return;
  const Index outputs = objective.outputs();
  point.tail(outputs) = null.intercept;
  if (simd::max_abs(point.data(), objective.dimension()) == 0) return;
  Vector scores;
  passes.value(point, nullptr, &scores);
  auto by_row = scores.reshaped(outputs, objective.terms());
  Vector means = scores.cwiseProduct(passes.weights_by_score())
                     .reshaped(outputs, objective.terms())
                     .rowwise()
                     .sum();
  passes.team().add_up(means);
  Vector shift = null.intercept - means / static_cast<double>(objective.all_terms());
  if (!shift.allFinite()) return;
  by_row.colwise() += shift;
  if (outputs == 1) shift[0] += balancing_shift(passes, scores, null.score_scale);
  point.tail(outputs) += shift;
}

void UnusedWeights::suspect(const Vector& gradient, Index dimension) {
  if (!unused_.empty()) return;
  unused_.resize(dimension);
  for (Index e = 0; e < dimension; ++e) unused_[e] = gradient[e] == 0;
}

void UnusedWeights::confirm(Passes& passes) {
  const ScoreObjective& objective = *passes.scored();
  const Design& design = objective.design();
  const double* weights = objective.row_weights();
  Vector squares(design.columns());
  passes.sweep(design, kHalfPass, squares, [&](Rows block, Passes::Scratch& scratch, Vector& sum) {
    const double* factors =
        weights != nullptr ? weights + block[0] : scratch.slopes.setOnes().data();
    design.add_squares(block, factors, 1, sum.data());
    return 0.0;
  });
  for (Index e = 0; e < objective.dimension(); ++e)
    unused_[e] = unused_[e] && squares[e / objective.outputs()] == 0;
  confirmed_ = true;
}

void UnusedWeights::settle(Passes& passes, const FeasibleSet& set, Vector& weights) {
  const auto any_strayed = [&] {
    for (Index e = 0; e < std::ssize(unused_); ++e) {
      if (weights[e] != 0 && unused_[e]) return true;
    }
    return false;
  };
  if (!confirmed_ && any_strayed()) confirm(passes);
  if (confirmed_ && any_strayed()) set.move_towards_origin(unused_, weights);
}

}  // namespace pfsolve
