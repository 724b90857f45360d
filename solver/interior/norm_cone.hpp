#pragma once

#include <cmath>
#include <vector>

#include "solver/interior/interval_terms.hpp"
#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// One summand of a norm, cost·‖y‖₂, where y is some coordinates or the difference of two. It is
/// cost·t for a *height* t ≥ ‖y‖, a second-order cone with Nesterov and Todd's scaling. The height
/// is eliminated, so the cone adds only to the equations of y, and of the norm's price.
class NormCone {
 public:
  /// y is point[places], less point[earlier] unless that is negative. `reach` and `worth` are as in
  /// IntervalTerms.
  NormCone(std::vector<Index> places, Index earlier, double cost, const Vector& point, double reach,
           double worth);

  double costed_height() const { return cost_ * primal_[0]; }

  void linearise();
  /// To the lower triangle.
  void add_matrix(Matrix& matrix) const;
  /// The same for a cone of one coordinate.
  void add_diagonal(Vector& diagonal) const {
    diagonal[places_[0]] += 1 / (height_stiffness_ * std::pow(scale_, 4));
  }
  /// The costed height changes by drift + ⟨row, step⟩ − give × the price's change.
  void add_row(Vector& row) const;
  double give() const { return cost_ * cost_ / height_stiffness_; }
  double drift() const { return cost_ * height_force_ / height_stiffness_; }

  /// As in IntervalTerms. `price` is that of a unit of the norm.
  void aim(const Aim& wanted, double price);
  /// Adds the multiplier's force on the point, as the aim would leave it.
  void add_force(Vector& force) const;
  /// Adds the present force, turned along y. Its own direction is off by the root of the gap.
  void add_normal_force(Vector& force) const;
  /// Returns the costed height's change.
  double follow(const Vector& step, double price, double price_change);
  double longest_step(double most) const;
  double gap_at(double step) const;
  void move(double step);

 private:
  Vector take(const Vector& point) const;
  void spread(double scale, const double* values, Vector& sum) const;
  /// The scaling W if `side` is 1, or its inverse if it is −1.
  Vector scaled(const Vector& vector, double side) const;
  /// How far the height follows a unit of y along the lean.
  double rise() const { return 2 * axis_[0] / (2 * axis_[0] * axis_[0] - 1); }

  std::vector<Index> places_;
  Index earlier_;
  double cost_;
  double worth_;
  // Each has the height's entry first.
  Vector primal_;
  Vector dual_;
  Vector axis_;  // of the scaling: its first entry and its *lean*, with first² − ‖lean‖² = 1
  Vector aim_;   // the dual's change if the primal stays
  Vector last_aim_;
  Vector primal_change_;
  Vector dual_change_;
  double scale_ = 1;
  double height_stiffness_ = 1;
  double height_force_ = 0;
};

}  // namespace pfsolve
