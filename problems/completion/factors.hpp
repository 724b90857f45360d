#pragma once

#include "pfsolve/problems/data/row_matrix.hpp"
#include "solver/passes/row_reduction.hpp"
#include "solver/support/matrices/spectral.hpp"

/// Tall matrices with a few columns, and their products through the data's own kernels.
namespace pfsolve {

using Factor = RowMajorMatrix;

inline RowMatrix view_of(const Factor& factor) {
  return RowMatrix({.rows = factor.rows(), .columns = factor.cols(), .values = factor.data()});
}

/// factorᵀ·factor
inline Matrix gram_of(const RowMatrix& factor, RowReduction& reduction) {
  const Index stride = factor.gram_stride();
  const Vector ones = Vector::Ones(factor.rows());
  Vector sum(stride * stride);
  reduction.sum(Rows::range(0, factor.rows()),
                factor.gram_work() / static_cast<double>(factor.rows()), 1, sum,
                [&](Rows rows, int, Vector& part) {
                  factor.add_gram(rows, ones.data(), part.data());
                  return 0.0;
                });
  return sum.reshaped(stride, stride)
      .topLeftCorner(factor.columns(), factor.columns())
      .selfadjointView<Eigen::Lower>();
}

/// tall·small
inline Factor product_of(const RowMatrix& tall, const Factor& small, int threads) {
  constexpr Index kStrip = 512;
  Factor product(tall.rows(), small.cols());
  if (small.cols() == 0) return product;
  parallel_for((tall.rows() + kStrip - 1) / kStrip, threads, [&](Index strip, int) {
    const Index first = strip * kStrip;
    tall.multiply(Rows::range(first, std::min(kStrip, tall.rows() - first)), small.data(),
                  small.cols(), &product(first, 0));
  });
  return product;
}

}  // namespace pfsolve
