#pragma once

#include "solver/oracle/atom_hull.hpp"
#include "solver/quadratic/quadratic_model.hpp"

namespace pfsolve {

/// Minimises a model over any set, by LOO calls and exact re-optimisation over the atoms. It does
/// not care how the coordinates are scaled. Atoms carry over from one model to the next.
class HullSolver {
 public:
  explicit HullSolver(const FeasibleSet& set) : set_(set) {}

  /// `start` is feasible, and no worse in the model than its centre.
  void solve(const ModelProblem& problem, const Vector& start, Vector& point);
  /// Steps made of old atoms carry those atoms' rounding; fresh ones refine the point.
  void forget() { hull_ = {}; }

 private:
  const FeasibleSet& set_;
  AtomHull hull_;
  Vector answer_;
};

}  // namespace pfsolve
