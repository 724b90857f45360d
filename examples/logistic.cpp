// Logistic regression in an ℓp ball, to a certified gap. Run it from the project's root.
#include <iostream>
#include <pfsolve/pfsolve.hpp>

int main() try {
  const auto data = pfsolve::read_libsvm("examples/data/breast_cancer.svm");
  const pfsolve::LinearErm risk(data, pfsolve::LogisticLoss{});
  const pfsolve::LpBall ball(risk.dimension(), {.p = 1.5, .radius = 2.0});
  const auto summary = pfsolve::solve(risk, ball, {.tolerance = 1e-6});

  std::cout << "objective " << *summary.objective << ", at most " << *summary.gap
            << " above the optimum\n";
  return summary.status == pfsolve::Status::converged ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
