#include "solver/support/matrices/spectral.hpp"

#include <Spectra/SymEigsSolver.h>

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>
#include <limits>

#include "solver/support/matrices/cholesky.hpp"

namespace pfsolve {
namespace {

/// Spectra's view of I + matrix/scale. Its thresholds suit eigenvalues near 1, and the shift keeps
/// a start vector in the null space from vanishing.
struct SpectraOperator {
  using Scalar = double;

  Index rows() const { return matrix.size(); }
  Index cols() const { return matrix.size(); }
  void perform_op(const double* in, double* out) const {
    matrix.apply(in, out);
    for (Index i = 0; i < rows(); ++i) out[i] = in[i] + out[i] / scale;
  }

  const SymmetricOperator& matrix;
  double scale;
};

bool run_lanczos(const SymmetricOperator& matrix, double scale, Vector& vector) {
  constexpr double kNoise = 1e-3;   // so that a start that is a lesser eigenvector can leave it
  constexpr Index kBasisSize = 16;  // between restarts
  // A cluster at the top slows it down, and that many restarts cost about a direct solve.
  constexpr Index kRowsPerRestart = 4;
  constexpr Index kMostRestarts = 300;
  constexpr double kAccuracy = 1e-10;
  Random random(1);
  std::uniform_real_distribution<double> noise(-kNoise, kNoise);
  if (vector.size() != matrix.size()) vector.setZero(matrix.size());
  for (double& entry : vector)
    entry += noise(random) / std::sqrt(static_cast<double>(vector.size()));

  SpectraOperator shifted{matrix, scale};
  Spectra::SymEigsSolver<SpectraOperator> solver(shifted, 1, kBasisSize);
  solver.init(vector.data());
  try {
    solver.compute(Spectra::SortRule::LargestAlge,
                   std::min(kMostRestarts, matrix.size() / kRowsPerRestart), kAccuracy);
  } catch (const std::runtime_error&) {
    return false;  // a breakdown; the caller then solves directly
  }
  if (solver.info() != Spectra::CompInfo::Successful) return false;
  vector = solver.eigenvectors().col(0).normalized();
  return vector.allFinite() && vector.norm() > 0.5;
}

}  // namespace

Matrix symmetric_part(const Vector& entries, Index side) {
  const auto matrix = as_matrix(entries, side);
  return (matrix + matrix.transpose()) / 2;
}

Svd thin_svd(const Matrix& matrix) {
  const Eigen::JacobiSVD<Matrix> svd(matrix, Eigen::ComputeThinU | Eigen::ComputeThinV);
  return {svd.matrixU(), svd.singularValues(), svd.matrixV()};
}

Eigensystem symmetric_eigensystem(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  return {solver.eigenvalues(), solver.eigenvectors()};
}

Matrix pseudo_inverse(const Matrix& matrix) {
  constexpr double kLeastShare = 1e-13;  // of the largest eigenvalue; less is its rounding
  if (matrix.size() == 1) return Matrix::Constant(1, 1, matrix(0, 0) > 0 ? 1 / matrix(0, 0) : 0);
  const Eigensystem system = symmetric_eigensystem(matrix);
  const auto values = system.values.array();
  const Vector inverses = (values > kLeastShare * values.maxCoeff()).select(values.inverse(), 0);
  return system.vectors * inverses.asDiagonal() * system.vectors.transpose();
}

Vector symmetric_eigenvalues(const Matrix& matrix) {
  return Eigen::SelfAdjointEigenSolver<Matrix>(matrix, Eigen::EigenvaluesOnly).eigenvalues();
}

Vector singular_values_from_below(const Vector& entries, Index columns) {
  const double unit = std::max(entries.cwiseAbs().maxCoeff(), std::numeric_limits<double>::min());
  Matrix wide = entries.reshaped(columns, Eigen::AutoSize) / unit;
  if (wide.rows() > wide.cols()) wide.transposeInPlace();
  const Eigen::ArrayXd squares = symmetric_eigenvalues(wide * wide.transpose());
  const double rounding = 4 * std::numeric_limits<double>::epsilon() *
                          static_cast<double>(wide.cols()) * squares.maxCoeff();
  return unit * (squares - rounding).max(0.0).sqrt();
}

Vector solve_square(Matrix matrix, const Vector& target) {
  return Eigen::PartialPivLU<Eigen::Ref<Matrix>>(matrix).solve(target);
}

LeastSquares least_squares(const Matrix& matrix, const Vector& target) {
  const Eigen::ColPivHouseholderQR<Matrix> factors(matrix);
  const Index rank = std::min(matrix.rows(), matrix.cols());
  Eigen::VectorXd turned = factors.householderQ().transpose() * Eigen::VectorXd(target);
  Eigen::VectorXd solution = Eigen::VectorXd::Zero(matrix.cols());
  solution.head(rank) = factors.matrixQR()
                            .topLeftCorner(rank, rank)
                            .triangularView<Eigen::Upper>()
                            .solve(turned.head(rank));
  turned.head(rank).setZero();
  return {factors.colsPermutation() * solution, -Eigen::VectorXd(factors.householderQ() * turned)};
}

bool exceeds_eigenvalues(double bound, Matrix matrix, int threads) {
  matrix = -matrix;
  matrix.diagonal().array() += bound;
  return has_cholesky_factor(matrix.data(), matrix.rows(), threads);
}

double top_eigenvector(const SymmetricOperator& matrix, double scale, bool prove, Vector& vector) {
  constexpr Index kSolvedDirectly = 32;
  constexpr double kMostResidual = 1e-6;  // of the scale; with more, the iteration has failed
  const Index size = matrix.size();
  const double rounding = 4 * std::numeric_limits<double>::epsilon() * static_cast<double>(size);
  if (size > kSolvedDirectly && scale > 0 && run_lanczos(matrix, scale, vector)) {
    Vector image(size);
    matrix.apply(vector.data(), image.data());
    const double value = vector.dot(image);
    const double residual = (image - value * vector).norm();
    const double bound = value + residual + rounding * std::abs(value);
    if (!prove && residual <= kMostResidual * scale) return bound;
    if (prove && residual <= kMostResidual * scale && exceeds_eigenvalues(bound, matrix.dense())) {
      return bound + rounding * std::abs(value);
    }
  }
  const Eigensystem system = symmetric_eigensystem(matrix.dense());
  vector = system.vectors.col(size - 1);
  return system.values[size - 1] + rounding * system.values.cwiseAbs().maxCoeff();
}

}  // namespace pfsolve
