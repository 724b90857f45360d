#include "pfsolve/solver/online/curved_learner.hpp"

#include <algorithm>
#include <cmath>

#include "solver/online/check_gradient.hpp"

namespace pfsolve {

CurvedLearner::CurvedLearner(const FeasibleSet& set, const CurvedLearnerOptions& options)
    : CurvedLearner(set, complete_geometry(set), options) {}

CurvedLearner::CurvedLearner(const FeasibleSet& set, const Geometry& geometry,
                             const CurvedLearnerOptions& options)
    : options_(options),
      // With μ unknown, the set is taken to be as round as a ball.
      roundness_(geometry.curvature > 0 ? geometry.outer_radius * geometry.curvature : 1),
      veteran_(set, geometry, options.gradient_bound),
      newcomer_(set, geometry, options.gradient_bound) {
  if (options.learning_rate) require_positive("learning_rate", *options.learning_rate);
  require(options.horizon.value_or(1) > 0, "horizon must be positive");
  reset();
}

void CurvedLearner::update(const Vector& gradient) {
  const double length = checked_norm(gradient, point_.size());
  const double bound = options_.gradient_bound.value_or(std::max(tally_.largest_gradient, length));
  require(length <= bound * (1 + 1e-9), "a gradient of norm {} exceeds gradient_bound = {}", length,
          bound);
  tally_.largest_gradient = bound;
  tally_.rounds += 1;

  // Gradients below L/t count as zero, at a cost of 2RL·ln T in all.
  const bool counts = length > 0 && length >= bound / tally_.rounds;
  if (counts) {
    const double q = tally_.veteran_weight;
    const double spread =
        tally_.restarted ? dot(gradient, newcomer_.point()) - dot(gradient, veteran_.point()) : 0;
    tally_.veteran_lead += spread;
    tally_.mixture_lead += (1 - q) * spread;
    tally_.deviation = std::hypot(tally_.deviation, std::sqrt(q * (1 - q)) * spread);
    tally_.largest_spread = std::max(tally_.largest_spread, std::abs(spread));
    tally_.gradient_length = std::hypot(tally_.gradient_length, length);
    add_scaled(1, gradient, gradient_sum_);
    veteran_.update(gradient);
  }

  // Rμ‖G‖² ≤ Σ‖g‖²·ln T
  const double horizon = options_.horizon ? static_cast<double>(*options_.horizon) : tally_.rounds;
  if (std::sqrt(roundness_) * norm(gradient_sum_) <=
      tally_.gradient_length * std::sqrt(std::log(horizon))) {
    newcomer_.reset();
    tally_.veteran_lead = tally_.mixture_lead;  // asleep until now, it was charged our loss
    tally_.restarted = true;
  } else if (!tally_.restarted) {
    point_ = veteran_.point();  // until its first restart the newcomer is the veteran
    return;
  } else if (counts) {
    newcomer_.update(gradient);
  }

  const double q = 1 / (1 + std::exp(-learning_rate() * tally_.veteran_lead));
  tally_.veteran_weight = q;

  combine(q, veteran_.point(), 1 - q, newcomer_.point(), point_);
}

double CurvedLearner::learning_rate() const {
  if (options_.learning_rate) return *options_.learning_rate;
  if (tally_.largest_spread == 0) return 0;
  // This balances ln(N)/η against η·Σ Var for the N = t + 1 experts so far, within the range where
  // Hedge's bound holds.
  return std::min(1 / tally_.largest_spread,
                  std::sqrt(std::log(tally_.rounds + 1)) / tally_.deviation);
}

void CurvedLearner::reset() {
  veteran_.reset();
  newcomer_.reset();
  tally_ = {};
  point_ = veteran_.point();
  gradient_sum_.setZero(point_.size());
}

}  // namespace pfsolve
