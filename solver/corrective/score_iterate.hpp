#pragma once

#include "solver/batch/run.hpp"
#include "solver/support/spectral.hpp"

namespace pfsolve {

/// The finish's current point, with every row's score, slope and curvature there.
///
/// The intercept is eliminated: gradients and Hessians are those of the quadratic model once the
/// intercept has moved to its best, so steps are sought in the weights alone. A loss with kinks is
/// replaced by its augmented Lagrangian about a dual centre.
class ScoreIterate {
 public:
  ScoreIterate(Run& run, const Vector& start);

  Passes& passes() const { return passes_; }
  const ScoreObjective& objective() const { return objective_; }
  Index outputs() const { return objective_.outputs(); }

  const Vector& weights() const { return weights_; }
  /// The weights and then the intercept.
  Vector point() const;
  double value() const { return now_.value; }
  /// X·weights, without the intercept.
  const Vector& scores() const { return now_.scores; }
  const Vector& slopes() const { return now_.slopes; }
  const Vector& curvatures() const { return now_.curvatures; }
  /// The curvatures' relative change, summed over all steps.
  double drift() const { return drift_; }

  /// The gradient in the columns of `design`.
  void gradient(const Design& design, Vector& gradient) const;
  /// changes = design·step
  void multiply(const Design& design, const Vector& step, Vector& changes) const;
  /// Multiplies a block's score changes, plus `shift` if that is not empty, by each row's Hessian.
  void curve(Rows block, const double* changes, const Vector& shift, double* out) const;
  /// The mean over rows of `curve`.
  Vector mean_curved(const Vector& changes) const;
  /// How the intercept answers a mean slope: −(mean Hessian)⁺·slope. Empty without an intercept.
  Vector intercept_response(const Vector& mean_slope) const;

  /// Twice what the model gains by that move of the intercept alone.
  double intercept_gain() const;

  /// Searches the segment to the feasible `target`, whose scores differ by `changes`. Returns the
  /// share of it that was taken.
  double move(const Vector& target, const Vector& changes);
  /// Recomputes the scores, which gather rounding as they are updated.
  void refresh();

  /// The part of the gap that is due to smoothing: F less the plane that the slopes define.
  double smoothing_gap() const;
  /// Centres the smoothing on the present slopes, and narrows it.
  void recentre(double narrowing);

 private:
  struct State {
    Vector scores;
    Vector slopes;
    Vector curvatures;
    double value = 0;
    double rate = 0;  // of the value along the segment
    double drift = 0;
    Vector mean_slope;
    Matrix inverse_hessian;  // of the intercept
  };

  /// Fills `trial_` for the scores now + share·changes.
  void try_step(double share, const Vector& changes, const Vector& intercept_step);
  void reevaluate();

  Passes& passes_;
  const ScoreObjective& objective_;
  Vector weights_;
  Vector intercept_;
  State now_;
  State trial_;
  double drift_ = 0;
  double unit_curvature_;
  /// Added to every curvature. It grows when steps overshoot, as in Levenberg and Marquardt's
  /// method, but in the metric XᵀX, which does not care how the columns are scaled.
  double damping_;
  Vector dual_centre_;
  double width_;
};

}  // namespace pfsolve
