#pragma once

#include <span>

#include "pfsolve/solver/structure.hpp"
#include "solver/quadratic/metric_projection.hpp"

namespace pfsolve {

/// Onto a budget set, or onto its part in some features.
class BudgetProjection final : public MetricProjection {
 public:
  BudgetProjection(const BudgetStructure& whole, Index size);
  /// In the coordinates of these features, each of which has `outputs` of them.
  BudgetProjection(const BudgetStructure& whole, std::span<const Index> features, Index outputs);

  /// That part, with every bound and cost listed.
  const BudgetStructure& part() const { return part_; }
  /// The budget's, in the last projection.
  double multiplier() const { return binds_ ? multiplier_ : 0; }

  void simplify(Vector& metric) const override;
  void project(const Vector& metric, Vector& point) override;

 private:
  /// Shrinks the sizes by multiplier·rate, within [0, cap], so that they meet the budget.
  void threshold(const Vector& rates, const Vector& costs, const Vector& caps, Vector& sizes);
  void find_multiplier(const Vector& rates, const Vector& costs, const Vector& caps,
                       const Vector& sizes);

  BudgetStructure part_;
  Index groups_ = 0;
  double multiplier_ = 0;
  bool binds_ = false;
  Vector sizes_;
  Vector rates_;
  Vector caps_;
};

}  // namespace pfsolve
