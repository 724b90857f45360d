#pragma once

#include <memory>

#include "pfsolve/solver/options.hpp"
#include "solver/passes/passes.hpp"

namespace pfsolve {

/// Gives the online stage one stochastic gradient a round.
class GradientEstimator {
 public:
  virtual ~GradientEstimator() = default;

  virtual void estimate(const Vector& point, Vector& gradient) = 0;
  virtual Index rounds_per_epoch() const = 0;
  /// Each row's slopes at its last visit, or null if the objective is no loss of scores.
  virtual const Vector* slopes() const { return nullptr; }
};

/// `passes` is null for an objective that is no finite sum.
/// A general sum must be finite at `inside`.
std::unique_ptr<GradientEstimator> make_estimator(const Objective& objective, Passes* passes,
                                                  const Options& options, const Vector& inside);

}  // namespace pfsolve
