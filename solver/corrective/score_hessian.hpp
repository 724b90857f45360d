#pragma once

#include "solver/corrective/score_iterate.hpp"
#include "solver/passes/score_gram.hpp"

namespace pfsolve {

/// The Hessian of a loss of scores in the columns of a design, less what the free coordinates
/// absorb.
///
/// It is known by passes over the data, or as a matrix when that is cheaper. The matrix comes from
/// a sample of the rows, drawn by their curvature, and is kept while the curvatures stay alike.
class ScoreHessian {
 public:
  explicit ScoreHessian(ScoreIterate& iterate) : iterate_(iterate), gram_(iterate.passes()) {}

  /// Starts over on these columns.
  void set_design(const Design& design);
  /// The cost of forming the matrix to this relative accuracy, in products; infinite if too large.
  double matrix_cost(double accuracy) const;
  /// Holds a matrix of about this accuracy. Returns whether it had to be formed anew.
  bool use_matrix(double accuracy);
  void forget_diagonal() { diagonal_.resize(0); }

  /// As in QuadraticModel.
  void apply(const Vector& in, Vector& out);
  const Vector& diagonal();
  const Matrix* matrix() const { return matrix_.size() > 0 ? &matrix_ : nullptr; }

 private:
  double sample_size(double accuracy) const;
  /// Returns whether it holds every row that has any curvature.
  bool draw_sample(double size);
  /// With `rough`, single precision will do.
  void form_matrix(bool rough);
  Index free_columns() const { return iterate_.objective().free_dimension() / iterate_.outputs(); }
  Index free_features() const {
    return iterate_.objective().free_design() != nullptr ? free_columns() : 0;
  }
  void measure_diagonal();

  ScoreIterate& iterate_;
  const Design* design_ = nullptr;
  double entries_ = 0;  // these three are means over the team
  double free_entries_ = 0;
  double gram_work_ = 0;

  Matrix matrix_;
  double matrix_error_ = 0;
  double matrix_drift_ = 0;
  Vector diagonal_;
  double diagonal_drift_ = 0;

  RowSample sample_;
  Vector factors_;
  ScoreGram gram_;
  Vector changes_;
};

}  // namespace pfsolve
