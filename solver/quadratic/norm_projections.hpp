#pragma once

#include "solver/quadratic/budget_projection.hpp"

namespace pfsolve {

/// Onto an ℓp ball for 1 < p < ∞, with signs.
class BallProjection final : public MetricProjection {
 public:
  explicit BallProjection(SmoothBallStructure ball) : ball_(std::move(ball)) {}

  void project(const Vector& metric, Vector& point) override;

 private:
  SmoothBallStructure ball_;
  double multiplier_ = 0;  // the last, which is a good guess at the next
};

/// For 1 ≤ p ≤ ∞.
void project_onto_lp_ball(double p, double radius, const Vector& metric, Vector& point);

/// Onto a nuclear ball of matrices with `size` entries, whose singular values lie in an ℓ1 ball.
class NuclearProjection final : public EuclideanProjection {
 public:
  NuclearProjection(const NuclearStructure& ball, Index size);

  void project(const Vector& metric, Vector& point) override;

 private:
  Index columns_;
  BudgetProjection values_;
};

/// Onto the positive semidefinite matrices of a trace, whose eigenvalues lie in a simplex.
class SpectraplexProjection final : public EuclideanProjection {
 public:
  SpectraplexProjection(Index side, double trace);

  void project(const Vector& metric, Vector& point) override;

 private:
  Index side_;
  BudgetProjection values_;
};

}  // namespace pfsolve
