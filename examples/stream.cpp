// Your own objective and your own set: the point of an ellipsoid that is nearest, in mean square,
// to an endless stream of noisy readings.
#include <iostream>
#include <pfsolve/pfsolve.hpp>

using pfsolve::Vector;

int main() try {
  const Vector centre{{1.0, 1.0, 1.0}};
  const Vector axes{{1.0, 2.0, 3.0}};
  const Vector signal{{1.0, 1.0, 7.0}};

  // A set is its oracle: the point that minimises ⟨direction, ·⟩.
  const pfsolve::OracleSet ellipsoid(3, [&](const Vector& direction) -> Vector {
    return centre - axes.cwiseProduct(axes.cwiseProduct(direction).normalized());
  });

  // An objective is a stochastic gradient, here of ‖x − reading‖²/2.
  const pfsolve::StreamObjective distance(3, [&](const Vector& x, pfsolve::Random& random) {
    std::normal_distribution<double> noise;
    Vector gradient = x - signal;
    for (double& entry : gradient) entry += noise(random);
    return gradient;
  });

  // A stream has no certificate, so a limit ends the solve.
  const auto summary = pfsolve::solve(distance, ellipsoid, {.max_epochs = 200});
  std::cout << "point " << summary.point.transpose() << ", estimated gap " << *summary.gap_estimate
            << '\n';

  // The signal lies on the long axis, so the answer is that axis's tip.
  return (summary.point - Vector{{1.0, 1.0, 4.0}}).norm() < 0.02 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
