#pragma once

#include <limits>
#include <optional>

#include "pfsolve/solver/feasible_set.hpp"
#include "solver/batch/passes.hpp"

namespace pfsolve {

/// The best feasible point and the best lower bound on F* seen so far. Every gap that pfsolve
/// reports is their difference, computed here from all the data and the user's own set. Methods
/// only propose points and slopes, so a fault in one can slow a solve but not fake a proof.
class Certificate {
 public:
  Certificate(Passes& passes, const FeasibleSet& set);

  /// Evaluates a feasible point, and takes the bound that its own gradient proves.
  void offer_point(const Vector& point);
  /// Takes the bound proved by these slopes: a mean of the losses' derivatives, row by row.
  void offer_slopes(const Vector& slopes);

  /// The set has become another, which holds this point. What still holds is kept, without a pass.
  void change_set(const Vector& point);

  const Vector& best_point() const { return best_point_; }
  double best_value() const { return best_value_; }
  /// The gradient at the best point, if the last pass gave just that; or else null.
  const Vector* gradient_at_best() const { return gradient_is_at_best_ ? &gradient_ : nullptr; }
  /// Empty while no bound is known, as with free coordinates in a general finite sum.
  std::optional<double> gap() const;

  /// How fast the best lower bound would fall if the set were scaled up about `centre`.
  std::optional<double> multiplier(const Vector& centre) const;

 private:
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  void keep_if_best(double value, double magnitude);
  /// F ≥ offset + ⟨gradient_, ·⟩ on the set. `magnitude` is the size of the terms in `offset`.
  void bound_by_plane(double offset, double magnitude);
  void bound_by_slopes();

  Passes& passes_;
  const FeasibleSet& set_;
  Vector best_point_;
  double best_value_ = kInfinity;
  double upper_bound_ = kInfinity;  // best_value_ plus its rounding allowance
  double lower_bound_ = -kInfinity;

  Vector best_plane_;
  double best_plane_offset_ = 0;
  double best_plane_magnitude_ = 0;
  double best_plane_low_ = 0;  // its least value on the set
  bool gradient_is_at_best_ = false;

  Vector point_;
  Vector constrained_;
  Vector gradient_;
  Vector scores_;
  Vector slopes_;
  Atom atom_;
};

}  // namespace pfsolve
