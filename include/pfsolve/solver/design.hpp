#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// Copies of a sparse matrix's columns, made when they are first asked for. They are in single
/// precision, which serves a Hessian and nothing that is proved.
class DesignColumns {
 public:
  /// So many entries past a column's end may be read, and are those of some valid row.
  static constexpr Index kPadding = 4;

  struct Column {
    /// Ascending.
    const std::uint32_t* rows = nullptr;
    /// Null if every one is 1.
    const float* values = nullptr;
    Index size = 0;
  };

  virtual ~DesignColumns() = default;

  /// What it returns lasts as long as this object. It takes a pass if some column is new.
  virtual std::vector<Column> fetch(std::span<const Index> columns) = 0;
};

/// The matrix X whose rows give the scores, as the solver sees it. Arrays of weights, factors and
/// sums are matrices with `outputs` columns, stored row after row. Many threads may call it at
/// once.
class Design {
 public:
  virtual ~Design() = default;

  virtual Index rows() const = 0;
  virtual Index columns() const = 0;
  /// How many entries are stored: the work in one product.
  virtual std::int64_t entries() const = 0;
  /// For rows that may be on a disk: how many neighbours are worth one seek. Otherwise 0.
  virtual Index run_length() const { return 0; }

  /// scores = X[rows]·weights
  virtual void multiply(Rows rows, const double* weights, Index outputs, double* scores) const = 0;
  /// The same with the magnitude of each entry of X, which sizes the scores' rounding. The default
  /// suits a design without negative entries.
  virtual void multiply_magnitudes(Rows rows, const double* weights, Index outputs,
                                   double* scores) const {
    multiply(rows, weights, outputs, scores);
  }
  /// `multiply` into `scores`, and `multiply_magnitudes` of the weights' `magnitudes` into `sizes`.
  virtual void multiply_with_magnitudes(Rows rows, const double* weights, const double* magnitudes,
                                        Index outputs, double* scores, double* sizes) const {
    multiply(rows, weights, outputs, scores);
    multiply_magnitudes(rows, magnitudes, outputs, sizes);
  }
  /// sum += X[rows]ᵀ·factors
  virtual void add_rows(Rows rows, const double* factors, Index outputs, double* sum) const = 0;
  /// The same with each entry of X squared.
  virtual void add_squares(Rows rows, const double* factors, Index outputs, double* sum) const = 0;

  /// Rows of a Gram matrix are this far apart, so that whole SIMD tiles fit.
  Index gram_stride() const { return (columns() + 15) / 16 * 16; }
  /// Adds X[rows]ᵀ·diag(factors)·X[rows], for factors ≥ 0, to the upper triangle of a square array
  /// of side gram_stride(). What it leaves below the diagonal means nothing.
  virtual void add_gram(Rows rows, const double* factors, double* gram) const = 0;
  /// The same for a Hessian, whose entries need be right to only about six digits of the diagonal.
  virtual void add_rough_gram(Rows rows, const double* factors, double* gram) const {
    add_gram(rows, factors, gram);
  }
  /// The time of add_gram on all rows, in units of one entry of a product.
  virtual double gram_work() const = 0;

  /// A compact copy of some columns, given in ascending order.
  virtual std::unique_ptr<Design> select(std::span<const Index> columns, int threads) const = 0;
  /// For steps in one coordinate at a time. Null if the design does not offer them. It must not
  /// outlive the design.
  virtual std::unique_ptr<DesignColumns> by_columns(int /*threads*/) const { return nullptr; }
};

}  // namespace pfsolve
