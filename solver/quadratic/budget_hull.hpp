#pragma once

#include <span>

#include "pfsolve/solver/structure.hpp"
#include "solver/oracle/active_set_qp.hpp"
#include "solver/quadratic/conjugate_steps.hpp"

namespace pfsolve {

/// The part of a budget set that lies in the working features: the hull of their atoms.
class BudgetHull final : public KeptHull {
 public:
  BudgetHull(const BudgetStructure& whole, std::span<const Index> features, Index outputs);

  void simplify(Vector& metric) const override;
  void nearest(const Vector& metric, Vector& point) override;

  /// Whether each vertex has one non-zero, as on an ℓ1 ball or a simplex.
  bool has_axis_vertices() const;
  /// For such a hull and a model that has its matrix: the exact minimiser, by an active set.
  void minimise_over_vertices(const ModelProblem& problem, bool warm, Vector& point);

 private:
  /// Shrinks the sizes by price·rate, within [0, cap], at the price where they meet the budget.
  void spend(const Vector& rates, const Vector& costs, const Vector& caps, Vector& sizes);

  BudgetStructure part_;
  Index groups_ = 0;
  double price_ = 0;
  Vector sizes_;
  Vector rates_;
  Vector caps_;
  ActiveSetQp qp_;
};

}  // namespace pfsolve
