#pragma once

#include <deque>

#include "solver/quadratic/quadratic_model.hpp"

namespace pfsolve {

/// The limited-memory BFGS estimate of a Hessian (Nocedal, 1980), from steps and their gradients.
class SecantModel final : public QuadraticModel {
 public:
  explicit SecantModel(Index size, double curvature)
      : diagonal_(Vector::Constant(size, curvature)) {}

  void learn(const Vector& step, const Vector& gradient_change);
  void apply(const Vector& in, Vector& out) override { apply_first(pairs_.size(), in, out); }
  const Vector& diagonal() override { return diagonal_; }

 private:
  struct Pair {
    Vector step;
    Vector added;    // y/√⟨s, y⟩
    Vector removed;  // Bs/√⟨s, Bs⟩
  };

  void apply_first(std::size_t count, const Vector& in, Vector& out) const;

  Vector diagonal_;
  std::deque<Pair> pairs_;
};

}  // namespace pfsolve
