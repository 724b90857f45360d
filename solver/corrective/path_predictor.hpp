#pragma once

#include "solver/run/run.hpp"

namespace pfsolve {

/// Guesses the answer in an ℓ1 ball or its like from those in the last two, along their secant.
/// That takes about a pass, and leaves Newton's method only the path's bend.
class PathPredictor {
 public:
  /// For the run's first set.
  explicit PathPredictor(const Run& run) : size_(run.geometry().outer_radius) {}

  /// The run has a new set, and `steps` found these weights in the last one. Returns whether
  /// `guess`, which is then feasible, is worth a try.
  bool predict(const Vector& weights, const Run& run, Index steps, Vector& guess);

 private:
  double size_;  // of the last set
  double earlier_size_ = 0;
  Vector earlier_weights_;
  bool predicted_ = false;  // in the last set
};

}  // namespace pfsolve
