#pragma once

#include "pfsolve/problems/sets/norm_ball.hpp"

namespace pfsolve {

struct L1BallOptions {
  double radius = 1;
  /// A positive weight for each coordinate. Empty: all are 1.
  Vector weights{};
  /// See NormBall.
  Vector signs{};
};

/// Σ weightⱼ·|wⱼ| ≤ radius. Its atoms have one non-zero.
class L1Ball final : public NormBall {
 public:
  L1Ball(Index dimension, const L1BallOptions& options);

  Geometry geometry() const override;
  Structure structure() const override;
  bool soft_minimize(const Vector& direction, double stiffness, Atom& atom) const override;
  std::optional<double> distance_outside(const Vector& point) const override;

 private:
  void find_atom(const Vector& direction, Atom& atom) const override;
  double weight(Index j) const { return weights_.size() > 0 ? weights_[j] : 1; }

  Vector weights_;
};

}  // namespace pfsolve
