#pragma once

#include <deque>

#include "solver/quadratic/hull_solver.hpp"
#include "solver/run/run.hpp"
#include "solver/run/stall_watch.hpp"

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

/// The corrective finish for a finite sum that gives only values and gradients: quasi-Newton steps
/// over kept atoms.
class SecantStage final : public Stage {
 public:
  explicit SecantStage(Run& run);

  void advance() override;
  void report(Summary& summary) override;
  bool stalled() const override { return watch_.stalled(); }
  std::string_view name() const override { return "corrective"; }

 private:
  void step();
  void measure_gap();

  Run& run_;
  Vector point_;
  Vector gradient_;
  double value_;
  double gap_ = 0;
  SecantModel model_;
  HullSolver solver_;
  StallWatch watch_;
};

}  // namespace pfsolve
