#include "solver/quadratic/ellipsoid_problem.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

#include "solver/support/scalar_search.hpp"
#include "solver/support/vectors.hpp"

namespace pfsolve {

// The constraint's excess at the Lagrangian's minimiser is convex and falls as the multiplier
// grows, so Newton's method climbs to its root from below.
EllipsoidProblem::Small EllipsoidProblem::solve(double& multiplier) const {
  constexpr double kRidge = 1e-12;
  constexpr double kSettled = 1e-14;  // the multiplier's rounding
  // Far from the root Newton's steps creep, so they are taken only within these factors.
  constexpr double kLongestStepDown = 0.5;
  constexpr double kLongestStepUp = 1.3;
  // Strides of this factor cross the range of doubles within the tries.
  constexpr double kStride = 8;
  constexpr int kMostTries = 700;
  Small c;
  double fall = 0;
  const auto excess_at = [&](double trial) {
    Square system = hessian + trial * curvature;
    // Unit diagonals and a ridge make directions that nearly coincide harmless.
    const Small unit = system.diagonal().cwiseMax(kTiny).cwiseSqrt().cwiseInverse();
    system = unit.asDiagonal() * system * unit.asDiagonal();
    system.diagonal().setConstant(1 + kRidge);
    const Eigen::LDLT<Square> factor(system);
    c = -unit.cwiseProduct(factor.solve(unit.cwiseProduct(gradient + trial * normal)));
    const Small tilted = unit.cwiseProduct(normal + curvature * c);
    fall = tilted.dot(factor.solve(tilted));
    return c.dot(normal + curvature * c / 2) - slack;
  };
  if (excess_at(0) <= 0) {
    multiplier = 0;
    return c;
  }
  ScalarSearch search(
      {.most_tries = kMostTries, .growth = kStride, .shrinkage = kStride, .geometric = true},
      multiplier > 0 ? multiplier : 1);
  for (bool searching = true; searching;) {
    multiplier = search.point();
    const double excess = excess_at(multiplier);
    search.narrow(!(excess <= 0));
    const double newton = multiplier + excess / fall;
    if (std::abs(newton - multiplier) <= kSettled * multiplier ||
        search.low() >= search.high() * (1 - kSettled))
      break;
    const bool close =
        newton > kLongestStepDown * multiplier && newton < kLongestStepUp * multiplier;
    searching = search.advance(close ? newton : ScalarSearch::kNoGuess);
  }
  return c;
}

}  // namespace pfsolve
