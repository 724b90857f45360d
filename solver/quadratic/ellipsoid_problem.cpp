#include "solver/quadratic/ellipsoid_problem.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace pfsolve {

// The constraint's excess at the Lagrangian's minimiser is convex and falls as the multiplier
// grows, so Newton's method climbs to its root from below.
EllipsoidProblem::Small EllipsoidProblem::solve(double& multiplier) const {
  Small c;
  double fall = 0;
  const auto excess_at = [&](double price) {
    Square system = hessian + price * bend;
    // Unit diagonals and a ridge make directions that nearly coincide harmless.
    const Small unit = system.diagonal().cwiseMax(1e-290).cwiseSqrt().cwiseInverse();
    system = unit.asDiagonal() * system * unit.asDiagonal();
    system.diagonal().setConstant(1 + 1e-12);
    const Eigen::LDLT<Square> factor(system);
    c = -unit.cwiseProduct(factor.solve(unit.cwiseProduct(gradient + price * normal)));
    const Small tilted = unit.cwiseProduct(normal + bend * c);
    fall = tilted.dot(factor.solve(tilted));
    return c.dot(normal + bend * c / 2) - slack;
  };
  if (excess_at(0) <= 0) {
    multiplier = 0;
    return c;
  }
  double low = 0;
  double high = std::numeric_limits<double>::infinity();
  if (!(multiplier > 0)) multiplier = 1;
  for (int tries = 0; tries < 700; ++tries) {
    const double excess = excess_at(multiplier);
    (excess <= 0 ? high : low) = multiplier;
    const double newton = multiplier + excess / fall;
    if (std::abs(newton - multiplier) <= 1e-14 * multiplier || low >= high * (1 - 1e-14)) break;
    const bool close =
        newton > low && newton < high && newton > multiplier / 2 && newton < 1.3 * multiplier;
    multiplier = close              ? newton
                 : low == 0         ? high / 8
                 : std::isinf(high) ? 8 * low
                                    : std::sqrt(low) * std::sqrt(high);
  }
  return c;
}

}  // namespace pfsolve
