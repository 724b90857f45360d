#pragma once

#include "solver/quadratic/quadratic_model.hpp"
#include "tests/support/fixtures.hpp"

/// A Hessian AᵀA/rows of random A, whose columns' scales run from 1 to `spread`.
class DenseModel final : public QuadraticModel {
 public:
  DenseModel(Index size, double spread, Random& random) {
    const Vector scales = Eigen::ArrayXd::LinSpaced(size, 0, std::log(spread)).exp();
    const Matrix root = random_table(3 * size, size, 1, random) * scales.asDiagonal();
    hessian = root.transpose() * root / static_cast<double>(root.rows());
    diagonal_ = hessian.diagonal();
  }

  void apply(const Vector& in, Vector& out) override {
    ++products;
    out = hessian * in;
  }
  const Vector& diagonal() override { return diagonal_; }
  const Matrix* matrix() const override { return shows_matrix ? &hessian : nullptr; }

  Matrix hessian;
  bool shows_matrix = false;
  Index products = 0;

 private:
  Vector diagonal_;
};

/// ⟨−normal, y − optimum⟩ + (y − optimum)ᵀH(y − optimum)/2. Its least value on a set is 0, at
/// `optimum`, if `normal` is an outward normal there.
struct PlantedQuadratic {
  Vector gradient(const Vector& point) const { return hessian * (point - optimum) - normal; }
  double value(const Vector& point) const {
    return (gradient(point) - normal).dot(point - optimum) / 2;
  }

  const Matrix& hessian;
  Vector optimum;
  Vector normal;
};
