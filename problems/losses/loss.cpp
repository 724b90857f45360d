#include "pfsolve/problems/losses/loss.hpp"

#include <stdexcept>

namespace pfsolve {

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
