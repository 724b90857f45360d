#include "pfsolve/problems/losses/loss.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

namespace pfsolve {

double Targets::mean(const Vector& terms) const {
  const auto rows = static_cast<double>(team.count(values.size()));
  return team.sum(weights.size() > 0 ? weights.dot(terms) : terms.sum()) / rows;
}

// The least score whose mean slope is not negative. Doubles are ordered as their bits are, so 64
// steps find it exactly.
Vector Loss::best_constant(const Targets& targets) const {
  if (targets.outputs > 1)
    throw std::invalid_argument("a loss of several scores must state its best constant");
  const auto score_at = [](std::int64_t place) {
    return std::copysign(std::bit_cast<double>(std::abs(place)), static_cast<double>(place));
  };
  const Index rows = targets.values.size();
  Vector slopes(rows);
  auto high = std::bit_cast<std::int64_t>(1e300);
  for (std::int64_t low = -high; low + 1 < high;) {
    const std::int64_t middle = low / 2 + high / 2 + (low % 2 + high % 2) / 2;
    const Vector scores = Vector::Constant(ScoreObjective::kBlockRows, score_at(middle));
    for (Index first = 0; first < rows; first += scores.size()) {
      evaluate({&targets.values[first], std::min(scores.size(), rows - first)}, scores.data(),
               &slopes[first]);
    }
    const double slope = targets.mean(slopes);
    if (slope == 0) return scores.head(1);
    (slope < 0 ? low : high) = middle;
  }
  return Vector::Constant(1, score_at(high));
}

void Loss::curvature(Examples examples, const double* scores, const double* slopes,
                     double* curvatures) const {
  if (examples.outputs > 1)
    throw std::invalid_argument("a loss of several scores must state its curvature");
  const Eigen::ArrayXd step = 1e-7 * (1 + examples.view(scores).abs());
  const Eigen::ArrayXd ahead = examples.view(scores) + step;
  evaluate(examples, ahead.data(), curvatures);
  examples.view(curvatures) = ((examples.view(curvatures) - examples.view(slopes)) / step).max(0.0);
}

double Loss::evaluate_smoothed(Examples examples, const double* scores,
                               const Smoothing& /*smoothing*/, double* slopes,
                               double* curvatures) const {
  const double sum = evaluate(examples, scores, slopes);
  curvature(examples, scores, slopes, curvatures);
  return sum;
}

}  // namespace pfsolve
