#pragma once

#include "solver/composite/constraint_rows.hpp"
#include "solver/support/matrices/spectral.hpp"

namespace pfsolve {

/// Adds weightᵢ·aᵢaᵢᵀ to the lower triangle, for the weights that have this sign.
void add_row_products(const ConstraintRows& rows, const Vector& weights, double sign,
                      Matrix& matrix);

/// The time of that for all the rows, as in `cholesky_work`.
double row_products_work(const ConstraintRows& rows);

/// The lower triangle of Σ weightᵢ·aᵢaᵢᵀ over some rows, which must outlive it.
class RowGram {
 public:
  explicit RowGram(const ConstraintRows& rows);

  /// The matrix at these weights. Only the rows whose weights have changed take time.
  const Matrix& at(const Vector& weights);

 private:
  const ConstraintRows& rows_;
  Vector weights_;
  Matrix matrix_;
};

}  // namespace pfsolve
