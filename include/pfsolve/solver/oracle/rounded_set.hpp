#pragma once

#include "pfsolve/solver/feasible_set.hpp"

namespace pfsolve {

/// How the rounded set's oracle is built from the set's own. All give the same point.
enum class RoundingRoute {
  /// The closed form if the set has one, and otherwise `direct`.
  automatic,
  /// FeasibleSet::soft_minimize: a threshold, in O(d).
  closed_form,
  /// Non-negative least squares over atoms that carry over from call to call.
  direct,
  /// The paper's: a golden-section search around projections onto the polar.
  polar,
};

/// How the oracle of a RoundedSet works.
struct RoundingOptions {
  /// How it is built from the set's own.
  RoundingRoute route = RoundingRoute::automatic;
  /// The relative error in ⟨direction, atom⟩ at which the two iterative routes stop.
  double tolerance = 1e-12;
  /// The most LOO calls for one solve over the atoms. The atom is feasible however it stops.
  Index max_calls = 10000;
};

/// C_ε: a strongly convex set inside any convex set C (Molinaro, 2020). About C's centre,
///
///     gauge² = (1 − ε)·gauge_C² + ε‖x‖²/r²,
///
/// so μ = ε/r and C_ε ⊆ C ⊆ √(1 + κ²ε)·C_ε, with κ = R/r. If r is unknown, R/√d stands in, and the
/// factor 1 − ε is dropped so that C_ε still lies inside C.
class RoundedSet final : public FeasibleSet {
 public:
  /// Rounds a set about its own centre.
  /// @param set C, which must outlive this set.
  /// @param epsilon ε, strictly between 0 and 1. A larger one gives a rounder and smaller set.
  /// @param options The oracle's route and accuracy.
  /// @throws std::invalid_argument If ε is out of range.
  RoundedSet(const FeasibleSet& set, double epsilon, const RoundingOptions& options = {});
  /// Rounds a set whose geometry is already known.
  /// @param set C, which must outlive this set.
  /// @param geometry C's geometry, complete as from complete_geometry().
  /// @param epsilon ε, strictly between 0 and 1.
  /// @param options The oracle's route and accuracy.
  /// @throws std::invalid_argument If ε is out of range.
  RoundedSet(const FeasibleSet& set, Geometry geometry, double epsilon,
             const RoundingOptions& options);

  /// κ = R/r: C's outer radius over its inner one.
  double aspect_ratio() const { return base_.outer_radius / base_.inner_radius; }
  /// The ε that is now in use.
  double epsilon() const { return epsilon_; }
  /// Replaces ε with `epsilon`, in (0, 1). Any other is a std::invalid_argument.
  void set_epsilon(double epsilon);
  /// Replaces RoundingOptions::tolerance with `tolerance`. A negative one, or NaN, is a
  /// std::invalid_argument.
  void set_tolerance(double tolerance);
  /// μ = ε/r: the modulus of strong convexity.
  double curvature() const { return epsilon_ / base_.inner_radius; }

  Geometry geometry() const override;
  void remove_rounding(Vector& point) const override { set_.remove_rounding(point); }
  void flatten(Vector& direction) const override { set_.flatten(direction); }

 private:
  struct Memory;

  void find_atom(const Vector& direction, Atom& atom) const override;
  bool by_closed_form(const Vector& direction, Memory& memory, Atom& atom) const;
  double solve_directly(Memory& memory, bool proof_wanted) const;
  double solve_by_polar(Memory& memory) const;
  double base_share() const { return guessed_ ? 1 : 1 - epsilon_; }
  double stiffness() const;
  /// C_ε's gauge at a point of this length and this gauge in C.
  double rounded_gauge(double base_gauge, double length) const;

  const FeasibleSet& set_;
  Geometry base_;
  bool at_origin_;
  bool guessed_;
  double epsilon_ = 0;
  RoundingOptions options_;
};

}  // namespace pfsolve
