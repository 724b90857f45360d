#include "solver/support/matrices/bases.hpp"

#include <algorithm>

#include "solver/support/vectors.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/support/matrices/bases.cpp"
#include <hwy/foreach_target.h>

#include "solver/support/tile_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pfsolve::HWY_NAMESPACE {

/// All are stored column after column. Returns false, having done nothing, if no tile fits.
bool multiply_tiled(const double* left, const double* right, Size rows, Size depth, Size columns,
                    double* out) {
  constexpr Size kWidth = kManyRegisters ? 8 : 4;
  constexpr Size kPacks = 3;
  if (rows < kPacks * lanes() || columns < kWidth) return false;
  for (Size i = 0; i < rows; i += kPacks * lanes()) {
    for (Size j = 0; j < columns; j += kWidth) {
      // A tile that would cross the edge is moved back, and writes some entries again.
      const Size row = std::min(i, rows - kPacks * lanes());
      const Size column = std::min(j, columns - kWidth);
      multiply_tile<kWidth, kPacks>(
          kTag, depth,
          [=](Size l, Size a) HWY_ATTR { return splat(right[(column + a) * depth + l]); },
          [=](Size l, Size b) HWY_ATTR { return load(left + l * rows + row + b * lanes()); },
          [=](Size a, Size b, Pack sum)
              HWY_ATTR { store(sum, out + (column + a) * rows + row + b * lanes()); });
    }
  }
  return true;
}

}  // namespace pfsolve::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pfsolve {

HWY_EXPORT(multiply_tiled);

Matrix product(const Matrix& left, const Matrix& right) {
  Matrix out(left.rows(), right.cols());
  if (HWY_DYNAMIC_DISPATCH(multiply_tiled)(left.data(), right.data(), left.rows(), left.cols(),
                                           right.cols(), out.data()))
    return out;
  out.setZero();
  for (Index j = 0; j < right.cols() && left.rows() > 0; ++j) {
    for (Index k = 0; k < left.cols(); ++k)
      simd::add_scaled(right(k, j), &left(0, k), &out(0, j), left.rows());
  }
  return out;
}

// Gram-Schmidt, twice over.
Matrix extend_basis(const Matrix& basis, const Matrix& more) {
  constexpr double kRemainder = 1e-14;  // what rounding leaves of a column in the span
  const Index size = basis.rows();
  Index rank = basis.cols();
  Matrix both(size, std::min(size, rank + more.cols()));
  both.leftCols(rank) = basis;
  const double least = kRemainder * more.reshaped().stableNorm();
  for (Index k = 0; k < more.cols() && rank < size; ++k) {
    Vector column = more.col(k);
    for (Index pass = 0; pass < 2 * rank; ++pass) {
      const double* other = &both(0, pass % rank);
      simd::add_scaled(-simd::dot(other, column.data(), size), other, column.data(), size);
    }
    if (const double length = norm(column); length > least) both.col(rank++) = column / length;
  }
  return both.leftCols(rank);
}

// Cholesky with pivoting, which ends once what is left of the diagonal is rounding.
std::optional<Matrix> semidefinite_range(const Eigen::Ref<const Matrix>& matrix, Index most_rank) {
  constexpr double kRemainder = 1e-13;  // of the largest entry
  const Index size = matrix.rows();
  Vector rest = matrix.diagonal();
  const double least = kRemainder * rest.maxCoeff();
  Matrix factor(size, most_rank);
  Index rank = 0;
  for (Index pivot = 0; rest.maxCoeff(&pivot) > least; ++rank) {
    if (rank == most_rank) return std::nullopt;
    factor.col(rank) = matrix.col(pivot);
    for (Index k = 0; k < rank; ++k)
      simd::add_scaled(-factor(pivot, k), &factor(0, k), &factor(0, rank), size);
    factor.col(rank) /= std::sqrt(rest[pivot]);
    rest -= factor.col(rank).cwiseAbs2();
    rest[pivot] = 0;
  }
  return extend_basis(Matrix(size, 0), factor.leftCols(rank));
}

}  // namespace pfsolve
#endif
