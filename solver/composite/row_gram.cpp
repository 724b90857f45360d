#include "solver/composite/row_gram.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "solver/support/matrices/cholesky.hpp"

namespace pfsolve {

namespace {

/// Adds |weight|·aaᵀ, times the sign, for rows whose entries lie at `first` and every `stride`
/// places after it.
void add_long_rows(const ConstraintRows& rows, const std::vector<Index>& chosen,
                   const Vector& weights, double sign, Index first, Index stride, Matrix& matrix) {
  constexpr Index kBatch = 96;  // rows, which share one pass over the matrix
  const Index size = (matrix.rows() - first + stride - 1) / stride;
  Matrix own;
  Matrix& sum = stride > 1 ? own.setZero(size, size) : matrix;
  Matrix batch(size, std::min(kBatch, std::ssize(chosen)));
  Vector whole(matrix.rows());
  Index filled = 0;
  for (const Index i : chosen) {
    rows[i].add_to(whole.setZero(), std::sqrt(sign * weights[i]));
    for (Index k = 0; k < size; ++k) batch(k, filled) = whole[first + k * stride];
    ++filled;
    if (filled == kBatch || i == chosen.back())
      add_outer_products(sum.data(), size, batch.data(), std::exchange(filled, 0), sign);
  }
  for (Index l = 0; l < own.cols(); ++l) {
    for (Index k = l; k < size; ++k) matrix(first + k * stride, first + l * stride) += own(k, l);
  }
}

}  // namespace

RowGram::RowGram(const ConstraintRows& rows)
    : rows_(rows),
      weights_(Vector::Zero(rows.count())),
      matrix_(Matrix::Zero(rows.columns(), rows.columns())) {}

const Matrix& RowGram::at(const Vector& weights) {
  const Vector changes = weights - std::exchange(weights_, weights);
  for (const double sign : {1.0, -1.0}) add_row_products(rows_, changes, sign, matrix_);
  return matrix_;
}

double row_products_work(const ConstraintRows& rows) {
  constexpr double kPairsPerEntry = 8;  // of a product, in whole columns
  const auto entries = static_cast<double>(rows.entries());
  return entries * (1 + entries / static_cast<double>(rows.count() + 1) / kPairsPerEntry);
}

void add_row_products(const ConstraintRows& rows, const Vector& weights, double sign,
                      Matrix& matrix) {
  constexpr Index kSparsest = 12;  // with one entry in this many, whole columns are the quicker
  std::vector<Index> long_rows;
  Index stride = 0;  // with several outputs, each row keeps to one of them
  for (Index i = 0; i < rows.count(); ++i) {
    if (!(sign * weights[i] > 0)) continue;
    const ConstraintRows::Row row = rows[i];
    if (kSparsest * row.size() >= matrix.rows() && row.size() > 2) {
      long_rows.push_back(i);
      for (Index k = 1; k < row.size() && stride != 1; ++k) {
        if (const Index gap = row.index[k] - row.index[k - 1]; gap != stride)
          stride = std::gcd(stride, gap);
      }
      continue;
    }
    for (Index k = 0; k < row.size(); ++k) {
      for (Index l = k; l < row.size(); ++l)
        matrix(row.index[l], row.index[k]) += weights[i] * row.value[k] * row.value[l];
    }
  }
  for (Index first = 0; first < stride; ++first) {
    std::vector<Index> chosen = long_rows;
    std::erase_if(chosen, [&](Index i) { return rows[i].index[0] % stride != first; });
    if (!chosen.empty()) add_long_rows(rows, chosen, weights, sign, first, stride, matrix);
  }
}

}  // namespace pfsolve
