#pragma once

#include "pfsolve/problems/losses/loss.hpp"

namespace pfsolve {

/// (z − y)²/2
class SquaredLoss final : public Loss {
 public:
  Task task() const override { return Task::regression; }

  double evaluate(Examples examples, const double* scores, double* slopes) const override {
    const auto residuals = examples.view(slopes) = examples.view(scores) - examples.y();
    return residuals.square().sum() / 2;
  }

  double conjugate(Examples examples, const double* slopes) const override {
    const auto alpha = examples.view(slopes);
    return (alpha * (alpha / 2 + examples.y())).sum();
  }

  void curvature(Examples examples, const double* /*scores*/, const double* /*slopes*/,
                 double* curvatures) const override {
    examples.view(curvatures).setOnes();
  }
  double smoothness() const override { return 1; }

  Vector best_constant(const Vector& targets) const override {
    // Taken about the first target, so that equal targets give that value exactly.
    return Vector::Constant(1, targets[0] + (targets.array() - targets[0]).mean());
  }
};

}  // namespace pfsolve
