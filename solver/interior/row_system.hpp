#pragma once

#include "solver/composite/constraint_rows.hpp"
#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// Solves with diag(d) + Uᵀ·diag(c)·U where U has fewer rows than columns. By Woodbury's identity
/// that takes the factor of a matrix in the rows.
class RowSystem {
 public:
  /// The rows' bounds mean nothing.
  explicit RowSystem(ConstraintRows rows) : rows_(std::move(rows)), columns_(rows_.transposed()) {}

  /// The factor takes `least` where the diagonal is below it, and `solve` makes up for that.
  /// `last_row` is a further row of U, with the last weight.
  void factor(const Vector& diagonal, const Vector& least, const Vector& weights,
              const Vector& last_row, int threads);
  void solve(Vector& vector) const;

 private:
  /// With the rows scaled by the roots of their weights: U·vector, and sum += Uᵀ·values.
  Vector times(const Vector& vector) const;
  void add_rows(Vector values, Vector& sum) const;
  Vector solve_once(const Vector& vector) const;

  ConstraintRows rows_;
  ConstraintRows columns_;
  Vector last_row_;
  Vector diagonal_;
  Vector inverse_;
  Vector roots_;
  Matrix factor_;
};

}  // namespace pfsolve
