#pragma once

#include <vector>

#include "pfsolve/solver/feasible_set.hpp"
#include "solver/passes/passes.hpp"

/// Where a loss of scores starts, and what stays there.
namespace pfsolve {

/// W = 0 with the best intercept, and the scales that it shows.
struct NullModel {
  explicit NullModel(Passes& passes);

  /// Zeros if none is fitted.
  Vector intercept;
  double value = 0;
  /// How far a score must move to change a typical row's loss markedly.
  double score_scale = 1;
  /// The curvature of a parabola that has the loss's slopes at that distance.
  double unit_curvature = 1;
};

/// Sets the point's intercept, if there is one, to about the best for its weights.
void fit_intercept(Passes& passes, const NullModel& null, Vector& point);

/// The weights of features that occur in no row of weight. The data leave those open, but a mean of
/// atoms puts them anywhere in the set.
class UnusedWeights {
 public:
  /// Any gradient shows which may be unused, since it is zero there.
  void suspect(const Vector& gradient, Index dimension);
  /// Moves them as near to 0 as the set allows.
  void settle(Passes& passes, const FeasibleSet& set, Vector& weights);

 private:
  void confirm(Passes& passes);

  std::vector<bool> unused_;
  bool confirmed_ = false;
};

}  // namespace pfsolve
