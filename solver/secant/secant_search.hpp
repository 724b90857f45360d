#pragma once

#include "solver/run/run.hpp"
#include "solver/secant/secant_model.hpp"

namespace pfsolve {

/// A point of a general finite sum with its value and gradient, and the line search that moves it.
/// Outside the objective's domain either may be infinite or not a number, and the search backs off.
class SecantSearch {
 public:
  struct Outcome {
    /// Of the way to the target; 0 if no step descends.
    double share = 0;
    /// Whether the values and slopes along the step are far from a parabola's.
    bool crossed_kink = false;
  };

  /// It starts at the run's best point.
  explicit SecantSearch(Run& run);

  const Vector& point() const { return point_; }
  const Vector& gradient() const { return gradient_; }
  /// Whether a step has met an infinite value or slope.
  bool is_wary() const { return wary_; }
  double value() const { return value_; }

  /// The Hessian learns from the step.
  Outcome move_towards(const Vector& target, SecantModel& hessian);

 private:
  Run& run_;
  Vector point_;
  Vector gradient_;
  double value_;
  /// Whether an edge has been met. A sum over coordinates, such as entropy, then keeps off them
  /// all, since the secant to one would freeze its coordinate.
  bool wary_ = false;
};

}  // namespace pfsolve
