#include "pfsolve/problems/losses/poisson.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "pfsolve/problems/data/data_error.hpp"
#include "solver/support/simd.hpp"

namespace pfsolve {
namespace {

// Past this score the loss goes on along its tangent, so that a trial point cannot overflow. No
// point that beats the null model has such a score.
constexpr double kLargestScore = 300;
constexpr double kLargestCount = 1e100;

void poisson_means(Examples examples, const double* scores, double* means) {
  examples.view(means) = examples.view(scores).min(kLargestScore);
  simd::exp(means, means, examples.rows);
}

}  // namespace

void PoissonLoss::check(const Targets& targets) const {
  for (const double label : targets.values) {
    if (label < 0 || label > kLargestCount) {
      throw DataError(fmt::format("the Poisson loss needs labels from 0 to {}, but one is {}",
                                  kLargestCount, label));
    }
  }
  if (targets.mean(targets.values) == 0) {
    throw DataError("every label is 0, but the Poisson loss needs a positive one");
  }
}

// With u = z − ln y the loss is y·(e^u − 1 − u), which keeps its digits near a perfect fit.
double PoissonLoss::evaluate(Examples examples, const double* scores, double* slopes) const {
  poisson_means(examples, scores, slopes);
  double sum = 0;
  for (Index i = 0; i < examples.rows; ++i) {
    const double y = examples.targets[i];
    const double u = y > 0 ? scores[i] - std::log(y) : 0;
    const double beyond = slopes[i] * std::max(scores[i] - kLargestScore, 0.0);
    slopes[i] = y > 0 && std::abs(u) < 0.1 ? y * std::expm1(u) : slopes[i] - y;
    sum += examples.weight(i) * (slopes[i] - y * u + beyond);
  }
  return sum;
}

// With the mean m = α + y, ℓ* = m·ln m − y·ln y − α.
double PoissonLoss::conjugate(Examples examples, const double* slopes) const {
  double sum = 0;
  for (Index i = 0; i < examples.rows; ++i) {
    const double y = examples.targets[i];
    const double alpha = slopes[i];
    const double mean = alpha + y;
    double term = -alpha;
    if (y > 0) term += alpha * std::log(y);
    if (mean > 0)
      term += mean * (y > 1e-200 * mean ? std::log1p(alpha / y)
                                        : std::log(mean) - (y > 0 ? std::log(y) : 0));
    sum += examples.weight(i) * term;
  }
  return sum;
}

Vector PoissonLoss::best_constant(const Targets& targets) const {
  return Vector::Constant(1, std::log(targets.mean(targets.values)));
}

void PoissonLoss::curvature(Examples examples, const double* scores, const double* /*slopes*/,
                            double* curvatures) const {
  poisson_means(examples, scores, curvatures);
}

}  // namespace pfsolve
