#pragma once

#include "solver/composite/constraint_rows.hpp"
#include "solver/interior/interval_terms.hpp"
#include "solver/interior/norm_cone.hpp"
#include "solver/proximal/simple_part.hpp"

namespace pfsolve {

/// A composite written out for an interior-point method: rows, which include its bounds and its
/// order, and cones for its norm. A radius is one more row, the *budget*, on the cones' heights.
///
/// A point is the weights, the free coordinates and, under a price on a peak norm, that norm.
class SetTerms {
 public:
  struct Setting {
    /// These three must outlive the terms. Empty ridges are zeros.
    const SimplePart& part;
    const ConstraintRows& rows;
    const Vector& ridges;
    /// How far each entry of the point may have to move, and what all the terms together may be
    /// worth.
    const Vector& reaches;
    double worth;
  };

  static bool can_write(const SimplePart& part);

  /// It appends to the point what it needs.
  SetTerms(const Setting& setting, Vector& point);

  double worth() const;
  /// That of one term.
  double unit_worth() const { return unit_worth_; }
  /// In which each entry's reach is of unit length.
  const Vector& metric() const { return metric_; }
  /// Of the given rows.
  Vector prices() const;
  /// The same, but 0 where a row does not bind, and the whole force of the set at those.
  Vector binding_prices(Vector& force) const;

  /// As in IntervalTerms.
  void linearise(double mu);
  /// To the lower triangle.
  void add_matrix(Matrix& matrix) const;
  /// For a part of the budget family, the matrix is also a diagonal, and weights on the given rows
  /// and then on the `budget_row`.
  void split_matrix(Vector& diagonal, Vector& weights) const;
  const Vector& budget_row() const { return whole_budget_row_; }
  /// Adds the force that is left once the terms have their aim.
  void aim(const Aim& wanted, const Vector& point, Vector& force);
  void follow(const Vector& step);
  double longest_step(double most) const;
  double gap_at(double step) const;
  void move(double step);

 private:
  void write_rows(const ConstraintRows& given);
  void write_norm(const Vector& point, const Vector& reaches);
  void add_terms(Index row, double value, double reach);
  bool has_budget() const { return budget_.size() > 0; }
  /// Of a unit of the cones' norm.
  double cone_price() const { return has_budget() ? budget_.dual(0) : part_.price; }

  const SimplePart& part_;
  const Vector& ridges_;
  Index given_rows_;  // which come first
  Index size_;
  double unit_worth_;
  Vector metric_;
  ConstraintRows rows_;
  IntervalTerms terms_;
  std::vector<Index> row_of_;  // each term's
  std::vector<NormCone> cones_;
  Vector stiffnesses_;  // of the rows
  Vector costs_;        // the price's linear part

  IntervalTerms budget_;  // one term or none
  Vector budget_row_;
  // With the heights eliminated.
  Vector whole_budget_row_;
  double budget_stiffness_ = 0;
  double budget_pull_ = 0;
};

}  // namespace pfsolve
