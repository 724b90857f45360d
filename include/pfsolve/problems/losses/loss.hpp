#pragma once

#include "pfsolve/solver/score_objective.hpp"

namespace pfsolve {

/// What a loss makes of the labels.
enum class Task {
  /// A target is the label itself.
  regression,
  /// A target is +1 for the larger of two labels and −1 for the smaller.
  binary,
  /// A target is the label's rank among the classes, from 0; there is one score per class.
  multiclass,
};

/// Up to ScoreObjective::kBlockRows rows. Arrays of scores and slopes hold `outputs` numbers a row.
struct Examples {
  const double* targets;
  Index rows;
  Index outputs = 1;

  Eigen::Map<const Eigen::ArrayXd> y() const { return {targets, rows}; }
  Eigen::Map<const Eigen::ArrayXd> view(const double* array) const {
    return {array, rows * outputs};
  }
  Eigen::Map<Eigen::ArrayXd> view(double* array) const { return {array, rows * outputs}; }
};

/// A loss ℓ(z, y), convex in the score z and bounded below. It is called once per block of rows.
class Loss {
 public:
  virtual ~Loss() = default;

  virtual Task task() const = 0;
  /// Returns Σ ℓ(zᵢ, yᵢ), and writes a (sub)derivative in z of each to `slopes`.
  virtual double evaluate(Examples examples, const double* scores, double* slopes) const = 0;
  /// Σ ℓ*(αᵢ, yᵢ), where ℓ*(α, y) = sup over z of αz − ℓ(z, y), at slopes where that is finite.
  virtual double conjugate(Examples examples, const double* slopes) const = 0;
  /// The scores that, given to every row, have the least loss.
  virtual Vector best_constant(const Vector& targets) const = 0;

  /// Writes each ℓ″, in ScoreObjective's form. The default takes a finite difference.
  virtual void curvature(Examples examples, const double* scores, const double* slopes,
                         double* curvatures) const;
  /// A bound on ℓ″.
  virtual double smoothness() const { return std::numeric_limits<double>::infinity(); }
  /// A loss with kinks must say so, and give its own `evaluate_smoothed`.
  virtual bool has_kinks() const { return false; }
  /// `evaluate` and `curvature` together, for the smoothed loss if it has kinks.
  virtual double evaluate_smoothed(Examples examples, const double* scores,
                                   const Smoothing& smoothing, double* slopes,
                                   double* curvatures) const;
};

}  // namespace pfsolve
