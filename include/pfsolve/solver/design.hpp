#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "pfsolve/solver/types.hpp"

namespace pfsolve {

/// The non-zeros of a matrix, column after column.
struct DesignColumns {
  /// Column j holds the entries from offsets[j] up to offsets[j + 1], by ascending row.
  std::vector<std::int64_t> offsets{};
  std::vector<std::uint32_t> rows{};
  /// Empty if every one is 1.
  std::vector<double> values{};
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
  /// sum += X[rows]ᵀ·factors
  virtual void add_rows(Rows rows, const double* factors, Index outputs, double* sum) const = 0;
  /// The same with each entry of X squared.
  virtual void add_squares(Rows rows, const double* factors, Index outputs, double* sum) const = 0;

  /// Rows of a Gram matrix are this far apart, so that whole SIMD tiles fit.
  Index gram_stride() const { return (columns() + 15) / 16 * 16; }
  /// Adds X[rows]ᵀ·diag(factors)·X[rows], for factors ≥ 0, to the upper triangle of a square array
  /// of side gram_stride(). What it leaves below the diagonal means nothing.
  virtual void add_gram(Rows rows, const double* factors, double* gram) const = 0;
  /// The time of add_gram on all rows, in units of one entry of a product.
  virtual double gram_work() const = 0;

  /// A compact copy of some columns, given in ascending order.
  virtual std::unique_ptr<Design> select(std::span<const Index> columns, int threads) const = 0;
  /// A copy by columns, for steps in one coordinate at a time. Empty if the design does not offer
  /// one.
  virtual std::optional<DesignColumns> copy_by_columns() const { return std::nullopt; }
};

}  // namespace pfsolve
