#include "pfsolve/problems/losses/piecewise_linear.hpp"

#include <algorithm>

#include "solver/support/require.hpp"

namespace pfsolve {

QuantileLoss::QuantileLoss(double quantile) : PiecewiseLinearLoss(-quantile, 1 - quantile, 0) {
  require(quantile > 0 && quantile < 1, "the quantile must lie between 0 and 1, not {}", quantile);
}

double PiecewiseLinearLoss::evaluate(Examples examples, const double* scores,
                                     double* slopes) const {
  const double* y = examples.targets;
  for (Index i = 0; i < examples.rows; ++i) {
    // At the kink the slope is 0, which proves an exact fit optimal.
    const double left = scores[i] < y[i] ? left_ + tilt_ * y[i] : 0;
    const double right = scores[i] > y[i] ? right_ + tilt_ * y[i] : 0;
    slopes[i] = left + right;
  }
  return examples.sum(examples.view(slopes) * (examples.view(scores) - examples.y()));
}

double PiecewiseLinearLoss::evaluate_smoothed(Examples examples, const double* scores,
                                              const Smoothing& smoothing, double* slopes,
                                              double* curvatures) const {
  const auto y = examples.y();
  const auto centre = examples.view(smoothing.centre);
  const auto errors = examples.view(scores) - y;
  const double steepness = 1 / smoothing.width;
  auto unclipped = examples.view(curvatures) = centre + steepness * errors;
  const auto alpha = examples.view(slopes) =
      unclipped.max(left_ + tilt_ * y).min(right_ + tilt_ * y);
  for (Index i = 0; i < examples.rows; ++i)
    curvatures[i] = curvatures[i] == slopes[i] ? steepness : 0;
  return examples.sum(alpha * errors - smoothing.width / 2 * (alpha - centre).square());
}

double PiecewiseLinearLoss::conjugate(Examples examples, const double* slopes) const {
  return examples.sum(examples.y() * examples.view(slopes));
}

}  // namespace pfsolve
