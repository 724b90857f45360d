#pragma once

#include "pfsolve/solver/types.hpp"

/// Decompositions, kept in one file because they are slow to compile.
namespace pfsolve {

using Matrix = Eigen::MatrixXd;
using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The entries as columns of that length. A matrix that is stored row after row comes transposed.
inline Eigen::Map<const Matrix> as_matrix(const Vector& flat, Index rows) {
  return {flat.data(), rows, flat.size() / rows};
}

/// Of a square matrix that is stored flat.
Matrix symmetric_part(const Vector& entries, Index side);

/// matrix = left · diag(values) · rightᵀ, with descending values.
struct Svd {
  Matrix left;
  Vector values;
  Matrix right;
};
Svd thin_svd(const Matrix& matrix);

/// With ascending values.
struct Eigensystem {
  Vector values;
  Matrix vectors;
};
Eigensystem symmetric_eigensystem(const Matrix& matrix);
Vector symmetric_eigenvalues(const Matrix& matrix);

/// Of a matrix that is stored row after row. They come from its Gram matrix, which is quick, so
/// those that rounding hides there are 0.
Vector singular_values_from_below(const Vector& entries, Index columns);

/// Of a positive semidefinite matrix.
Matrix pseudo_inverse(const Matrix& matrix);

/// The solution of a small system, by elimination with pivoting.
Vector solve_square(Matrix matrix, const Vector& target);

/// The x that minimises ‖matrix·x − target‖, and the residual, which is orthogonal to the columns
/// up to its own rounding. Rows of unlike scale keep their digits if the largest come first.
struct LeastSquares {
  Vector solution;
  Vector residual;
};
LeastSquares least_squares(const Matrix& matrix, const Vector& target);

/// Whether bound·I − matrix has a Cholesky factor, which proves that no eigenvalue reaches the
/// bound.
bool exceeds_eigenvalues(double bound, Matrix matrix, int threads = 1);

/// A symmetric matrix, known by its products.
class SymmetricOperator {
 public:
  virtual ~SymmetricOperator() = default;
  virtual Index size() const = 0;
  virtual void apply(const double* in, double* out) const = 0;
  virtual Matrix dense() const = 0;
};

/// Sets `vector` to a unit eigenvector for the largest eigenvalue, by Lanczos iteration from its
/// old value, or directly if the matrix is small. `scale` is about the matrix's norm.
///
/// Returns an upper bound on that eigenvalue. Lanczos iteration can settle on a smaller one, so the
/// bound is certain only with `prove`, which costs a Cholesky factorisation.
double top_eigenvector(const SymmetricOperator& matrix, double scale, bool prove, Vector& vector);

}  // namespace pfsolve
