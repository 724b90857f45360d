#pragma once

#include "pfsolve/problems/losses/loss.hpp"

namespace pfsolve {

/// ln(1 + e^(−yz))
class LogisticLoss final : public Loss {
 public:
  Task task() const override { return Task::binary; }
  double evaluate(Examples examples, const double* scores, double* slopes) const override;
  double conjugate(Examples examples, const double* slopes) const override;
  Vector best_constant(const Vector& targets) const override;
};

}  // namespace pfsolve
