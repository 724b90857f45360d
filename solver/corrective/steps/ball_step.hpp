#pragma once

#include <deque>

#include "pfsolve/solver/structure.hpp"
#include "solver/corrective/steps/step_finder.hpp"
#include "solver/quadratic/ellipsoid_problem.hpp"

namespace pfsolve {

/// Steps on an ℓp ball, at one pass over the data each.
///
/// The point and the LOO's atom give the ball's curvature, and so an ellipsoid that fits it there.
/// The model is minimised over that, within the span of the point, the last steps and the
/// preconditioned residual, whose images are all kept. The result is scaled into the ball by its
/// norm.
class BallStep final : public StepFinder {
 public:
  BallStep(const StepSetting& setting, SmoothBallStructure ball);

  void propose(const Outlook& outlook, Vector& target, Vector& image) override;
  bool change_set() override;
  bool is_short_sighted() const override { return true; }

 private:
  struct Direction {
    Vector weights;
    Vector image;
  };

  bool euclidean() const { return ball_.p == 2 && ball_.signs.size() == 0; }

  void forget_stale_steps(const Outlook& outlook);
  void fit_ellipsoid(const Outlook& outlook);
  void prepare_preconditioner(const Outlook& outlook);
  void find_direction(const Vector& gradient);
  EllipsoidProblem restrict_model(const Vector& gradient) const;
  void combine_span(const EllipsoidProblem::Small& c, bool images, Vector& out) const;
  /// Returns false if no share of the best combination gains enough.
  bool step_in_span(const Vector& gradient, Vector& target, Vector& image);
  /// Returns whether any entry was changed.
  bool obey_signs(Vector& point) const;
  const Vector& span_weights(Index k) const {
    return k == 0 ? model_.point() : span_[k - 1].weights;
  }
  const Vector& span_image(Index k) const {
    return k == 0 ? model_.image_of_point() : span_[k - 1].image;
  }

  StepSetting setting_;
  LocalModel& model_;
  SmoothBallStructure ball_;
  LocalModel::Costs costs_;
  Index memory_;
  Index steps_ = 0;

  // The constraint Σ|w/R|ᵖ/p ≤ 1/p, to second order. A Euclidean ball needs neither vector.
  Vector normal_;
  Vector curvature_;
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
