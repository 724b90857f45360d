#include "pfsolve/solver/score_objective.hpp"

#include <algorithm>

#include "solver/support/require.hpp"
#include "solver/support/simd.hpp"

namespace pfsolve {

ScoreObjective::ScoreObjective(Index rows, Index features, Index outputs, bool intercept)
    : FiniteSum(rows, features * outputs, intercept ? outputs : 0), outputs_(outputs) {}

void ScoreObjective::score(Rows rows, const Vector& point, double* scores) const {
  design().multiply(rows, point.data(), outputs_, scores);
  add_intercept(rows, point, scores);
}

void ScoreObjective::add_intercept(Rows rows, const Vector& point, double* scores) const {
  for (Index k = 0; k < free_dimension(); ++k) {
    const double intercept = point[dimension() + k];
    for (Index i = 0; i < rows.size(); ++i) scores[i * outputs_ + k] += intercept;
  }
}

void ScoreObjective::add_slopes(Rows rows, const double* slopes, Vector& gradient) const {
  design().add_rows(rows, slopes, outputs_, gradient.data());
  if (has_intercept()) simd::add_columns(slopes, rows.size(), outputs_, &gradient[dimension()]);
}

double ScoreObjective::work_per_term() const {
  return static_cast<double>(design().entries() * outputs_) / static_cast<double>(terms());
}

double ScoreObjective::add_gradients(const Vector& point, Rows rows, Vector& gradient) const {
  require_size("the point", point.size(), point_size());
  require_size("the gradient", gradient.size(), point_size());
  Vector scores(std::min(kBlockRows, rows.size()) * outputs_);
  Vector slopes(scores.size());
  double sum = 0;
  for (Index first = 0; first < rows.size(); first += kBlockRows) {
    const Rows block = rows.slice(first, std::min(kBlockRows, rows.size() - first));
    score(block, point, scores.data());
    sum += losses(block, scores.data(), slopes.data());
    add_slopes(block, slopes.data(), gradient);
  }
  return sum;
}

}  // namespace pfsolve
