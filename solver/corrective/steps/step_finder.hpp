#pragma once

#include "solver/corrective/score_iterate.hpp"

namespace pfsolve {

/// How the finish is getting on, which sets how hard a step is worked for.
struct Outlook {
  const Vector& gradient;
  /// The LOO's answer to the gradient.
  const Atom& atom;
  /// The Frank-Wolfe gap, and that relative to the null objective and to the gap that is wanted.
  double gap;
  double relative_gap;
  double wanted_share;
  /// The relative error that a Hessian may have.
  double accuracy;
  /// Whether what is kept of the Hessian seems to be out of date.
  bool stale;
  /// Steps in a row that achieved nothing.
  int failures;
};

/// Proposes the finish's next point.
class StepFinder {
 public:
  virtual ~StepFinder() = default;

  /// The iterate's gradient, as far as it can still matter.
  virtual void gradient(Vector& gradient) = 0;
  /// Sets `target` to a feasible point, and `changes` to its scores less the iterate's.
  virtual void propose(const Outlook& outlook, Vector& target, Vector& changes) = 0;
  /// The certificate did not confirm the last gradient, so shortcuts should end.
  virtual void distrust() {}
  /// Goes on with another set, and returns true, if that is of the same kind.
  virtual bool change_set(const Structure& structure) = 0;
};

}  // namespace pfsolve
