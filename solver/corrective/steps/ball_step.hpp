#pragma once

#include <deque>

#include "pfsolve/solver/structure.hpp"
#include "solver/corrective/hessian_model.hpp"
#include "solver/corrective/steps/step_finder.hpp"
#include "solver/quadratic/ellipsoid_problem.hpp"

namespace pfsolve {

/// Steps on an ℓp ball, at one pass over the data each.
///
/// The point and the LOO's atom give the ball's curvature, and so an ellipsoid that fits it there.
/// The Newton model is minimised over that, within the span of the point, the last steps and the
/// preconditioned residual, whose scores are all kept. The result is scaled into the ball by its
/// norm.
class BallStep final : public StepFinder {
 public:
  BallStep(ScoreIterate& iterate, SmoothBallStructure ball);

  void gradient(Vector& gradient) override;
  void propose(const Outlook& outlook, Vector& target, Vector& changes) override;
  bool change_set(const Structure& structure) override;

 private:
  struct Direction {
    Vector weights;
    Vector scores;
  };

  bool euclidean() const { return ball_.p == 2 && ball_.signs.size() == 0; }

  void fit_ellipsoid(const Outlook& outlook);
  void prepare_preconditioner(const Outlook& outlook);
  void find_direction(const Vector& gradient);
  EllipsoidProblem restrict_model(const Vector& gradient) const;
  void combine_span(const EllipsoidProblem::Small& c, bool scores, Vector& out) const;
  /// Returns whether any entry was changed.
  bool obey_signs(const Vector& gradient, Vector& point) const;
  const Vector& span_weights(Index k) const {
    return k == 0 ? iterate_.weights() : span_[k - 1].weights;
  }
  const Vector& span_scores(Index k) const {
    return k == 0 ? iterate_.scores() : span_[k - 1].scores;
  }

  ScoreIterate& iterate_;
  SmoothBallStructure ball_;
  HessianModel model_;
  Index memory_;
  bool clustered_;
  Index steps_ = 0;

  // The constraint Σ|w/R|ᵖ/p ≤ 1/p, to second order. A Euclidean ball needs neither vector.
  Vector normal_;
  Vector bend_;
  double slack_ = 0;
  double multiplier_ = 0;
  double early_multiplier_ = 0;  // stands in while the first steps are still inside the ball
  double last_drift_ = 0;
  double restart_drift_ = 0;
  Vector wall_;  // curvature that stops a weight at zero, where its sign is bound

  Matrix factor_;  // of the Lagrangian's Hessian; empty while its diagonal serves
  double factored_multiplier_ = 0;
  Index factored_step_ = 0;
  Direction spare_;
  Direction last_answer_;       // on a path of sets
  std::deque<Direction> span_;  // the new direction, then the last steps
  Vector along_normal_;
};

}  // namespace pfsolve
