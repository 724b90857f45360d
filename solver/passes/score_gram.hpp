#pragma once

#include "solver/passes/passes.hpp"
#include "solver/passes/row_curvatures.hpp"
#include "solver/passes/row_sample.hpp"

namespace pfsolve {

/// The Hessian of a loss of scores as a matrix, in some of the features and the free coordinates.
class ScoreGram {
 public:
  explicit ScoreGram(Passes& passes) : passes_(passes), objective_(*passes.scored()) {}

  /// `work` is the team's mean of its Design::gram_work.
  void set_design(const Design& design, double work) {
    design_ = &design;
    work_ = work;
  }
  /// Sums over the sample, with the curvatures of all rows. `rough` is as Design::add_rough_gram.
  void form(const RowSample& sample, const RowCurvatures& curvatures, bool rough, Matrix& matrix);

  /// The blocks of the free coordinates: with the weights, and with one another.
  const Matrix& coupling() const { return coupling_; }
  const Matrix& corner() const { return corner_; }

 private:
  Index free_columns() const { return objective_.free_dimension() / objective_.outputs(); }
  /// For D = diag(factors): adds XᵀDA to `coupling` and AᵀDA to `corner`, for the free columns A.
  void add_coupling(Rows rows, const double* factors, double* coupling, double* corner) const;
  /// That of outputs k and l, from `factors_`.
  void add_block(const RowSample& sample, Index k, Index l, bool rough, Matrix& matrix);

  Passes& passes_;
  const ScoreObjective& objective_;
  const Design* design_ = nullptr;
  double work_ = 0;
  Vector factors_;
  Vector sums_;
  Matrix coupling_;
  Matrix corner_;
};

}  // namespace pfsolve
