// An online learner alone, on the gradients of the squared distance to a point outside its ball.
#include <iostream>
#include <pfsolve/pfsolve.hpp>

int main() try {
  const pfsolve::L2Ball ball(2, 1.0);
  const pfsolve::Vector target{{3.0, 4.0}};
  const auto gradient_at = [&](const pfsolve::Vector& point) { return point - target; };

  pfsolve::CurvedLearner learner(ball);
  for (int round = 0; round < 1000; ++round) learner.update(gradient_at(learner.point()));

  std::cout << learner.point().transpose() << '\n';
  return (learner.point() - target / 5).norm() < 0.05 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
